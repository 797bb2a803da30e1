#include "vortlet/core/detail/gcr.hpp"

#include <cstddef>
#include <random>
#include <vector>

#include "support/catch.hpp"

namespace vortlet::test {

TEST_CASE("GCR recovers a known solution, and needs no new direction for a multiple of it") {
  constexpr std::size_t size = 37;
  std::mt19937 random(5);
  std::uniform_real_distribution<double> entry(-1, 1);
  std::vector<double> matrix(size * size), exact(size), b(size), found(size);
  for (double& value : matrix) value = entry(random) / 8;
  for (double& value : exact) value = entry(random);
  const auto multiply = [&](const double* x, double* y) {
    for (std::size_t i = 0; i < size; ++i) {
      y[i] = x[i];
      for (std::size_t j = 0; j < size; ++j) y[i] += matrix[i * size + j] * x[j];
    }
  };
  multiply(exact.data(), b.data());

  int products = 0;
  const auto expand = [&](detail::Span<const double> residual, detail::Span<double> product,
                          detail::Span<double> values) {
    std::copy(residual.begin(), residual.end(), values.begin());
    multiply(residual.data(), product.data());
    ++products;
  };
  detail::Gcr gcr;
  CHECK_FALSE(gcr.solve(expand, b, 1e-12, 3, found));
  REQUIRE(gcr.solve(expand, b, 1e-12, size, found));
  for (std::size_t i = 0; i < size; ++i) REQUIRE_THAT(found[i], WithinAbs(exact[i], 1e-10));

  products = 0;
  for (double& value : b) value *= -2;
  REQUIRE(gcr.solve(expand, b, 1e-10, size, found));
  CHECK(products == 0);
  CHECK_THAT(found[7], WithinAbs(-2 * exact[7], 1e-9));
}

}  // namespace vortlet::test
