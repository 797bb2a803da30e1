#pragma once

// Where a particle near a wall acts from.
//
// Diffusion between mirrors makes particles a good quadrature for functions that are even about the
// wall. The distance |y| is not smooth there, so Σ Γ|y|, which displaces the outer flow, is off by
// h²ω/12. A particle therefore induces velocity from the smoothed distance
//   d̃ = d erf(s) + w (1 + s²) exp(−s²)/(3√π),  s = d/w,
// whose difference from d has no mean and no first moment. That cancels the h² term of the force,
// and keeps all vorticity off the wall, where the no-slip condition is then met without blobs.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "vortlet/geometry/detail/visibility.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

/// w, and where d̃ − d has died away, in spacings.
inline constexpr double shift_width = 1.2;
inline constexpr double shift_reach = 3.2 * shift_width;

inline double smoothed_distance(double distance, double spacing) {
  const double width = shift_width * spacing;
  const double s = distance / width;
  return distance * std::erf(s) +
         width * (1 + s * s) * std::exp(-s * s) * std::numbers::inv_sqrtpi / 3;
}

struct Shift {
  Index particle;
  WallPoint nearest_point;
  Vector shift;
  /// d/d̃: the velocity falls linearly to the wall, so this takes it back from where it was found.
  double damping;
};

VORTLET_NOINLINE inline Shift shift_from(const WallPoint& nearest, const WallLayout& layout,
                                         Index particle, Vector p) {
  const Surface& surface = layout.surface();
  Shift offset{particle, nearest, {}, 1};
  const std::optional<WallPoint> facing = facing_point(surface, p, nearest, shift_reach);
  for (const std::optional<WallPoint>& wall : {std::optional(nearest), facing}) {
    if (!wall) continue;
    const double distance = std::max(wall->distance, 0.0);
    const double smoothed = smoothed_distance(distance, surface.spacing());
    offset.shift += (smoothed - distance) * wall->normal;
    offset.damping *= std::min(distance / smoothed, 1.0);
  }
  // In a crevice, go at most half of the way to the other side.
  for (int tries = 0; facing && tries < 20 && surface.first_entered(p, p + 2 * offset.shift);
       ++tries)
    offset.shift = 0.5 * offset.shift;
  if (nearest.distance < 0.01 * surface.spacing() && layout.site_at(p) != no_index)
    offset.damping = 0;
  return offset;
}

VORTLET_INLINE std::optional<Shift> shift_of(const WallLayout& layout, Index particle, Vector p) {
  const std::optional<WallPoint> nearest = layout.surface().nearest_point(p, shift_reach);
  return nearest ? std::optional(shift_from(*nearest, layout, particle, p)) : std::nullopt;
}

}  // namespace vortlet::detail
