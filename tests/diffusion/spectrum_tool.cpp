// Prints the step bound of the accurate scheme's Laplacian on a cloud, then the entries of its
// matrix: spectrum_tool FILE.csv SPACING

#include <cstdio>
#include <string>

#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/io/csv.hpp"
#include "vortlet/simulation/schemes.hpp"

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  vortlet::Cloud<> cloud = vortlet::read_csv(argv[1]);
  vortlet::Laplacian<double, vortlet::AccurateScheme> laplacian({.spacing = std::stod(argv[2])});
  std::printf("%.17g\n", laplacian.update(cloud).a_posteriori_bound);
  const Eigen::SparseMatrix<double> matrix = laplacian.matrix();
  for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(matrix, column); entry; ++entry) {
      std::printf("%td %td %.17g\n", entry.row(), entry.col(), entry.value());
    }
  }
}
