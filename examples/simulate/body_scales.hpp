#pragma once

// The length of a body, and the point that its moment is taken about.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iomanip>
#include <numbers>
#include <span>
#include <sstream>
#include <vector>

#include "vortlet/vortlet.hpp"

namespace examples {

/// None of it depends on where the body lies, or on how it is turned.
class BodyScales {
  using Vector = vortlet::detail::Vector;

 public:
  /// The longer side of the narrowest rectangle around it, or the chord of an airfoil.
  double length;
  double width;
  double perimeter;
  /// A pivot that was given, the quarter chord of an airfoil, or else the centroid.
  vortlet::Point<> centre;

  explicit BodyScales(const vortlet::Body& body)
      : perimeter(vortlet::detail::perimeter_of(body.outline())), centre(body.pivot()) {
    sample(body.outline());
    const Vector across = narrowest_direction(), centroid = body.outline().centroid();
    width = extent(across);
    length = extent(across.left());
    const Vector tail = farthest_from(centroid), nose = farthest_from(tail);
    // The centroid of an airfoil lies at about 0.42 of its chord, and that of a plate at 0.5.
    const double chord = (tail - nose).length();
    if (width < 0.4 * length && (centroid - nose).dot(tail - nose) < 0.47 * chord * chord &&
        is_round(nose, tail)) {
      length = chord;
      if (Vector(centre) == centroid) centre = nose + 0.25 * (tail - nose);
    }
    length = to_four_digits(length);
  }

  [[nodiscard]] Vector farthest_along(Vector direction) const {
    return *std::max_element(points_.begin(), points_.end(), [&](Vector a, Vector b) {
      return a.dot(direction) < b.dot(direction);
    });
  }

  /// The gap to another body, or `most` if that is less.
  [[nodiscard]] double gap_to(const BodyScales& other, double most) const {
    if ((points_[0] - other.points_[0]).length() > (perimeter + other.perimeter) / 2 + most)
      return most;
    double least = most * most;
    const auto stride = [](const BodyScales& body) { return 1 + body.points_.size() / 512; };
    for (std::size_t i = 0; i < points_.size(); i += stride(*this)) {
      for (std::size_t j = 0; j < other.points_.size(); j += stride(other))
        least = std::min(least, (points_[i] - other.points_[j]).dot(points_[i] - other.points_[j]));
    }
    return std::sqrt(least);
  }

 private:
  /// The chord of an airfoil file may measure 1.00002 where 1 is meant.
  static double to_four_digits(double value) {
    std::stringstream text;
    text << std::setprecision(4) << value;
    text >> value;
    return value;
  }

  void sample(const vortlet::Outline& outline) {
    const std::span<const vortlet::Outline::Node> nodes = outline.nodes();
    const auto knot = [&](std::size_t k) {
      const auto& [position, arriving, leaving] = nodes[k % nodes.size()];
      return vortlet::detail::Knot{position, arriving, leaving};
    };
    const std::size_t parts = 1 + 1024 / nodes.size();
    for (std::size_t k = 0; k < parts * nodes.size(); ++k) {
      points_.push_back(between(knot(k / parts), knot(k / parts + 1),
                                static_cast<double>(k % parts) / static_cast<double>(parts)));
    }
  }

  [[nodiscard]] double extent(Vector direction) const {
    return (farthest_along(direction) - farthest_along(-1 * direction)).dot(direction);
  }

  /// Each pass scans the two intervals beside the best angle of the one before.
  [[nodiscard]] Vector narrowest_direction() const {
    const auto direction = [](double angle) { return Vector(1, 0).turned(angle); };
    double best = 0, least = extent(direction(0)), interval = std::numbers::pi / 180;
    for (const int count : {90, 10, 10, 10, 10}) {
      const double middle = best;
      for (int k = -count; k <= count; ++k) {
        const double angle = middle + k * interval, found = extent(direction(angle));
        if (found < least) best = angle;
        least = std::min(least, found);
      }
      interval /= 10;
    }
    return direction(best);
  }

  /// Whether the outline curves back from there. A corner of a blunt base has the other beside it.
  [[nodiscard]] bool is_round(Vector nose, Vector tail) const {
    return std::all_of(points_.begin(), points_.end(), [&](Vector p) {
      const double away = (p - nose).length();
      return away < 0.6 * width || (p - tail).length() < (nose - tail).length() - 0.25 * away;
    });
  }

  [[nodiscard]] Vector farthest_from(Vector p) const {
    return *std::max_element(points_.begin(), points_.end(), [&](Vector a, Vector b) {
      return (a - p).length() < (b - p).length();
    });
  }

  std::vector<Vector> points_;
};

/// Of all but a container, which is the last body.
inline std::vector<BodyScales> scales_of(std::span<const vortlet::Body> bodies) {
  std::vector<BodyScales> all;
  for (const vortlet::Body& body : bodies) {
    if (!body.is_container()) all.emplace_back(body);
  }
  return all;
}

/// The index of the longest body. Of equal ones, it is the first.
inline std::size_t longest(std::span<const BodyScales> bodies) {
  std::size_t best = 0;
  for (std::size_t k = 1; k < bodies.size(); ++k)
    best = bodies[k].length > bodies[best].length ? k : best;
  return best;
}

}  // namespace examples
