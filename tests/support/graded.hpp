#pragma once

// A cloud whose spacing grows a hundredfold with the distance from the origin.

#include <cmath>

#include "velocities.hpp"

namespace vortlet::test {

inline constexpr double finest_spacing = 0.01;

inline double widening_spacing(Point<> p) { return finest_spacing + 0.1 * std::hypot(p.x, p.y); }

/// Rings that are a spacing apart, in no order, with circulations of both signs.
inline Cloud<> widening_cloud() {
  Cloud<> rings;
  for (double radius = finest_spacing / 2; radius < 10; radius += widening_spacing({radius, 0})) {
    const double count = std::round(2 * pi * radius / widening_spacing({radius, 0}));
    for (double k = 0; k < count; ++k)
      rings.add({radius * std::cos(2 * pi * k / count + 99 * radius),
                 radius * std::sin(2 * pi * k / count + 99 * radius)},
                0);
  }
  Cloud<> cloud;
  const Cloud<> noise = random_cloud(rings.size(), 1, 3, -0.5);
  for (std::size_t i = 0; i < rings.size(); ++i)
    cloud.add(rings.position(i * 7919 % rings.size()), noise.gamma()[i]);
  return cloud;
}

/// At the first particles, with blobs of order 6 and twice the spacing.
inline Velocities widening_sum(const Cloud<>& cloud, std::size_t count) {
  Velocities velocities(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t j = 0; j < cloud.size(); ++j) {
      const double radius =
          2 * std::sqrt(widening_spacing(cloud.position(i)) * widening_spacing(cloud.position(j)));
      const Point<> u = plain_sum(cloud_of({{cloud.x()[j], cloud.y()[j], cloud.gamma()[j]}}),
                                  {cloud.position(i)}, 6, radius)[0];
      velocities[i] = {velocities[i].x + u.x, velocities[i].y + u.y};
    }
  }
  return velocities;
}

}  // namespace vortlet::test
