#pragma once

// Clouds of about N particles in the unit disc, with the spacing √(π/N).

#include <cmath>
#include <cstddef>
#include <numbers>
#include <random>

#include "vortlet/particles/access.hpp"

namespace suite {

inline double spacing_for(std::size_t size) {
  return std::sqrt(std::numbers::pi / static_cast<double>(size));
}

/// A square lattice with each coordinate moved by up to 0.3 h, carrying a broad vortex. With more
/// than one part, only every so-many-th row.
template <vortlet::Real T = double>
vortlet::Cloud<T> jittered_cloud(std::size_t size, int part = 0, int parts = 1) {
  const double h = spacing_for(size);
  const int reach = static_cast<int>(1 / h);
  vortlet::Cloud<T> cloud;
  for (int row = part - reach; row <= reach; row += parts) {
    std::mt19937 random(static_cast<unsigned>(row + reach));
    std::uniform_real_distribution<double> jitter(-0.3, 0.3);
    for (int column = -reach; column <= reach; ++column) {
      const double radius = std::hypot(row * h, column * h);
      if (radius >= 1) continue;
      const vortlet::Point<> p{(column + jitter(random)) * h, (row + jitter(random)) * h};
      cloud.add(vortlet::detail::narrow<T>(p),
                static_cast<T>(h * h * std::exp(-4 * radius * radius)));
    }
  }
  return cloud;
}

/// Uniformly random, with circulations of both signs.
template <vortlet::Real T = double>
vortlet::Cloud<T> random_cloud(std::size_t size) {
  std::mt19937 random(1);
  std::uniform_real_distribution<T> uniform(-1, 1);
  vortlet::Cloud<T> cloud;
  while (cloud.size() < size) {
    const vortlet::Point<T> p{uniform(random), uniform(random)};
    if (p.x * p.x + p.y * p.y < 1) cloud.add(p, uniform(random));
  }
  return cloud;
}

/// The jittered cloud after a Navier-Stokes run in which its centre turned about once.
const vortlet::Cloud<>& sheared_cloud(std::size_t size);

}  // namespace suite
