#pragma once

// The inner loop of every velocity sum: 2π u(x) = Σ_j Γ_j (x − x_j)^⊥ · Kernel::velocity(z_j)/ε².

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <optional>
#include <span>
#include <type_traits>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/core/detail/simd/shuffles.hpp"
#include "vortlet/velocity/kernels.hpp"

namespace vortlet::detail {

/// A kernel whose radius may follow the spacing. A pair takes the geometric mean of its two radii:
/// it is symmetric, so the impulse is kept.
template <KernelPolicy Kernel>
struct Varying : Kernel {};

template <class Kernel>
inline constexpr bool may_vary = false;

template <KernelPolicy Kernel>
inline constexpr bool may_vary<Varying<Kernel>> = Kernel::smoothed;

template <KernelPolicy Kernel, bool Graded>
using KernelFor = std::conditional_t<Graded && Kernel::smoothed, Varying<Kernel>, Kernel>;

/// The order of a Gaussian kernel, and 0 for any other.
template <class Kernel>
inline constexpr int gaussian_order = 0;

template <int Order>
inline constexpr int gaussian_order<Gaussian<Order>> = Order;

template <KernelPolicy Kernel>
inline constexpr int gaussian_order<Varying<Kernel>> = gaussian_order<Kernel>;

/// A user's kernel is compiled with the flags of the build, and so must be the loops around it.
template <KernelPolicy Kernel, Plain Work>
VORTLET_INLINE void with_simd_for(Work work) {
  if constexpr (gaussian_order < Kernel >> 0 || std::same_as<Kernel, Singular>) {
    with_simd(work);
  } else {
    work(as_built::Simd{});
  }
}

/// Particles in double, with a pack of slack at the end of each array.
struct SourceArrays {
  Buffer<double> x, y, gamma;
  Buffer<double> inverse_ratio;  ///< The finest spacing over the local one. Empty if it is one.

  [[nodiscard]] std::size_t size() const { return x.size() - widest_pack; }

  void resize(std::size_t size) {
    for (auto* values : {&x, &y, &gamma}) values->resize(size + widest_pack);
  }

  /// Fills in inverse_ratio from particle `first` on.
  void grade(const Grading& grading, std::size_t first = 0) {
    inverse_ratio.resize(x.size());
    for_each_ratio(
        grading, size() - first,
        [&](std::size_t i) {
          return Point<>{x[first + i], y[first + i]};
        },
        [&](std::size_t i, double ratio) { inverse_ratio[first + i] = 1 / ratio; });
  }
};

/// The power of two next below `value`. Scaling by it is exact.
inline double exact_scale(double value) {
  return std::ldexp(1.0, value > 1e-300 ? std::ilogb(value) : 0);
}

/// Points at which a sum is wanted, and where it goes.
struct PairTargets {
  std::size_t size;
  const double *x, *y, *inverse_ratio;
  double *u, *v;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/near_field.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
