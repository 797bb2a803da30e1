#pragma once

// How much a point's velocity varies within a step, as an angle. On a circle that is turned by a
// small angle z in the step, the velocity u changes by z|u| and leaves its chord by z²|u|/4 at the
// stages of the classical method. Strain, and change in time, give like figures.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

struct VelocitySample {
  double fraction;  ///< Of the step.
  Point<> velocity;
};

struct Variation {
  double speed = 0;   ///< The greatest.
  double change = 0;  ///< The farthest from the first sample.
  double bend = 0;    ///< The farthest from the line through the first and the latest sample.

  [[nodiscard]] Variation times(double factor) const {
    return {factor * speed, factor * change, factor * bend};
  }
};

/// The first sample is at the start of the step.
VORTLET_NOINLINE inline Variation variation_of(Span<const VelocitySample> samples) {
  const Point<> first = samples[0].velocity;
  const VelocitySample& latest =
      *std::max_element(samples.begin(), samples.end(),
                        [](const auto& a, const auto& b) { return a.fraction < b.fraction; });
  const double per_fraction = latest.fraction > 0 ? 1 / latest.fraction : 0;
  const Point<> slope{(latest.velocity.x - first.x) * per_fraction,
                      (latest.velocity.y - first.y) * per_fraction};
  const auto raise = [](double& squared, double x, double y) {
    squared = std::max(squared, std::min(x * x + y * y, unbounded));
  };
  Variation squared;
  for (const auto& [fraction, u] : samples) {
    raise(squared.speed, u.x, u.y);
    raise(squared.change, u.x - first.x, u.y - first.y);
    raise(squared.bend, u.x - first.x - fraction * slope.x, u.y - first.y - fraction * slope.y);
  }
  return {std::sqrt(squared.speed), std::sqrt(squared.change), std::sqrt(squared.bend)};
}

/// Sample k of `count` intervals, from 0 to 1. No period divides them.
inline double uneven_fraction(std::size_t k, std::size_t count) {
  const auto place = static_cast<double>(k);
  return (place + (k < count ? std::fmod(place * std::numbers::phi, 1) / 2 : 0)) /
         static_cast<double>(count);
}

/// The angles of a step, for an integrator of some order.
struct AngleLimits {
  double accurate;  ///< Follows a single point to 1% for a dozen revolutions.
  double refused;   ///< Spoils any flow.

  static AngleLimits of_order(int order) {
    constexpr std::array<AngleLimits, 4> table{{{0.001, 1}, {0.012, 1.5}, {0.04, 2}, {0.15, 2}}};
    return table[static_cast<std::size_t>(std::clamp(order, 1, 4) - 1)];
  }
};

}  // namespace vortlet::detail
