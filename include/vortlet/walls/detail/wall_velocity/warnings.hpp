#pragma once

// The warnings about a wall velocity that the spacing does not resolve, and about an outlet.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>

#include "vortlet/core/warning.hpp"
#include "vortlet/walls/detail/wall_velocity/jumps.hpp"
#include "vortlet/walls/detail/wall_velocity/profile.hpp"

namespace vortlet::detail {

inline double greatest_speed(const WallLayout& layout, const WallProfile& profile, Index body) {
  double fastest = 0;
  for (const Facet& facet : layout.surface().wall(body))
    fastest = std::max(fastest, profile[number_of(facet, layout)].mean().length());
  return fastest;
}

/// It names the first place. `is_outlet` is by facet.
VORTLET_COLD inline std::optional<Warning> resolution_warning(const WallLayout& layout,
                                                              const WallProfile& profile,
                                                              Span<const bool> is_outlet,
                                                              Index body) {
  // The margin is for a jump that just fell short of being refined.
  const double least_jump = 1.25 * jump_share * greatest_speed(layout, profile, body);
  const Span<const Facet> wall = layout.surface().wall(body);
  for (std::size_t before = number_of(wall.back(), layout); const Facet& facet : wall) {
    const std::size_t f = number_of(facet, layout), other = std::exchange(before, f);
    if (is_outlet[f] || is_outlet[other]) continue;
    const bool jumps = facet.from_spacing > 0.8 * layout.spacing() &&
                       (profile[f].mean() - profile[other].mean()).length() > least_jump;
    const bool is_coarse = facet.from_spacing > 1.2 * layout.spacing() &&
                           profile[f].mean().length() > 0.01 * least_jump;
    if (!jumps && !is_coarse) continue;
    return Warning{
        Warning::Kind::wall_velocity,
        message("the wall velocity of body ", body, jumps ? " jumps" : " is on a coarse wall",
                " near (", rounded(facet.from.x), ", ", rounded(facet.from.y),
                "), so the flow may be off by some per cent. The regridded scheme fits the spacing "
                "only to a wall velocity that is there from the start, however small.")};
  }
  return std::nullopt;
}

/// A few of the outlet's `probes` may lie beyond a sharp corner.
VORTLET_COLD inline std::optional<Warning> outlet_warning(const WallLayout& layout,
                                                          Span<const Point<>> probes) {
  std::size_t beyond = 0;
  bool in_a_body = false;
  for (const Point<> p : probes) {
    const Index solid = layout.surface().solid_at(p);
    beyond += solid == layout.container() ? 1 : 0;
    in_a_body = in_a_body || (solid != no_index && solid != layout.container());
  }
  if (!in_a_body && 4 * beyond <= probes.size()) return std::nullopt;
  return Warning{
      Warning::Kind::wall_velocity,
      "another wall is within four spacings of the outlet, so the outflow is wrong. Move "
      "the outlet downstream."};
}

}  // namespace vortlet::detail
