#include <algorithm>
#include <cstdlib>
#include <thread>

#include "run.hpp"
#include "vortlet/mpi/mpi.hpp"

namespace {

struct AllRanks {
  using Team = vortlet::mpi::Communicator;
  template <vortlet::SimulationScheme Serial>
  using Scheme = vortlet::mpi::Distributed<Serial>;
  static constexpr bool has_imex = false;

  static vortlet::Cloud<> read_csv(const std::string& path, const vortlet::CsvColumns& columns,
                                   const Team& team) {
    return vortlet::mpi::read_csv(path, team, columns);
  }
};

/// Unless told otherwise, each rank would start a thread for every core that it can see.
void share_the_cores() {
#ifdef _OPENMP
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  int ranks = 1;
  MPI_Comm_size(node, &ranks);
  MPI_Comm_free(&node);
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / ranks;
  if (std::getenv("OMP_NUM_THREADS") == nullptr)
    omp_set_num_threads(std::clamp(share, 1, omp_get_max_threads()));
#endif
}

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  share_the_cores();
  const int status = examples::simulate_main<AllRanks>(argc, argv);
  MPI_Finalize();
  return status;
}
