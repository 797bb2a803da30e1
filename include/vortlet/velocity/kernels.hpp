#pragma once

// The Biot-Savart kernels: K_ε(x, y) = (−y, x)/(2π|x|²) · (1 − P(z) e^−z), with z = |x|²/ε².

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/simd/lanes.hpp"

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/gaussian.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet {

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
    return detail::gaussian_velocity<Order>(z);
  }

  /// A blob's vorticity is Γ/(π ε²) times this.
  static double vorticity(double z) {
    return std::exp(-z) * (Order == 2 ? 1 : Order == 4 ? 2 - z : 3 - 3 * z + z * z / 2);
  }
};

namespace detail {

template <class K, class V>
concept TakesLanes = requires(V z) {
  { K::velocity(z) } -> std::same_as<V>;
};

}  // namespace detail

/// Its velocity takes packs or, more slowly, plain numbers.
template <class K>
concept KernelPolicy = std::convertible_to<decltype(K::smoothed), bool> &&
    (detail::TakesLanes<K, detail::Pack<double>> || detail::TakesLanes<K, double>);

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
