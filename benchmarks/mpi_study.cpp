// The time and the traffic of an RK4 step across ranks: mpirun -n P mpi_study [N]

#include <algorithm>
#include <array>
#include <cstdio>
#include <string>

#include "support/stepping.hpp"
#include "vortlet/mpi/mpi.hpp"

namespace {

bool study(std::size_t size) {
  const vortlet::mpi::Communicator team;
  vortlet::Simulation<double, vortlet::mpi::Distributed<suite::Rk4Scheme>> simulation(
      suite::jittered_cloud(size, team.rank(), team.size()), suite::stepping_parameters(size),
      {.team = team});
  const double circulation = simulation.invariants().circulation;
  for (int step = 0; step < 2; ++step) suite::take_step(simulation);

  const vortlet::mpi::Traffic before = team.traffic();
  std::array<double, 5> seconds{};
  for (double& duration : seconds) {
    const double started = MPI_Wtime();
    suite::take_step(simulation);
    duration = MPI_Wtime() - started;
  }
  const vortlet::mpi::Traffic after = team.traffic();
  const auto most_in_a_step = [&](std::size_t count) {
    return team.max(static_cast<double>(count)) / seconds.size();
  };
  const double bytes = most_in_a_step(after.bytes - before.bytes);
  const double messages = most_in_a_step(after.messages - before.messages);
  const double collectives = most_in_a_step(after.collectives - before.collectives);
  std::ranges::sort(seconds);
  const std::size_t particles = simulation.size();
  if (team.rank() == 0) {
    std::printf(
        "%2d ranks, N = %zu: %.3f s a step; the busiest rank sends %.0f kB in %.0f messages, with "
        "%.0f collectives\n",
        team.size(), particles, seconds[2], bytes / 1000, messages, collectives);
  }
  return std::abs(simulation.invariants().circulation / circulation - 1) < 1e-13;
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const bool right = study(static_cast<std::size_t>(argc > 1 ? std::stod(argv[1]) : 1e6));
  MPI_Finalize();
  return right ? 0 : 1;
}
