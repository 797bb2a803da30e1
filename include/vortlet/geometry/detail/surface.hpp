#pragma once

// The walls of all bodies at one spacing: the distance to them, and the line of sight between them.
// Both cost O(1) near a wall, and a comparison or a look-up far from one.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/geometry/detail/edges.hpp"
#include "vortlet/geometry/detail/facet_index.hpp"
#include "vortlet/geometry/detail/placement.hpp"

namespace vortlet::detail {

/// The nearest point of a wall.
struct WallPoint {
  double distance;  ///< Negative in a solid.
  Vector normal;    ///< Into the fluid.
  double arc;
  Index body;
  double spacing;  ///< That of the wall particles there.
};

class Surface {
 public:
  /// In spacings. Nearest points are found within the first, which must hold the stencils, the
  /// shifts and the weights of regridding near a wall. is_near_wall uses the second, beyond which
  /// regridding needs no care for walls.
  static constexpr double close_reach = 4.3;
  static constexpr double far_reach = 12;

  /// Each wall is `refined` towards its own edges alone, since other bodies may move away.
  Surface(Span<const Body> bodies, double spacing, bool refined = false)
      : spacing_(spacing), refinement_(spacing) {
    Buffer<Edge> edges;
    for (Index body = 0; body < bodies.size(); ++body) {
      const auto [wall, own] = wall_of(bodies[body], body, spacing, refined);
      edges.append(own);
      facets_.append(wall);
      firsts_.push_back(facets_.size());
      if (bodies[body].is_container()) container_ = body;
    }
    refinement_ = Refinement(spacing, std::move(edges));
    index(0);
  }

  /// The walls of `start` in other places. They are looked up in `frame`, so the indices of
  /// `recent` serve until some wall has moved a spacing against that.
  Surface(const Surface& start, Span<const Placement> placements, const Placement& frame,
          const Surface& recent)
      : Surface(start) {
    if (!refinement_.empty()) refinement_ = refinement_.moved(placements);
    frame_ = frame;
    framed_ = !frame.is_identity();
    indices_ = recent.indices_;
    double drift = 0;
    for (std::size_t f = 0; f < facets_.size(); ++f) {
      Facet& facet = facets_[f];
      if (const Placement& placement = placements[facet.body]; !placement.is_identity()) {
        for (Vector* point : {&facet.from, &facet.to}) *point = placement.moved(*point);
        for (Vector* normal : {&facet.normal, &facet.from_normal, &facet.to_normal})
          *normal = placement.turned(*normal);
      }
      const Vector displacement = in_frame(facet.from) - indices_->places[f];
      drift = std::max(drift, displacement.dot(displacement));
    }
    if (drift > indices_->slack * indices_->slack)
      index(drift < 1e-12 * spacing_ * spacing_ ? 1e-3 * spacing_ : spacing_);
  }

  /// With other facets for the container, whose spacings are up to `widest` times that of the run.
  /// Beside such a wall, every reach is in its own spacings.
  Surface(const Surface& fine, Span<const Facet> container, double widest)
      : spacing_(fine.spacing_),
        widest_(widest),
        refinement_(fine.refinement_),
        container_(fine.container_) {
    for (Index body = 0; body < fine.bodies(); ++body) {
      facets_.append(body == container_ ? container : fine.wall(body));
      firsts_.push_back(facets_.size());
    }
    index(0);
  }

  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] bool has_coarse_walls() const { return widest_ > 1; }
  /// How many times a wall's `own` spacing is that of the run, or 1 if it is finer.
  [[nodiscard]] double coarseness(double own) const {
    return own > spacing_ && has_coarse_walls() ? own / spacing_ : 1;
  }
  [[nodiscard]] const Refinement& refinement() const { return refinement_; }
  [[nodiscard]] std::size_t bodies() const { return firsts_.size() - 1; }
  [[nodiscard]] Span<const Facet> wall(std::size_t body) const {
    return Span(facets_).subspan(firsts_[body], firsts_[body + 1] - firsts_[body]);
  }
  [[nodiscard]] const Facet& facet(Index f) const { return facets_[f]; }
  /// All those within close_reach of p, and some more.
  [[nodiscard]] Span<const Index> facets_around(Vector p) const {
    return indices_->close.around(in_frame(p));
  }

  /// False for most points beyond close_reach. It spares them a call to the searches below.
  [[nodiscard]] VORTLET_INLINE bool may_be_close(Vector p) const {
    return indices_->close.may_reach(in_frame(p));
  }

  /// Nothing if no wall is within `reach` spacings, which is at most close_reach.
  [[nodiscard]] VORTLET_INLINE std::optional<WallPoint> nearest_point(
      Vector p, double reach = close_reach) const {
    return may_be_close(p) ? find_nearest_point(p, reach * spacing_) : std::nullopt;
  }

  /// Whether a wall is within far_reach spacings.
  [[nodiscard]] VORTLET_INLINE bool is_near_wall(Vector p) const {
    for (const FacetRun run :
         indices_->wide.nearest_within(in_frame(p), widest_ * far_reach * spacing_)) {
      for (Index f = run.first; f < run.end; ++f) {
        const double reach = far_reach * spacing_ * coarseness(facets_[f].from_spacing);
        if (squared_distance(facets_[f], p) < reach * reach) return true;
      }
    }
    return false;
  }

  /// The body that p is in, however deep, or no_index. A ray from p crosses its wall an odd number
  /// of times, or a container's an even number.
  [[nodiscard]] Index solid_at(Vector p) const {
    const Span<const Index> strip = indices_->rows.around(in_frame(p));
    // A ray along a long, straight wall would pass all of its facets.
    if (const auto nearest = strip.size() > 256 ? nearest_point(p) : std::nullopt;
        nearest && std::abs(nearest->distance) > 1e-3 * nearest->spacing)
      return nearest->distance < 0 ? nearest->body : no_index;

    p = in_frame(p);
    // The even-odd rule, for all walls at once: in this XOR of body numbers, a wall that is crossed
    // an even number of times cancels.
    Index numbers = container_ + 1;
    for (const Index f : strip) {
      if (is_crossed_by_ray(in_frame(facets_[f].from), in_frame(facets_[f].to), p))
        numbers ^= facets_[f].body + 1;
    }
    return numbers - 1;
  }

  [[nodiscard]] bool is_solid(Vector p) const { return solid_at(p) != no_index; }

  static bool is_crossed_by_ray(Vector from, Vector to, Vector p) {
    return (from.y > p.y) != (to.y > p.y) && ((to - from).cross(p - from) > 0) == (to.y > p.y);
  }

  /// Whether the segment between two points of the fluid, at most close_reach apart, passes
  /// through a solid. A chord of a rounded wall does not count: the two facets that it crosses must
  /// face away from each other. Nor does the very tip of an edge.
  [[nodiscard]] bool hides(Vector from, Vector to) const {
    return hides(from, to, facets_around(from));
  }

  [[nodiscard]] bool hides(Vector from, Vector to, Span<const Index> facets) const {
    const Facet* first = nullptr;
    for (const Index f : facets) {
      const auto fraction = intersection(from, to, facets_[f].from, facets_[f].to);
      if (!fraction || refinement_.is_at_edge(from + *fraction * (to - from))) continue;
      if (first && first->normal.dot(facets_[f].normal) < -0.1) return true;
      first = first ? first : &facets_[f];
    }
    return false;
  }

  /// The first facet that the segment from a point of the fluid enters, however long it is.
  [[nodiscard]] VORTLET_INLINE const Facet* first_entered(Vector from, Vector to) const {
    const bool is_short = (to - from).dot(to - from) < std::pow(close_reach * spacing_, 2);
    return is_short && !may_be_close(from) ? nullptr : find_first_entered(from, to);
  }

 private:
  struct Indices {
    FacetIndex close, wide, rows;
    Buffer<Vector> places;  ///< Of the facets when they were listed.
    double slack;           ///< How far they may be from there.
  };

  [[nodiscard]] VORTLET_INLINE Vector in_frame(Vector p) const {
    return framed_ ? frame_.unmoved(p) : p;
  }

  void index(double slack) {
    Buffer<Facet> facets = facets_;
    Buffer<Vector> places;
    Buffer<double> scales;
    for (Facet& facet : facets) {
      // A point near a coarse wall may have a wider spacing than the wall has.
      if (has_coarse_walls())
        scales.push_back(
            facet.body == container_ ? std::min(1.3 * coarseness(facet.from_spacing), widest_) : 1);
      facet.to = in_frame(facet.to);
      places.push_back(facet.from = in_frame(facet.from));
    }
    const double fine = 1 / spacing_, coarse = 0.5 / spacing_;
    indices_ = std::make_shared<const Indices>(
        Indices{{facets, fine, fine, close_reach * spacing_, slack, scales},
                {facets, coarse, coarse, far_reach * spacing_, slack, scales},
                {facets, 0, coarse, 0, slack},
                std::move(places),
                slack});
  }

  [[nodiscard]] VORTLET_NOINLINE std::optional<WallPoint> find_nearest_point(Vector p,
                                                                             double reach) const {
    const Facet* nearest = nullptr;
    double least = widest_ * widest_ * reach * reach;
    for (const FacetRun run : indices_->close.nearest_within(in_frame(p), widest_ * reach)) {
      for (Index f = run.first; f < run.end; ++f) {
        const double squared = squared_distance(facets_[f], p);
        nearest = squared < least ? &facets_[f] : nearest;
        least = std::min(least, squared);
      }
    }
    if (!nearest || least >= std::pow(coarseness(nearest->from_spacing) * reach, 2))
      return std::nullopt;
    return nearest_point_on(*nearest, p);
  }

  [[nodiscard]] VORTLET_NOINLINE const Facet* find_first_entered(Vector from, Vector to) const {
    const Box bounds = Box{in_frame(from), in_frame(from)}.joined({in_frame(to), in_frame(to)});
    if (facets_.empty() || bounds.squared_gap(indices_->close.box()) > 0) return nullptr;
    const double length = (to - from).length();
    if (length < close_reach * spacing_ &&
        indices_->close.nearest_within(in_frame(from), length).empty())
      return nullptr;
    // Look around points of the segment that are close_reach apart. A segment of over 1e4 such
    // parts, which no step has, may miss a facet.
    const double legs = std::min(std::ceil(length / (close_reach * spacing_)), 1e4);
    const Facet* first = nullptr;
    double earliest = 2;
    for (double leg = 0; leg < legs; ++leg) {
      for (const Index f : facets_around(from + leg / legs * (to - from))) {
        const double fraction = intersection(from, to, facets_[f].from, facets_[f].to).value_or(2);
        if (fraction >= earliest || (to - from).dot(facets_[f].normal) >= 0) continue;
        earliest = fraction;
        first = &facets_[f];
      }
    }
    return first;
  }

  [[nodiscard]] WallPoint nearest_point_on(const Facet& facet, Vector p) const {
    const double along = (p - facet.from).dot(facet.normal.left());
    if (along > 0 && along < facet.length) {
      const Vector normal =
          facet.from_normal + along / facet.length * (facet.to_normal - facet.from_normal);
      return {(p - facet.from).dot(facet.normal), normal.unit(), facet.arc + along, facet.body,
              facet.spacing_at(along)};
    }
    // The nearest point is a vertex. Only the fluid can be nearest to a convex one.
    const Span<const Facet> own = wall(facet.body);
    const Facet& after = along <= 0 ? facet : &facet == &own.back() ? own.front() : *(&facet + 1);
    const Vector offset = p - after.from;
    const Vector bisector = after.normal.turned(-after.turn / 2);
    const double side = std::abs(after.turn) > 1   ? std::copysign(1.0, after.turn)
                        : offset.dot(bisector) < 0 ? -1
                                                   : 1;
    const bool has_direction =
        offset.length() > 1e-3 * after.from_spacing && std::abs(after.turn) > 0.2;
    return {side * offset.length(), has_direction ? side * offset.unit() : bisector, after.arc,
            facet.body, after.from_spacing};
  }

  double spacing_, widest_ = 1;
  Refinement refinement_;
  Index container_ = no_index;
  Buffer<Facet> facets_;
  Buffer<std::size_t> firsts_ = {0};  // Of each body's facets, then the end.
  std::shared_ptr<const Indices> indices_;
  Placement frame_;
  bool framed_ = false;
};

}  // namespace vortlet::detail
