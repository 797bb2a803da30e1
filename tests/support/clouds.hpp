#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <random>
#include <vector>

#include "vortlet/particles/access.hpp"

namespace vortlet::test {

inline constexpr double pi = std::numbers::pi;

template <Real T = double>
Cloud<T> cloud_of(std::initializer_list<std::array<double, 3>> particles) {
  Cloud<T> cloud;
  for (const auto& [x, y, gamma] : particles)
    cloud.add(detail::narrow<T>({x, y}), static_cast<T>(gamma));
  return cloud;
}

/// Uniform in a square about the origin, with circulations from `least_gamma` to 1.
inline Cloud<> random_cloud(std::size_t size, double side, unsigned seed,
                            double least_gamma = 0.5) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> coordinate(-side / 2, side / 2), gamma(least_gamma, 1);
  Cloud<> cloud;
  while (cloud.size() < size) {
    const Point<> position{coordinate(random), coordinate(random)};
    cloud.add(position, gamma(random));
  }
  return cloud;
}

/// A square lattice about the origin with unit circulations, each row shifted by `shear` spacings
/// against the last, and each coordinate moved by up to `jitter` spacings.
inline Cloud<> lattice_cloud(int side, double spacing, double shear = 0, double jitter = 0) {
  const Cloud<> noise =
      random_cloud(static_cast<std::size_t>(side) * static_cast<std::size_t>(side), 2, 7);
  Cloud<> cloud;
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      const double y = row - (side - 1) / 2.0;
      const double x = column - (side - 1) / 2.0 + shear * y;
      const Point<> offset = noise.position(cloud.size());
      cloud.add({spacing * (x + jitter * offset.x), spacing * (y + jitter * offset.y)}, 1);
    }
  }
  return cloud;
}

/// The cloud with its lengths times `scale` and then moved, and its circulations times `gain`.
template <Real T = double>
Cloud<T> transformed(const Cloud<>& cloud, Point<> scale, Point<> shift = {}, double gain = 1) {
  Cloud<T> result;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    result.add(
        detail::narrow<T>({scale.x * cloud.x()[i] + shift.x, scale.y * cloud.y()[i] + shift.y}),
        static_cast<T>(gain * cloud.gamma()[i]));
  }
  return result;
}

inline Cloud<> hexagonal_cloud(int side, double spacing) {
  return transformed(lattice_cloud(side, spacing, 0.5), {1, std::numbers::sqrt3 / 2});
}

inline Cloud<> joined(Cloud<> first, const Cloud<>& second) {
  detail::append(first, second);
  return first;
}

/// A Gaussian vortex on a jittered lattice.
inline Cloud<> gaussian_vortex(double spacing, double radius, double circulation,
                               Point<> centre = {}, double jitter = 0.2) {
  const Cloud<> sites = lattice_cloud(static_cast<int>(7 * radius / spacing), spacing, 0, jitter);
  Cloud<> cloud;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const auto [x, y] = sites.position(i);
    const double z = (x * x + y * y) / (radius * radius);
    const double gamma = circulation * std::exp(-z) * spacing * spacing / (pi * radius * radius);
    if (z < 12) cloud.add({x + centre.x, y + centre.y}, gamma);
  }
  return cloud;
}

template <Real T>
std::vector<Point<T>> points_of(const Cloud<T>& cloud) {
  std::vector<Point<T>> points;
  for (std::size_t i = 0; i < cloud.size(); ++i) points.push_back(cloud.position(i));
  return points;
}

template <Real T>
double strength_of(const Cloud<T>& cloud) {
  double total = 0;
  for (const T gamma : cloud.gamma()) total += std::abs(gamma);
  return total;
}

/// The distance between the nearest images of two points; a period of 0 is the plane.
inline Point<> separation(Point<> from, Point<> to, Point<> period = {}) {
  const Point<> d{to.x - from.x, to.y - from.y};
  return period.x > 0 ? Point<>{std::remainder(d.x, period.x), std::remainder(d.y, period.y)} : d;
}

inline double distance(Point<> a, Point<> b, Point<> period = {}) {
  const Point<> d = separation(a, b, period);
  return std::hypot(d.x, d.y);
}

/// The least distance from a particle at index `first` or later to any other.
inline double least_distance(const Cloud<>& cloud, std::size_t first, Point<> period = {}) {
  double least = 1e300;
  for (std::size_t i = first; i < cloud.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j)
      least = std::min(least, distance(cloud.position(i), cloud.position(j), period));
  }
  return least;
}

}  // namespace vortlet::test
