#pragma once

// The walls of all bodies at one spacing: the distance to them, and the line of sight between them.
// Both cost O(1) near a wall, and a comparison or a look-up far from one.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "vortlet/geometry/detail/facet_index.hpp"

namespace vortlet::detail {

/// The nearest point of a wall.
struct Contact {
  double distance;  ///< Negative in a solid.
  Vector normal;    ///< Into the fluid.
  double arc;
  Index body;
};

class Surface {
 public:
  /// In spacings: contacts are found this far from a wall, and this far by `is_within`.
  static constexpr double close_reach = 4.3;
  static constexpr double far_reach = 12;

  Surface(std::span<const Body> bodies, double spacing) : spacing_(spacing) {
    for (Index body = 0; body < bodies.size(); ++body) {
      const std::vector<Facet> wall = facets_of(bodies[body], body, spacing);
      facets_.insert(facets_.end(), wall.begin(), wall.end());
      firsts_.push_back(facets_.size());
      contained_ = contained_ || bodies[body].is_container();
    }
    close_ = {facets_, 1 / spacing, 1 / spacing, close_reach * spacing};
    far_ = {facets_, 0.5 / spacing, 0.5 / spacing, far_reach * spacing};
    rows_ = {facets_, 0, 0.5 / spacing, 0};
  }

  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] std::size_t bodies() const { return firsts_.size() - 1; }
  [[nodiscard]] std::span<const Facet> wall(std::size_t body) const {
    return std::span(facets_).subspan(firsts_[body], firsts_[body + 1] - firsts_[body]);
  }
  [[nodiscard]] const Facet& facet(Index f) const { return facets_[f]; }
  /// All those within close_reach of p, and some more.
  [[nodiscard]] std::span<const Index> facets_around(Vector p) const { return close_.around(p); }

  /// Nothing if no wall is within `reach` spacings, which is at most close_reach.
  [[nodiscard]] std::optional<Contact> contact(Vector p, double reach = close_reach) const {
    const Facet* nearest = nullptr;
    double least = std::pow(reach * spacing_, 2);
    for (const Index f : close_.around(p)) {
      const double squared = squared_distance(facets_[f], p);
      if (squared >= least) continue;
      least = squared;
      nearest = &facets_[f];
    }
    return nearest ? std::optional(contact_with(*nearest, p)) : std::nullopt;
  }

  /// Whether a wall is within far_reach spacings.
  [[nodiscard]] bool is_within(Vector p) const {
    const std::span<const Index> around = far_.around(p);
    return std::any_of(around.begin(), around.end(), [&](Index f) {
      return squared_distance(facets_[f], p) < std::pow(far_reach * spacing_, 2);
    });
  }

  /// Whether p is in a solid, however deep: a ray along x then crosses an odd number of walls.
  [[nodiscard]] bool is_solid(Vector p) const {
    bool solid = contained_;
    for (const Index f : rows_.around(p)) solid ^= is_crossed_by_ray(facets_[f], p);
    return solid;
  }

  static double squared_distance(const Facet& facet, Vector p) {
    const Vector offset = p - facet.from;
    const double along = offset.dot(facet.normal.left());
    const double beyond = along - std::clamp(along, 0.0, facet.length);
    return beyond * beyond + std::pow(offset.dot(facet.normal), 2);
  }

  static bool is_crossed_by_ray(const Facet& facet, Vector p) {
    return (facet.from.y > p.y) != (facet.to.y > p.y) &&
           ((facet.to - facet.from).cross(p - facet.from) > 0) == (facet.to.y > p.y);
  }

  /// Whether the straight way between two points of the fluid, at most close_reach apart, passes
  /// through a solid. A chord of a rounded wall does not count: the faces must look apart.
  [[nodiscard]] bool hides(Vector from, Vector to) const {
    return hides(from, to, close_.around(from));
  }

  [[nodiscard]] bool hides(Vector from, Vector to, std::span<const Index> facets) const {
    const Facet* first = nullptr;
    for (const Index f : facets) {
      if (!meeting(from, to, facets_[f].from, facets_[f].to)) continue;
      if (first && first->normal.dot(facets_[f].normal) < -0.1) return true;
      first = first ? first : &facets_[f];
    }
    return false;
  }

  /// The first facet that the straight way from a point of the fluid enters, however long it is.
  [[nodiscard]] const Facet* first_entered(Vector from, Vector to) const {
    const Box way = Box{from, from}.joined({to, to});
    if (facets_.empty() || way.squared_gap(close_.box()) > 0) return nullptr;
    // Each point of the way is within close_reach of a stop. No step is this long.
    const double legs = std::min(std::ceil((to - from).length() / (close_reach * spacing_)), 1e4);
    const Facet* first = nullptr;
    double earliest = 2;
    for (double leg = 0; leg < legs; ++leg) {
      for (const Index f : close_.around(from + leg / legs * (to - from))) {
        const double fraction = meeting(from, to, facets_[f].from, facets_[f].to).value_or(2);
        if (fraction >= earliest || (to - from).dot(facets_[f].normal) >= 0) continue;
        earliest = fraction;
        first = &facets_[f];
      }
    }
    return first;
  }

 private:
  [[nodiscard]] Contact contact_with(const Facet& facet, Vector p) const {
    const double along = (p - facet.from).dot(facet.normal.left());
    if (along > 0 && along < facet.length) {
      const Vector normal =
          facet.from_normal + along / facet.length * (facet.to_normal - facet.from_normal);
      return {(p - facet.from).dot(facet.normal), normal.unit(), facet.arc + along, facet.body};
    }
    // The nearest point is a vertex. Only the fluid can be nearest to a convex one.
    const std::span<const Facet> own = wall(facet.body);
    const Facet& after = along <= 0 ? facet : &facet == &own.back() ? own.front() : *(&facet + 1);
    const Vector offset = p - after.from;
    const Vector bisector = after.normal.turned(-after.turn / 2);
    const double side = std::abs(after.turn) > 1   ? std::copysign(1.0, after.turn)
                        : offset.dot(bisector) < 0 ? -1
                                                   : 1;
    const bool has_direction = offset.length() > 1e-3 * spacing_ && std::abs(after.turn) > 0.2;
    return {side * offset.length(), has_direction ? side * offset.unit() : bisector, after.arc,
            facet.body};
  }

  double spacing_;
  bool contained_ = false;
  std::vector<Facet> facets_;
  std::vector<std::size_t> firsts_ = {0};  // Of each body's facets, then the end.
  FacetIndex close_, far_, rows_;
};

}  // namespace vortlet::detail
