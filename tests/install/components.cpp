// Calls each library that vortlet::mpi and vortlet::hypre must bring along.

#include <HYPRE_utilities.h>
#include <mpi.h>
#include <zoltan.h>

#include <vortlet/particles/cloud.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  float version = 0;
  const bool works = Zoltan_Initialize(argc, argv, &version) == ZOLTAN_OK && HYPRE_Init() == 0 &&
                     HYPRE_Finalize() == 0;
  MPI_Finalize();
  return works ? 0 : 1;
}
