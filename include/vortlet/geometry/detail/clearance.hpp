#pragma once

// Refuses bodies that overlap, or leave too little room between them.

#include <cmath>
#include <cstddef>
#include <span>
#include <string>

#include "vortlet/geometry/detail/surface.hpp"

namespace vortlet::detail {

/// Each wall needs room for particles of its own.
inline constexpr double least_gap = 2;

inline void require_gaps(const Surface& surface) {
  double narrowest = least_gap * surface.spacing();
  std::string place;
  for (Index body = 0; body < surface.bodies(); ++body) {
    for (const Facet& facet : surface.wall(body)) {
      for (const Index f : surface.facets_around(facet.from)) {
        const Facet& other = surface.facet(f);
        if (other.body == body) continue;
        const double gap = meeting(facet.from, facet.to, other.from, other.to)
                               ? 0
                               : std::sqrt(Surface::squared_distance(other, facet.from));
        if (gap >= narrowest) continue;
        narrowest = gap;
        place = message("bodies ", body, " and ", other.body,
                        gap > 0 ? " are close at " : " overlap at ", describe(facet.from));
      }
    }
  }
  if (place.empty()) return;
  if (narrowest == 0) throw ParameterError(place);
  throw ParameterError(message(place, ": their gap of ", rounded(narrowest),
                               " needs a spacing of at most ",
                               rounded(0.98 * narrowest / least_gap)));
}

inline void require_clearance(const Surface& surface, std::span<const Body> bodies) {
  require_gaps(surface);
  for (Index body = 0; body < bodies.size(); ++body) {
    for (Index other = 0; other < bodies.size(); ++other) {
      const Vector p = surface.wall(body)[0].from;
      bool solid = bodies[other].is_container();
      for (const Facet& facet : surface.wall(other)) solid ^= Surface::is_crossed_by_ray(facet, p);
      if (other == body || !solid) continue;
      throw ParameterError(
          message("bodies ", body, " and ", other, " overlap at ", describe(p),
                  bodies[other].is_container() ? ", which is outside the container" : ""));
    }
  }
}

}  // namespace vortlet::detail
