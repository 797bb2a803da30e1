#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/clouds.hpp"
#include "vortlet/geometry/detail/surface.hpp"
#include "vortlet/geometry/shapes.hpp"

namespace vortlet::test {

using Points = std::vector<Point<>>;

inline Points ellipse_points(int count, double a, double b) {
  Points points;
  for (int k = 0; k < count; ++k)
    points.push_back({a * std::cos(2 * pi * k / count), b * std::sin(2 * pi * k / count)});
  return points;
}

/// NACA 0012 from the trailing edge over the top and back. The classic formula leaves it `blunt`.
inline Points airfoil_points(int per_side, bool blunt = false) {
  Points points;
  for (int k = 0; k <= 2 * per_side; ++k) {
    const double x = (1 + std::cos(pi * k / per_side)) / 2;
    const double half =
        0.6 * (0.2969 * std::sqrt(x) - 0.126 * x - 0.3516 * x * x + 0.2843 * std::pow(x, 3) -
               (blunt ? 0.1015 : 0.1036) * std::pow(x, 4));
    points.push_back({x, k <= per_side ? half : -half});
  }
  return points;
}

/// Joukowski's airfoil, whose trailing edge is a cusp.
inline Points cusp_points() {
  Points points;
  for (const auto [x, y] : ellipse_points(120, 1.1, 1.1)) {
    const double squared = (x - 0.1) * (x - 0.1) + y * y;
    points.push_back({(x - 0.1) * (1 + 1 / squared) / 4, y * (1 - 1 / squared) / 4});
  }
  return points;
}

inline Points concave_points() {
  return {{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0}, {0, 0}, {0, 0.5}, {-0.5, 0.5}};
}

/// The farthest that any of the points is from the outline, up to 0.004.
inline double farthest_from(const Outline& outline, const Points& points) {
  const detail::Surface surface(std::vector{Body(outline)}, 1e-3);
  double farthest = 0;
  for (const Point<> p : points) {
    const auto nearest_point = surface.nearest_point(p);
    farthest = std::max(farthest, nearest_point ? std::abs(nearest_point->distance) : 0.004);
  }
  return farthest;
}

}  // namespace vortlet::test
