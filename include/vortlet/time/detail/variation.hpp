#pragma once

// How much the velocity of a point varies within a step, as an angle. If the point goes round a
// circle by a small angle z in the step, its velocity u changes by z|u|. At the middle of the step
// u is z²|u|/8 from the straight line between its first and its last value, and twice that at the
// stages of the classical Runge-Kutta method. Strain and change in time give similar figures. An
// integrator of order p has an error of order z^p on the path, so a limit on z is a limit on the
// error.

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

/// The time of sample k of `count`, from 0 to 1. They are uneven, so that no period of the velocity
/// can hide between them.
inline double uneven_fraction(std::size_t k, std::size_t count) {
  const auto place = static_cast<double>(k);
  return (place + (k < count ? std::fmod(place * std::numbers::phi, 1) / 2 : 0)) /
         static_cast<double>(count);
}

/// No step is shortened for a path of less than this many spacings, which coordinates need not
/// resolve.
inline constexpr double negligible_path = 1e-3;

/// The angle of an oscillation of a boundary that one step may cover. The loads are differences of
/// second order, whose error is then z²/3, or 0.3%.
inline constexpr double boundary_angle = 0.1;

/// By what factor a step is too long for a boundary whose velocity varies so. An oscillation as
/// fast as the flow may advance by boundary_angle, and the change of the velocity may move the
/// boundary by a tenth of a spacing.
inline double boundary_excess(const Variation& seen, double step, double spacing,
                              double flow_speed) {
  const double speed = std::max({seen.speed, flow_speed, negligible_path * spacing / step});
  return std::max(std::sqrt(8 * seen.bend / speed) / boundary_angle,
                  std::sqrt(seen.change * step / (0.1 * spacing)));
}

/// The angles that one step may cover, for an integrator of some order.
struct AngleLimits {
  /// A single point is then followed to 1% for a dozen revolutions, or by Euler's method to 4%. The
  /// tests check that on tracers around a vortex, and on two vortices.
  double accurate;
  /// Beyond it one step alone changes the radius of a circular path by over a tenth.
  double refused;

  static AngleLimits of_order(int order) {
    constexpr std::array<AngleLimits, 4> table{{{0.001, 1}, {0.012, 1.5}, {0.04, 2}, {0.15, 2}}};
    return table[static_cast<std::size_t>(std::clamp(order, 1, 4) - 1)];
  }
};

}  // namespace vortlet::detail
