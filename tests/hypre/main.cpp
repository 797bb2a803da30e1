#include <HYPRE_utilities.h>
#include <mpi.h>

#include "support/catch.hpp"

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  HYPRE_Init();
  const int status = run_catch(argc, argv);
  HYPRE_Finalize();
  MPI_Finalize();
  return status;
}
