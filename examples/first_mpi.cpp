#include <iostream>
#include <vortlet/mpi/mpi.hpp>

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  {
    const vortlet::mpi::Communicator team(MPI_COMM_WORLD);
    vortlet::Cloud<double> part;  // Any rank may bring any particles, or none.
    if (team.rank() == 0) part.add({0, 0}, 1);
    vortlet::Simulation<double, vortlet::mpi::Distributed<vortlet::DefaultScheme>> sim(
        part, {.spacing = 0.02, .viscosity = 0.02}, {.team = team});
    sim.advance_to(1);
    const std::size_t size = sim.size();  // Collective, like every call that computes.
    if (team.rank() == 0) std::cout << size << " particles\n";
  }
  MPI_Finalize();
}
