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
#include <vector>

#include "vortlet/core/detail/grading.hpp"
#include "vortlet/core/detail/lanes.hpp"
#include "vortlet/core/detail/loops.hpp"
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

/// Particles in double, with a pack of slack at the end of each array.
struct SourceArrays {
  std::vector<double> x, y, gamma;
  std::vector<double> sharpness;  ///< The finest spacing over the local one. Empty if it is one.

  [[nodiscard]] std::size_t size() const { return x.size() - simd_width<double>; }

  void resize(std::size_t size) {
    for (auto* values : {&x, &y, &gamma}) detail::resize(*values, size + simd_width<double>);
  }

  /// Fills in the sharpness from particle `first` on.
  void grade(const Grading& grading, std::size_t first = 0) {
    detail::resize(sharpness, x.size());
    for_each_ratio(
        grading, size() - first,
        [&](std::size_t i) {
          return Point<>{x[first + i], y[first + i]};
        },
        [&](std::size_t i, double ratio) { sharpness[first + i] = 1 / ratio; });
  }
};

/// The power of two next below `value`. Scaling by it is exact.
inline double exact_scale(double value) {
  return std::ldexp(1.0, value > 1e-300 ? std::ilogb(value) : 0);
}

/// Circulations are scaled to at most two. Far smaller ones would only breed denormals.
template <Real Work, Lanes V>
VORTLET_INLINE V flush_negligible(V gamma) {
  return abs(gamma) > splat<V>(std::same_as<Work, float> ? 1e-20 : 1e-100) ? gamma : V{};
}

/// Points at which a sum is wanted, and where it goes.
struct PairTargets {
  std::size_t size;
  const double *x, *y, *sharpness;
  double *u, *v;
};

/// Sums a kernel over a list of sources pair by pair, in the precision Work.
template <KernelPolicy Kernel, Real Work>
class PairSum {
 public:
  /// `length` is ε, or for the singular kernel any length of the problem. In float, everything
  /// must lie within a few times that of `centre`. If sources have a sharpness, `ratio` is the
  /// ratio of spacings to which `length` belongs.
  void start(Point<> centre, double length, std::optional<double> ratio = {}) {
    size_ = 0;
    ratio_ = ratio;
    origin_ = single ? centre : Point<>{};
    scale_ = 1 / (single ? length : exact_scale(length));
    stretch_ = Kernel::smoothed ? 1 / (scale_ * length * scale_ * length) : 1;
  }

  VORTLET_INLINE void add(const SourceArrays& sources, std::size_t begin, std::size_t end,
                          Point<> shift) {
    if (x_.size() < size_ + end - begin + 2 * lanes) [[unlikely]] {
      for (auto* values : {&x_, &y_, &gamma_}) values->resize(2 * (size_ + end - begin) + 4096);
    }
    const Point<> origin{origin_.x - shift.x, origin_.y - shift.y};
    const double scale = scale_;
    const std::array from{&sources.x[begin], &sources.y[begin], &sources.gamma[begin]};
    const std::array to{&x_[size_], &y_[size_], &gamma_[size_]};
    for (std::size_t k = 0; k < end - begin; k += simd_width<double>) {
      put(to[0] + k, (load(from[0] + k) - origin.x) * scale);
      put(to[1] + k, (load(from[1] + k) - origin.y) * scale);
      put(to[2] + k, flush_negligible<Work>(load(from[2] + k)));
    }
    if constexpr (may_vary<Kernel>) {
      if (ratio_) add_sharpness(sources, begin, end);
    }
    size_ += end - begin;
  }

  /// Pads the last pack. Call it after the last add.
  void finish() {
    if (size_ == 0) return;
    for (auto* values : {&x_, &y_, &gamma_}) store(&(*values)[size_], V{});
    if (may_vary<Kernel> && ratio_) store(&sharpness_[size_], splat<V>(1));
  }

  /// Adds Σ Γ·(−y, x)/|x|², smoothed, to the velocity of each target.
  void evaluate(const PairTargets& targets) const {
    if constexpr (may_vary<Kernel>) {
      if (ratio_) return evaluate_tiles<true>(targets);
    }
    evaluate_tiles<false>(targets);
  }

 private:
  using V = Pack<Work>;
  static constexpr bool single = std::same_as<Work, float>;
  static constexpr std::size_t lanes = width_of<V>;
  static constexpr std::size_t block = 4;
  /// A tile of sources stays in the first cache, and its sum is too short for rounding to pile up.
  static constexpr std::size_t tile = 64 * lanes;

  /// The source's part of 1/ε² goes into its circulation.
  void add_sharpness(const SourceArrays& sources, std::size_t begin, std::size_t end) {
    sharpness_.resize(x_.size());
    for (std::size_t k = 0; k < end - begin; k += simd_width<double>) {
      const Pack<double> sharpness = load(&sources.sharpness[begin + k]) * *ratio_;
      put(&sharpness_[size_ + k], sharpness);
      put(&gamma_[size_ + k], flush_negligible<Work>(load(&sources.gamma[begin + k])) * sharpness);
    }
  }

  template <bool Varies>
  void evaluate_tiles(const PairTargets& targets) const {
    for (std::size_t first = 0; first < size_; first += tile) {
      std::size_t at = 0;
      for (; at + block <= targets.size; at += block)
        evaluate_block<block, Varies>(first, targets, at);
      for (; at < targets.size; ++at) evaluate_block<1, Varies>(first, targets, at);
    }
  }

  VORTLET_INLINE static void put(Work* to, Pack<double> values) {
    const auto converted = convert<Work>(values);
    std::memcpy(to, &converted, sizeof converted);
  }

  template <std::size_t Targets>
  VORTLET_INLINE static std::array<V, Targets> weights(V gamma, const std::array<V, Targets>& z) {
    std::array<V, Targets> weight;
    if constexpr (std::same_as<Kernel, Singular> && Targets % 2 == 0) {
      // Division limits this kernel, so two targets share one.
      VORTLET_UNROLL
      for (std::size_t t = 0; t < Targets; t += 2) {
        const V shared = gamma / (z[t] * z[t + 1]);
        weight[t] = shared * z[t + 1];
        weight[t + 1] = shared * z[t];
      }
    } else {
      VORTLET_UNROLL
      for (std::size_t t = 0; t < Targets; ++t) weight[t] = gamma * Kernel::velocity(z[t]);
    }
    return weight;
  }

  template <std::size_t Targets, bool Varies>
  void evaluate_block(std::size_t first, const PairTargets& targets, std::size_t from) const {
    const auto sharpness = [&](std::size_t t) {
      return Varies ? targets.sharpness[from + t] * *ratio_ : 1;
    };
    // It keeps a particle's own term at 0·finite, with no test in the loop.
    const V floor = splat<V>(single ? 1e-20 : 1e-140);
    const V stretch = splat<V>(stretch_);
    std::array<V, Targets> target_x, target_y, target_sharpness, sum_u{}, sum_v{};
    VORTLET_UNROLL
    for (std::size_t t = 0; t < Targets; ++t) {
      target_x[t] = splat<V>((targets.x[from + t] - origin_.x) * scale_);
      target_y[t] = splat<V>((targets.y[from + t] - origin_.y) * scale_);
      target_sharpness[t] = splat<V>(sharpness(t));
    }
    const std::size_t end = std::min(size_, first + tile);
    for (std::size_t at = first; at < end; at += lanes) {
      std::array<V, Targets> dx, dy, z;
      VORTLET_UNROLL
      for (std::size_t t = 0; t < Targets; ++t) {
        dx[t] = target_x[t] - load(&x_[at]);
        dy[t] = target_y[t] - load(&y_[at]);
        z[t] = dx[t] * dx[t] + (dy[t] * dy[t] + floor);
        if constexpr (Kernel::smoothed && !single) z[t] *= stretch;
        if constexpr (Varies) z[t] *= target_sharpness[t] * load(&sharpness_[at]);
      }
      const std::array<V, Targets> weight = weights(load(&gamma_[at]), z);
      VORTLET_UNROLL
      for (std::size_t t = 0; t < Targets; ++t) {
        sum_u[t] -= weight[t] * dy[t];
        sum_v[t] += weight[t] * dx[t];
      }
    }
    VORTLET_UNROLL
    for (std::size_t t = 0; t < Targets; ++t) {
      targets.u[from + t] += scale_ * stretch_ * sharpness(t) * sum(sum_u[t]);
      targets.v[from + t] += scale_ * stretch_ * sharpness(t) * sum(sum_v[t]);
    }
  }

  std::vector<Work> x_, y_, gamma_, sharpness_;
  std::optional<double> ratio_;
  std::size_t size_ = 0;
  Point<> origin_;
  double scale_ = 1;
  double stretch_ = 1;  // From a squared distance in scaled units to z.
};

}  // namespace vortlet::detail
