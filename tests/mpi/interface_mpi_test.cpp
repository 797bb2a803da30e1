// Uses every public name of vortlet::mpi. Later releases must compile this file unchanged.

#include <array>
#include <span>
#include <vortlet/mpi/mpi.hpp>

#include "support/catch.hpp"

TEST_CASE("interface: MPI") {
  const vortlet::mpi::Communicator team(MPI_COMM_WORLD);
  std::array ones{1.0};
  team.sum(ones);
  CHECK(ones[0] == team.max(team.rank()) + 1);
  int arrived = 0;
  team.funnel(std::span<const double>(ones),
              [&](std::span<const double> piece) { arrived += static_cast<int>(piece.size()); });
  team.together([&] { CHECK(arrived == (team.rank() == 0 ? team.size() : 0)); });

  const vortlet::Cloud<> part =
      vortlet::mpi::read_csv<double>(VORTLET_TESTS_DIR "/io/fixtures/version_1.csv", team);
  const vortlet::Simulation<double, vortlet::mpi::Distributed<vortlet::DefaultScheme>> simulation(
      part, {.spacing = 0.1}, {.team = team});
  CHECK_THAT(simulation.invariants().circulation, WithinRel(0.1, 1e-12));
  const vortlet::mpi::Traffic& sent = team.traffic();
  CHECK((sent.collectives > 0 && sent.bytes >= sent.messages));
}
