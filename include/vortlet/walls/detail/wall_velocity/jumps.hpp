#pragma once

// Where a wall velocity jumps, as at the ends of a lid or the lips of a jet, the vorticity grows as
// 1/r. With one spacing, fluid leaks through the wall there, and the error is of first order. So
// such a place is refined as a sharp edge is.

#include <algorithm>
#include <array>
#include <cstddef>

#include "vortlet/geometry/detail/edges.hpp"

namespace vortlet::detail {

/// The spacing is chosen once, from the wall velocity at these times. The second is for one that
/// starts from rest.
inline constexpr std::array layout_times{0.0, 1e-3};

/// It is zero on an outlet. A value that is not finite is refused later, and counts as zero here.
inline Vector velocity_for_layout(const Body& body, double time, Vector place) {
  const WallCondition& wall = BodyAccess::wall(body);
  if (!wall.velocity_at || (wall.is_outlet && wall.is_outlet(place))) return {};
  const Point<> w = wall.velocity_at(time, place);
  return is_finite(w.x) && is_finite(w.y) ? w : Point<>{};
}

/// A jump is a change by over this share of the greatest speed, from one facet to the next. A
/// parabolic jet has that if it is under five spacings wide.
inline constexpr double jump_share = 0.4;

inline void add_jump_edges(const Body& body, Span<const Facet> wall, EdgeResolution resolution,
                           Buffer<Edge>& edges) {
  for (const double time : layout_times) {
    const auto at = [&](double arc) {
      return velocity_for_layout(body, time, point_at(wall, arc));
    };
    double fastest = 0;
    for (const Facet& facet : wall)
      fastest = std::max(fastest, at(facet.arc + facet.length / 2).length());
    for (std::size_t k = 0; k < wall.size(); ++k) {
      double low = wall[k].arc - wall[(k + wall.size() - 1) % wall.size()].length / 2,
             high = wall[k].arc + wall[k].length / 2;
      if ((at(high) - at(low)).length() <= jump_share * fastest) continue;
      while (high - low > 1e-3 * resolution.finest) {
        const double middle = (low + high) / 2;
        ((at(middle) - at(low)).length() > (at(high) - at(middle)).length() ? high : low) = middle;
      }
      const double arc = std::abs(low - wall[k].arc) < resolution.finest / 2 ? wall[k].arc : low;
      const Vector place = point_at(wall, arc);
      const auto covers = [&](const Edge& edge) {
        return edge.spacing + edge.slope * (edge.position - place).length() < 2 * resolution.finest;
      };
      const auto& is_outlet = BodyAccess::wall(body).is_outlet;
      if (std::any_of(edges.begin(), edges.end(), covers) ||
          (is_outlet && (is_outlet(point_at(wall, low)) || is_outlet(point_at(wall, high)))))
        continue;
      edges.push_back({place, normal_at(wall, arc, resolution.finest), resolution.finest,
                       resolution.slope, wall[k].body});
    }
  }
}

}  // namespace vortlet::detail
