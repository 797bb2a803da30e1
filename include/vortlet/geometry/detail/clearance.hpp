#pragma once

// Refuses bodies that overlap, or leave too little room between them.

#include <cmath>
#include <cstddef>
#include <optional>
#include <string>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/geometry/detail/surface.hpp"

namespace vortlet::detail {

/// Each wall needs room for particles of its own.
inline constexpr double least_gap = 2;

struct Gap {
  double width;
  Index body, other;
  Vector place;
};

/// Between two bodies, if any is less than `spacings` wide.
inline std::optional<Gap> narrowest_gap(const Surface& surface, double spacings) {
  std::optional<Gap> narrowest;
  for (Index body = 0; body < surface.bodies() && surface.bodies() > 1; ++body) {
    for (const Facet& facet : surface.wall(body)) {
      for (const Index f : surface.facets_around(facet.from)) {
        const Facet& other = surface.facet(f);
        if (other.body == body) continue;
        const double width = intersection(facet.from, facet.to, other.from, other.to)
                                 ? 0
                                 : std::sqrt(squared_distance(other, facet.from));
        if (width < (narrowest ? narrowest->width : spacings * surface.spacing()))
          narrowest = {width, body, other.body, facet.from};
      }
    }
  }
  return narrowest;
}

VORTLET_COLD inline void require_gaps(const Surface& surface) {
  const std::optional<Gap> gap = narrowest_gap(surface, least_gap);
  if (!gap) return;
  const std::string pair = message("bodies ", gap->body, " and ", gap->other);
  if (gap->width == 0) throw ParameterError(pair + " overlap at " + describe(gap->place));
  throw ParameterError(message(pair, " are close at ", describe(gap->place), ": their gap of ",
                               rounded(gap->width), " needs a spacing of at most ",
                               rounded(0.98 * gap->width / least_gap)));
}

/// For bodies that move.
inline void require_apart(const Surface& surface) {
  if (const std::optional<Gap> gap = narrowest_gap(surface, 1))
    throw RunError(message("bodies ", gap->body, " and ", gap->other,
                           " touch, to within a spacing, at ", describe(gap->place)));
}

VORTLET_COLD inline void require_clearance(const Surface& surface, Span<const Body> bodies) {
  require_gaps(surface);
  for (Index body = 0; body < bodies.size(); ++body) {
    for (Index other = 0; other < bodies.size(); ++other) {
      const Vector p = surface.wall(body)[0].from;
      bool solid = bodies[other].is_container();
      for (const Facet& facet : surface.wall(other))
        solid ^= Surface::is_crossed_by_ray(facet.from, facet.to, p);
      if (other == body || !solid) continue;
      throw ParameterError(
          message("bodies ", body, " and ", other, " overlap at ", describe(p),
                  bodies[other].is_container() ? ", which is outside the container" : ""));
    }
  }
}

}  // namespace vortlet::detail
