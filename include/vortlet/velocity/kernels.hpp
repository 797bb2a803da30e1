#pragma once

// The Biot-Savart kernels: K_ε(x, y) = (−y, x)/(2π|x|²) · (1 − P(z) e^−z), with z = |x|²/ε².

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/lanes.hpp"

namespace vortlet {
namespace detail {

/// e^-z and 1 − e^-z for moderate z ≥ 0, the second without cancellation near z = 0.
template <Lanes V>
VORTLET_INLINE std::array<V, 2> exp_and_complement(V z) {
  constexpr std::size_t degree = std::same_as<ScalarOf<V>, float> ? 6 : 12;
  constexpr auto inverse_factorials = [] {
    std::array<double, degree + 1> terms{1};
    for (std::size_t n = 1; n <= degree; ++n) terms[n] = terms[n - 1] / static_cast<double>(n);
    return terms;
  }();
  const V exponent = round(z * splat<V>(-std::numbers::log2e));
  const V reduced = exponent * splat<V>(-std::numbers::ln2) - z;
  V series = splat<V>(inverse_factorials[degree]);
  VORTLET_UNROLL
  for (std::size_t n = degree - 1; n >= 1; --n)
    series = series * reduced + splat<V>(inverse_factorials[n]);
  const V scale = power_of_two(exponent);
  const V scaled = scale * reduced;
  return {scale + scaled * series, (splat<V>(1) - scale) - scaled * series};
}

}  // namespace detail

/// The Biot-Savart kernel of point vortices. A particle induces nothing at its own position.
struct Singular {
  static constexpr bool smoothed = false;

  /// A vortex induces Γ·(−y, x)/(2π ε²) times this, at z = |x|²/ε² > 0.
  template <detail::Lanes V>
  VORTLET_INLINE static V velocity(V z) {
    return detail::splat<V>(1) / z;
  }
};

/// The kernel of Gaussian blobs of radius ε, whose smoothing error is O(ε^Order).
template <int Order = 2>
requires(Order == 2 || Order == 4 || Order == 6) struct Gaussian {
  static constexpr bool smoothed = true;

  /// (1 − P(z) e^-z)/z, with P = 1, 1 − z or 1 − 2z + z²/2.
  template <detail::Lanes V>
  VORTLET_INLINE static V velocity(V z) {
    using detail::splat;
    const V capped = detail::min(z, splat<V>(std::same_as<detail::ScalarOf<V>, float> ? 30 : 50));
    const auto [decay, complement] = detail::exp_and_complement(capped);
    if constexpr (Order == 2) return complement / z;
    if constexpr (Order == 4) return complement / z + decay;
    return complement / z + (splat<V>(2) - splat<V>(0.5) * capped) * decay;
  }

  /// A blob's vorticity is Γ/(π ε²) times this.
  static double vorticity(double z) {
    return std::exp(-z) * (Order == 2 ? 1 : Order == 4 ? 2 - z : 3 - 3 * z + z * z / 2);
  }
};

template <class K>
concept KernelPolicy = requires(detail::Pack<double> z) {
  { K::smoothed } -> std::convertible_to<bool>;
  { K::velocity(z) } -> std::same_as<detail::Pack<double>>;
};

namespace detail {

/// The distance, in units of ε, beyond which a kernel is within `tolerance` of the singular one.
template <KernelPolicy Kernel>
double smoothing_reach(double tolerance) {
  double z = 50;
  while (z > 0 && std::abs(1 - z * Kernel::velocity(z)) <= std::max(tolerance, 1e-15)) z -= 0.125;
  return std::sqrt(z);
}

}  // namespace detail
}  // namespace vortlet
