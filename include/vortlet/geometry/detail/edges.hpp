#pragma once

// Finds the edges of a wall, and the spacing that each needs. A convex wall is resolved where it
// turns by little within one spacing. A bend gets the spacing at which that holds. No spacing does
// for a corner, so there is a least one, which is the smaller the sharper the corner is. In a
// concave corner the fluid is almost at rest, and needs none.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/sorting.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/settings/geometry.hpp"
#include "vortlet/geometry/detail/facets.hpp"
#include "vortlet/geometry/detail/refinement.hpp"
#include "vortlet/geometry/detail/sites.hpp"

namespace vortlet::detail {

/// In radians a spacing. So a circle is resolved if its radius is at least 2.5 spacings.
inline constexpr double resolved_turn = 0.4;

/// By how much the wall turns in one `spacing` around the start of facet k. The weight is a hat
/// function, so this is continuous in the spacing, and greatest on a corner.
inline double turn_within(Span<const Facet> wall, std::size_t k, double spacing) {
  double turn = 0;
  for_each_facet_near(wall, k, spacing, [&](const Facet& facet, double offset) {
    turn += facet.turn * (1 - std::abs(offset) / spacing);
  });
  return turn;
}

/// How finely the edges of one body are resolved.
struct EdgeResolution {
  double finest;  ///< The spacing at the edge of a plate.
  double slope;

  /// With L the length of wall to each corner, an edge leaves an error in the force of about
  /// finest/L, and the slope one of about slope² h/L. So both shrink with h/L.
  /// The factors and the limits are fitted to the plates of docs/validation.md.
  static EdgeResolution of(Span<const Facet> wall, double spacing) {
    const auto corners = static_cast<double>(sharp_places(wall).size());
    const double resolution = spacing * std::max(corners, 2.0) / perimeter_of(wall);
    return {spacing * std::clamp(3.5 * resolution, 1.0 / 32, 1.0 / 8),
            std::clamp(1.2 * std::sqrt(resolution), 0.1, 0.25)};
  }
};

/// The widest spacing that resolves the wall at the start of facet k.
inline double needed_spacing(Span<const Facet> wall, std::size_t k, double spacing, double finest) {
  const double turn = turn_within(wall, k, spacing);
  if (turn <= resolved_turn) return spacing;
  const double sharpness =
      std::min((turn - resolved_turn) / (std::numbers::pi / 2 - resolved_turn), 1.0);
  double low = spacing * std::pow(finest / spacing, sharpness), high = spacing;
  for (int bisection = 0; bisection < 12; ++bisection) {
    const double middle = std::sqrt(low * high);
    (turn_within(wall, k, middle) > resolved_turn ? high : low) = middle;
  }
  return low;
}

inline Buffer<Edge> edges_of(Span<const Facet> wall, double spacing, EdgeResolution resolution) {
  // An edge counts if it needs less than this share of the spacing that it would have anyway.
  constexpr double worthwhile = 0.8;
  struct Candidate {
    std::size_t facet;
    double spacing, turn;
  };
  Buffer<Candidate> candidates, unsorted;
  for (std::size_t k = 0; k < wall.size(); ++k) {
    const double needed = needed_spacing(wall, k, spacing, resolution.finest);
    if (needed < worthwhile * spacing)
      candidates.push_back({k, needed, turn_within(wall, k, needed)});
  }
  merge_sort(candidates, unsorted, [](const Candidate& a, const Candidate& b) {
    return a.spacing != b.spacing ? a.spacing < b.spacing : a.turn > b.turn;
  });
  Buffer<Edge> edges;
  for (const auto& [k, needed, turn] : candidates) {
    const auto covers = [&, own = needed, p = wall[k].from](const Edge& edge) {
      return own >= worthwhile * (edge.spacing + edge.slope * (edge.position - p).length());
    };
    if (std::any_of(edges.begin(), edges.end(), covers)) continue;
    // The two corners of a blunt edge make one between them.
    double weight = 0, moment = 0;
    for_each_facet_near(wall, k, 0.6 * needed, [&](const Facet& facet, double offset) {
      weight += std::abs(facet.turn);
      moment += std::abs(facet.turn) * offset;
    });
    const double arc = wall[k].arc + (weight > 0 ? moment / weight : 0);
    edges.push_back({point_at(wall, arc), normal_at(wall, arc, needed), needed, resolution.slope,
                     wall[k].body});
  }
  return edges;
}

class WallVelocity;
struct WallVelocitySetup;

/// The functions of walls/detail/wall_velocity/, which a body with a wall velocity points to.
struct WallVelocityMethods {
  const WallVelocity* (*make)(const WallVelocitySetup&);
  void (*add_edges)(const Body&, Span<const Facet>, EdgeResolution, Buffer<Edge>&);
  SharedGeometry (*coarsen_walls)(const Geometry&, double growth);
};

struct Wall {
  Buffer<Facet> facets;
  Buffer<Edge> edges;
};

/// A body with no edges has the same facets whether it is `refined` or not.
inline Wall wall_of(const Body& body, Index number, double spacing, bool refined) {
  const Refinement none(spacing);
  const Buffer<Facet> plain = facets_of(body, number, spacing, spacing, none);
  if (!refined) return {plain, {}};
  const EdgeResolution resolution = EdgeResolution::of(plain, spacing);
  Buffer<Edge> edges =
      edges_of(facets_of(body, number, spacing, resolution.finest, none), spacing, resolution);
  if (const WallVelocityMethods* const methods = BodyAccess::wall(body).methods)
    methods->add_edges(body, plain, resolution, edges);
  if (edges.empty()) return {plain, {}};
  return {facets_of(body, number, spacing, resolution.finest, Refinement(spacing, edges)), edges};
}

}  // namespace vortlet::detail
