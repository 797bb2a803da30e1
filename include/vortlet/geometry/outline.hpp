#pragma once

// Closed curves: the shapes of bodies.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/geometry/detail/area.hpp"
#include "vortlet/geometry/detail/crossing.hpp"
#include "vortlet/geometry/detail/smoothing.hpp"

namespace vortlet {

namespace detail {
struct OutlineAccess;
}  // namespace detail

/// Angles are in radians, anticlockwise: 10 * degrees.
inline constexpr double degrees = std::numbers::pi / 180;

/// A closed curve that does not cross itself, made of cubic arcs.
class Outline {
 public:
  /// A point that the curve goes through, and its directions there. They differ at a corner.
  struct Node {
    Point<> position, arriving, leaving;
    friend bool operator==(const Node&, const Node&) = default;
  };

  /// Through the points, in either sense. It is smooth where they are, and keeps their corners.
  /// Repeated points are dropped, and the last is joined to the first.
  explicit Outline(std::span<const Point<>> points) : Outline(smoothed(points)) { guessed_ = true; }

  /// The same with straight sides, and a corner at every point.
  [[nodiscard]] static Outline polygon(std::span<const Point<>> points) {
    const detail::Buffer<detail::Vector> corners = in_order(points);
    std::vector<Node> nodes;
    for (std::size_t k = 0, count = corners.size(); k < count; ++k) {
      nodes.push_back({corners[k], (corners[k] - corners[(k + count - 1) % count]).unit(),
                       (corners[(k + 1) % count] - corners[k]).unit()});
    }
    return Outline(std::move(nodes));
  }

  /// For curves whose directions are known. The nodes must run anticlockwise.
  explicit Outline(std::vector<Node> nodes) : nodes_(std::move(nodes)) {
    detail::Buffer<detail::Vector> corners;
    for (Node& node : nodes_) {
      corners.push_back(node.position);
      for (const detail::Vector direction : {node.arriving, node.leaving})
        detail::require("the length of a direction", direction.length(),
                        std::abs(direction.length() - 1) < 1e-6, "1");
    }
    if (checked_area(corners) < 0)
      throw ParameterError("the nodes of an outline must run anticlockwise");
  }

  [[nodiscard]] std::span<const Node> nodes() const { return nodes_; }

  [[nodiscard]] double area() const { return moments().size; }
  [[nodiscard]] Point<> centroid() const { return moments().centroid; }

  [[nodiscard]] Outline moved(Point<> by) const { return mapped(1, 0, by); }
  /// About the origin.
  [[nodiscard]] Outline rotated(double angle) const { return mapped(1, angle, {}); }
  /// About the origin.
  [[nodiscard]] Outline scaled(double factor) const {
    detail::require_positive("the scale", factor);
    return mapped(factor, 0, {});
  }

  friend bool operator==(const Outline& a, const Outline& b) { return a.nodes_ == b.nodes_; }

 private:
  friend detail::OutlineAccess;

  /// Where a curve that was guessed from points is farthest from their polygon, if that is by over
  /// 1% of its size. The points may then have been meant as corners.
  [[nodiscard]] std::optional<Point<>> doubtful_place() const {
    if (!guessed_) return std::nullopt;
    detail::Buffer<detail::Vector> points;
    for (const Node& node : nodes_) points.push_back(node.position);
    std::optional<Point<>> place;
    double widest = detail::doubtful_bulge(points);
    for (std::size_t k = 0; k < nodes_.size(); ++k) {
      const double bulge = detail::bulge(knot(k), knot(k + 1));
      if (bulge > widest) place = detail::between(knot(k), knot(k + 1), 0.5);
      widest = std::max(widest, bulge);
    }
    return place;
  }

  [[nodiscard]] detail::Knot knot(std::size_t k) const {
    const auto& [position, arriving, leaving] = nodes_[k % nodes_.size()];
    return {position, arriving, leaving};
  }

  [[nodiscard]] detail::Area moments() const {
    const std::size_t parts = 1 + 8192 / nodes_.size();
    detail::Buffer<detail::Vector> corners;
    for (std::size_t k = 0; k < parts * nodes_.size(); ++k)
      corners.push_back(
          detail::between(knot(k / parts), knot(k / parts + 1),
                          static_cast<double>(k % parts) / static_cast<double>(parts)));
    return detail::Area::within(corners);
  }

  /// Signed: it is negative for a polygon that runs clockwise.
  static double checked_area(detail::Span<const detail::Vector> corners) {
    if (corners.size() < 3)
      throw ParameterError(
          detail::message("an outline needs 3 points that differ, but has ", corners.size()));
    double area = 0;
    double extent = 0;
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const detail::Vector p = corners[k];
      if (!detail::is_within(p.x, 1e100) || !detail::is_within(p.y, 1e100))
        throw ParameterError(detail::message("an outline has the point (", p.x, ", ", p.y,
                                             "), but it must be finite"));
    }
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const detail::Vector from = corners[k] - corners[0],
                           to = corners[(k + 1) % corners.size()] - corners[0];
      if (from == to)
        throw ParameterError("an outline has two nodes at " + detail::describe(corners[k]));
      area += from.cross(to) / 2;
      extent = std::max(extent, from.dot(from));
    }
    if (const auto crossing = detail::self_crossing(corners))
      throw ParameterError("an outline crosses itself at " + detail::describe(crossing->place));
    if (std::abs(area) <= std::max(1e-9 * extent, 1e-200))
      throw ParameterError("the outline through " + detail::describe(corners[0]) +
                           " has no area: give a plate some thickness");
    return area;
  }

  /// Anticlockwise, and without repeated points.
  static detail::Buffer<detail::Vector> in_order(std::span<const Point<>> given) {
    // A closing point that was computed differs from the first by rounding.
    double extent = 0;
    for (const detail::Vector p : given) extent = std::max(extent, (p - given[0]).length());
    const auto same = [&](detail::Vector a, detail::Vector b) {
      return (a - b).length() <= std::min(1e-9 * extent, 1e90);
    };
    detail::Buffer<detail::Vector> points;
    for (const detail::Vector p : given) {
      if (points.empty() || !same(p, points.back())) points.push_back(p);
    }
    while (points.size() > 1 && same(points.back(), points[0])) points.resize(points.size() - 1);
    if (checked_area(points) < 0) std::reverse(points.begin(), points.end());
    // The same points give the same outline, wherever their list starts.
    const auto rightmost =
        std::max_element(points.begin(), points.end(), [](detail::Vector a, detail::Vector b) {
          return std::pair(a.x, a.y) < std::pair(b.x, b.y);
        });
    std::rotate(points.begin(), rightmost, points.end());
    return points;
  }

  static std::vector<Node> smoothed(std::span<const Point<>> given) {
    const detail::Buffer<detail::Vector> points = in_order(given);
    std::vector<Node> nodes;
    for (const detail::Knot& knot : detail::Smoothing(points).knots())
      nodes.push_back({knot.position, knot.arriving, knot.leaving});
    return nodes;
  }

  [[nodiscard]] Outline mapped(double factor, double angle, detail::Vector shift) const {
    detail::require("the angle", angle, true, "in radians");
    std::vector<Node> nodes;
    for (const auto& [position, arriving, leaving] : nodes_) {
      nodes.push_back({factor * detail::Vector(position).turned(angle) + shift,
                       detail::Vector(arriving).turned(angle),
                       detail::Vector(leaving).turned(angle)});
    }
    Outline result(std::move(nodes));
    result.guessed_ = guessed_;
    return result;
  }

  std::vector<Node> nodes_;
  bool guessed_ = false;
};

struct detail::OutlineAccess {
  static std::optional<Point<>> doubtful_place(const Outline& outline) {
    return outline.doubtful_place();
  }
};

}  // namespace vortlet
