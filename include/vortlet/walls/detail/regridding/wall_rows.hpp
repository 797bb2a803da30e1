#pragma once

// The rows of nodes that follow a wall, and how the nodes beside them are evened out. Lengths are
// in local spacings.

#include <cstddef>
#include <optional>

#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

/// With one row or none, the force error of the started cylinder is over twice as large.
inline constexpr int wall_rows = 3;

/// That of a hexagonal lattice, √(√3/2), so the rows continue one from the wall particles.
inline constexpr double row_height = 0.93;

/// A node that is nearer than this to one of a row is left out. From 0.4 to 0.6 the forces agree.
inline constexpr double least_room = 0.6;

/// Nodes that are nearer than this push each other. It must exceed the lattice's own 1.07: at 1.1
/// the cylinder's force error is 40% larger, and 1.4 changes nothing.
inline constexpr double repulsion = 1.25;
inline constexpr int repulsion_passes = 20;

/// How far a node moves in one pass, for a neighbour from which it is `away`.
inline Vector repelled(Vector away, double spacing) {
  return away.length() < repulsion * spacing ? 0.25 * (repulsion * spacing * away.unit() - away)
                                             : Vector();
}

/// The place in a row for a site. Odd rows lie between the sites. There is none where another
/// wall would be nearer.
inline std::optional<Vector> row_place(const WallLayout& layout, std::size_t site, int row) {
  const bool between = row % 2 == 1;
  const WallSite &own = layout.sites()[site], &next = layout.sites()[layout.next_site(site)];
  const Vector from = layout.sites()[layout.next_site(site, between ? 0 : -1)].position;
  const Vector foot =
      between ? layout.point_at(own.body, own.arc + layout.panel_length(site) / 2) : own.position;
  const double height =
      row * row_height * (between ? (own.spacing + next.spacing) / 2 : own.spacing);
  const Vector place = foot + height * (next.position - from).unit().right();
  const auto nearest_point = layout.surface().nearest_point(place);
  return nearest_point && nearest_point->distance > 0.9 * height ? std::optional(place)
                                                                 : std::nullopt;
}

}  // namespace vortlet::detail
