#include "support/simulate_program.hpp"
#include "vortlet/mpi/mpi.hpp"

namespace {

struct AllRanks {
  using Team = vortlet::mpi::Communicator;
  template <vortlet::SimulationScheme Serial>
  using Scheme = vortlet::mpi::Distributed<Serial>;
  static constexpr bool has_imex = false;

  static vortlet::Cloud<> read_csv(const std::string& path, const Team& team) {
    return vortlet::mpi::read_csv(path, team);
  }
};

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const int status = examples::simulate_main<AllRanks>(argc, argv);
  MPI_Finalize();
  return status;
}
