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
inline constexpr double offset_width = 1.2;
inline constexpr double offset_reach = 3.2 * offset_width;

inline double smoothed_distance(double distance, double spacing) {
  const double width = offset_width * spacing;
  const double s = distance / width;
  return distance * std::erf(s) +
         width * (1 + s * s) * std::exp(-s * s) * std::numbers::inv_sqrtpi / 3;
}

struct Offset {
  Index particle;
  Contact contact;
  Vector shift;
  /// d/d̃: the velocity falls linearly to the wall, so this takes it back from where it was found.
  double damping;
};

VORTLET_NOINLINE inline Offset offset_from(const Contact& nearest, const WallLayout& layout,
                                           Index particle, Vector p) {
  const Surface& surface = layout.surface();
  Offset offset{particle, nearest, {}, 1};
  const std::optional<Contact> facing = facing_contact(surface, p, nearest, offset_reach);
  for (const std::optional<Contact>& wall : {std::optional(nearest), facing}) {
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

VORTLET_INLINE std::optional<Offset> offset_of(const WallLayout& layout, Index particle, Vector p) {
  const std::optional<Contact> nearest = layout.surface().contact(p, offset_reach);
  return nearest ? std::optional(offset_from(*nearest, layout, particle, p)) : std::nullopt;
}

}  // namespace vortlet::detail
