// The dense least-squares solver.

#include "vortlet/core/detail/simd/dense.hpp"

#include <random>
#include <vector>

#include "support/catch.hpp"
#include "support/threads.hpp"

namespace vortlet::test {

TEST_CASE("least squares by the normal equations recovers a known solution, on any threads") {
  std::mt19937 random(7);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (const std::size_t size : {1U, 7U, 48U, 49U, 530U}) {
    detail::DenseMatrix matrix(2 * size + 1, size), values(2 * size + 1, 1);
    std::vector<double> exact(size);
    for (std::size_t j = 0; j < size; ++j) {
      exact[j] = uniform(random);
      for (std::size_t i = 0; i <= 2 * size; ++i) {
        matrix(i, j) = uniform(random);
        values(i, 0) += matrix(i, j) * exact[j];
      }
    }
    const auto solve = [&] {
      std::vector<double> x(size);
      matrix.transposed_product(values, x);
      detail::Cholesky(matrix.normal_matrix()).solve(x);
      return x;
    };
    const std::vector<double> found = on_threads(1, solve);
    for (std::size_t j = 0; j < size; ++j) REQUIRE_THAT(found[j], WithinAbs(exact[j], 3e-14));
    CHECK((on_threads(3, solve) == found));
  }
}

TEST_CASE("a matrix that is not positive definite has no Cholesky factor") {
  detail::DenseMatrix matrix(2, 2);
  matrix(0, 0) = matrix(1, 1) = 1;
  CHECK(detail::Cholesky(matrix).positive_definite());
  matrix(0, 1) = 2;
  CHECK_FALSE(detail::Cholesky(matrix).positive_definite());
}

}  // namespace vortlet::test
