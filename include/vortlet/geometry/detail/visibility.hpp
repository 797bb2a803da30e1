#pragma once

// What a point near a wall can see: the facets around it, and whether they hide another point.

#include <algorithm>
#include <cmath>
#include <optional>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/geometry/detail/surface.hpp"

namespace vortlet::detail {

/// The nearest point on the second wall of a concave corner or a gap, given that on the first. It
/// is another wall if their normals differ by over 37°.
inline std::optional<WallPoint> facing_point(const Surface& surface, Vector p,
                                             const WallPoint& first, double reach) {
  std::optional<WallPoint> nearest;
  for (const Index f : surface.facets_around(p)) {
    const Facet& facet = surface.facet(f);
    if (facet.normal.dot(first.normal) > 0.8) continue;
    const double distance = (p - facet.from).dot(facet.normal);
    const double along = (p - facet.from).dot(facet.normal.left());
    if (distance <= 0 || along < 0 || along > facet.length) continue;
    if (distance < (nearest ? nearest->distance : reach * surface.spacing()))
      nearest = {distance, facet.normal, facet.arc + along, facet.body, facet.spacing_at(along)};
  }
  return nearest;
}

/// Whether all facets within `radius` spacings of p face within 47° of a `normal`. None of them
/// then face away from each other, so they hide nothing.
inline bool is_one_sided(const Surface& surface, Vector p, Vector normal, double radius) {
  const Span<const Index> around = surface.facets_around(p);
  return std::none_of(around.begin(), around.end(), [&](Index f) {
    return surface.facet(f).normal.dot(normal) < 0.68 &&
           squared_distance(surface.facet(f), p) <= std::pow(radius * surface.spacing(), 2);
  });
}

class Visibility {
 public:
  /// `radius` is in spacings, and at most Surface::close_reach.
  void look(const Surface& surface, Vector centre, double radius) {
    surface_ = &surface;
    centre_ = centre;
    const Span<const Index> around = surface.facets_around(centre);
    const double squared_radius = std::pow(radius * surface.spacing(), 2);
    facets_.resize(around.size());
    std::size_t count = 0;
    for (const Index f : around) {
      facets_[count] = f;
      count += squared_distance(surface.facet(f), centre) <= squared_radius;
    }
    facets_.resize(count);
    open_ = std::all_of(facets_.begin(), facets_.end(), [&](Index f) {
      return surface.facet(f).normal.dot(surface.facet(facets_[0]).normal) > 0.75;
    });
    // Only facets that face away from each other hide a point, and these are within 47° of one.
    hides_none_ =
        open_ || std::all_of(facets_.begin(), facets_.end(), [&](Index f) {
          return surface.facet(f).normal.dot(surface.facet(facets_[count / 2]).normal) > 0.68;
        });
  }

  [[nodiscard]] Span<const Index> facets() const { return facets_; }
  /// Whether all normals are within 41° of one. There is then only one gently curved wall, which
  /// hides no point of the fluid.
  [[nodiscard]] bool is_open() const { return open_; }
  [[nodiscard]] bool sees_all() const { return hides_none_; }
  [[nodiscard]] bool sees(Vector p) const {
    return hides_none_ || !surface_->hides(centre_, p, facets_);
  }

  [[nodiscard]] bool meets_a_wall(Vector from, Vector towards) const {
    return std::any_of(facets_.begin(), facets_.end(), [&](Index f) {
      return intersection(from, towards, surface_->facet(f).from, surface_->facet(f).to)
          .has_value();
    });
  }

 private:
  const Surface* surface_ = nullptr;
  Vector centre_;
  Buffer<Index> facets_;
  bool open_ = true, hides_none_ = true;
};

/// Whether the wall has a corner, or a bend as sharp, within close_reach of p. There it turns by
/// over 29° in half a spacing.
inline bool is_beside_corner(const Surface& surface, Vector p) {
  const double reach = Surface::close_reach * surface.spacing();
  for (const Index f : surface.facets_around(p)) {
    const Facet& facet = surface.facet(f);
    const Span<const Facet> wall = surface.wall(facet.body);
    if (squared_distance(facet, p) < reach * reach &&
        std::abs(turn_within(wall, static_cast<std::size_t>(&facet - wall.data()),
                             surface.spacing() / 2)) > 0.5)
      return true;
  }
  return false;
}

}  // namespace vortlet::detail
