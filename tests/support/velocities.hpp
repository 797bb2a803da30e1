#pragma once

// Velocities by formulas that share no code with the library.

#include <cmath>
#include <cstddef>
#include <vector>

#include "clouds.hpp"

namespace vortlet::test {

using Velocities = std::vector<Point<>>;

/// With blobs of order 2, 4 or 6, or with order 0 the singular kernel.
template <Real T>
Velocities plain_sum(const Cloud<T>& sources, const std::vector<Point<T>>& points, int order,
                     double core_radius) {
  Velocities velocities;
  for (const Point<T>& p : points) {
    long double u = 0;
    long double v = 0;
    for (std::size_t j = 0; j < sources.size(); ++j) {
      const double dx = double{p.x} - sources.x()[j];
      const double dy = double{p.y} - sources.y()[j];
      const double r2 = dx * dx + dy * dy;
      if (r2 == 0) continue;
      const double z = order > 0 ? r2 / (core_radius * core_radius) : 99;
      const double extra = order == 4 ? z : order == 6 ? 2 * z - z * z / 2 : 0;
      const double share = z < 99 ? extra * std::exp(-z) - std::expm1(-z) : 1;
      u -= sources.gamma()[j] * share * (dy / r2) / (2 * pi);
      v += sources.gamma()[j] * share * (dx / r2) / (2 * pi);
    }
    velocities.push_back({static_cast<double>(u), static_cast<double>(v)});
  }
  return velocities;
}

/// Gaussian blobs in a periodic box, as a Fourier series without the mean.
inline Velocities fourier_sum(const Cloud<>& sources, const std::vector<Point<>>& points,
                              double core_radius, Point<> period) {
  Velocities velocities(points.size());
  const int columns = static_cast<int>(2 * period.x / core_radius);
  const int rows = static_cast<int>(2 * period.y / core_radius);
  for (int m = 0; m <= columns; ++m) {
    for (int n = m == 0 ? 1 : -rows; n <= rows; ++n) {
      const Point<> k{2 * pi * m / period.x, 2 * pi * n / period.y};
      const double k2 = k.x * k.x + k.y * k.y;
      const double weight =
          2 * std::exp(-k2 * core_radius * core_radius / 4) / (k2 * period.x * period.y);
      double cosines = 0;
      double sines = 0;
      for (std::size_t j = 0; j < sources.size(); ++j) {
        cosines += sources.gamma()[j] * std::cos(k.x * sources.x()[j] + k.y * sources.y()[j]);
        sines += sources.gamma()[j] * std::sin(k.x * sources.x()[j] + k.y * sources.y()[j]);
      }
      for (std::size_t i = 0; i < points.size(); ++i) {
        const double phase = k.x * points[i].x + k.y * points[i].y;
        const double wave = weight * (std::sin(phase) * cosines - std::cos(phase) * sines);
        velocities[i].x -= k.y * wave;
        velocities[i].y += k.x * wave;
      }
    }
  }
  return velocities;
}

/// The relative L² error over the first entries of `found`.
inline double relative_error(const Velocities& found, const Velocities& exact) {
  double error = 0;
  double norm = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    error = std::hypot(error, distance(found.at(i), exact[i]));
    norm = std::hypot(norm, distance({}, exact[i]));
  }
  return error / norm;
}

template <std::move_constructible Velocity, Real T>
Velocities evaluated(Velocity&& velocity, const Cloud<T>& sources, const Cloud<T>& targets) {
  std::vector<T> u(targets.size()), v(targets.size());
  velocity.evaluate(sources, targets.x(), targets.y(), std::span(u), std::span(v));
  Velocities velocities;
  for (std::size_t i = 0; i < targets.size(); ++i) velocities.push_back({u[i], v[i]});
  return velocities;
}

/// How far two clouds are from being the same flow, seen at a fixed smoothing on [-1, 1]².
template <Real T>
double flow_difference(const Cloud<T>& found, const Cloud<>& exact) {
  const Cloud<> probes = lattice_cloud(10, 0.2);
  return relative_error(plain_sum(found, points_of(transformed<T>(probes, {1, 1})), 2, 0.15),
                        plain_sum(exact, points_of(probes), 2, 0.15));
}

}  // namespace vortlet::test
