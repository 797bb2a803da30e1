#pragma once

// Coarsening in a channel, which is a fixed container with an outlet. Its plain walls are those
// that are straight and have no given velocity. Coarsening does not count the distance from them,
// so their own spacing grows away from the bodies, the inlet and the bends.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>

#include "vortlet/walls/detail/layout/coarsening.hpp"
#include "vortlet/walls/detail/wall_velocity/coarse_nodes.hpp"
#include "vortlet/walls/detail/wall_velocity/jumps.hpp"

namespace vortlet::detail {

/// The points of the walls that keep the finest spacing.
inline Buffer<Point<>> fine_wall_points(const WallLayout& layout) {
  Buffer<Point<>> points;
  for (Index number = 0; number < layout.bodies().size(); ++number) {
    const Body& body = layout.bodies()[number];
    for (const Facet& facet : layout.surface().wall(number)) {
      const auto has_velocity = [&](double time) {
        return velocity_for_layout(body, time, 0.5 * (facet.from + facet.to)) != Vector();
      };
      // The fluid is almost at rest in a concave corner.
      const bool bends = std::abs(facet.turn) > 1e-6 && facet.turn > -0.75;
      // Points that are 2h apart give the distance well enough.
      if (!points.empty() && (facet.from - points.back()).length() < 2 * layout.spacing()) continue;
      if (!body.is_container() || bends ||
          std::any_of(layout_times.begin(), layout_times.end(), has_velocity))
        points.push_back(facet.from);
    }
  }
  return points;
}

/// The facets of a wall with the spacings of a `grading`. Where that is coarse the wall is
/// straight, so facets are joined up to half of it.
inline Buffer<Facet> coarsened(Span<const Facet> wall, const Grading& grading) {
  const auto spacing_at = [&](Vector p) { return grading.finest() * grading.ratio(p); };
  Buffer<Facet> facets;
  for (Facet facet : wall) {
    for (const auto& [spacing, p] :
         {std::pair(&facet.from_spacing, facet.from), std::pair(&facet.to_spacing, facet.to)}) {
      if (spacing_at(p) > grading.finest()) *spacing = spacing_at(p);
    }
    if (facets.empty() || facet.from_spacing <= grading.finest() || std::abs(facet.turn) > 1e-6 ||
        facets.back().length + facet.length > 0.501 * facet.to_spacing) {
      facets.push_back(facet);
      continue;
    }
    facets.back().to = facet.to;
    facets.back().to_spacing = facet.to_spacing;
    facets.back().length += facet.length;
  }
  return facets;
}

/// The same layout with coarse walls, and its grading. It is null if nothing would be coarse.
inline SharedLayout with_coarse_walls(const WallLayout& fine, double growth) {
  const Index container = fine.container();
  // The walls still need their boundary layers, and the channel 16 spacings across it. Twice its
  // area over its perimeter is about that width.
  const double width = -2 * fine.area(container).size / fine.perimeter(container),
               widest = std::min(4.0, width / (16 * fine.spacing()));
  const Buffer<Point<>> points = fine_wall_points(fine);
  if (widest < 1.2 || points.empty()) return nullptr;
  const auto grading = std::make_shared<WallGrading>(fine, growth, points, widest);
  const auto layout = std::make_shared<WallLayout>(
      fine, Surface(fine.surface(), coarsened(fine.surface().wall(container), *grading), widest));
  layout->grading = grading;
  layout->coarse_nodes = CoarseNodes(*layout, widest).nodes();
  return layout;
}

}  // namespace vortlet::detail
