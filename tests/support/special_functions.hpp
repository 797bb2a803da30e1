#pragma once

// libc++ lacks the special functions of <cmath>, so the tests have their own.

#include <cmath>
#include <numbers>

namespace vortlet::test {

/// J_n(x) = 1/π ∫ cos(nθ − x sin θ) dθ from 0 to π. The midpoint rule is exact to rounding for |x|
/// < 30.
inline double bessel_j(int order, double x) {
  constexpr int nodes = 32;
  double total = 0;
  for (int k = 0; k < nodes; ++k) {
    const double angle = std::numbers::pi * (k + 0.5) / nodes;
    total += std::cos(order * angle - x * std::sin(angle));
  }
  return total / nodes;
}

/// E₁(z), by its power series for z < 2 and by its continued fraction beyond.
inline double exponential_integral(double z) {
  double total = 0;
  if (z >= 2) {
    for (int k = 60; k > 0; --k) total = k * k / (z + 2 * k + 1 - total);
    return std::exp(-z) / (z + 1 - total);
  }
  double term = 1;
  for (int k = 1; k < 30; ++k) {
    term *= -z / k;
    total += term / k;
  }
  return -std::numbers::egamma - std::log(z) - total;
}

}  // namespace vortlet::test
