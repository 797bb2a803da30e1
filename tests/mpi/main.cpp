#include <mpi.h>

#include "support/catch.hpp"

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  const int status = run_catch(argc, argv);
  MPI_Finalize();
  return status;
}
