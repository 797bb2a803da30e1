#pragma once

// The cloud of the benchmarks in three dimensions.

#include <cmath>
#include <cstddef>
#include <random>

#include "vortlet/space.hpp"

namespace suite {

/// About `size` points of a cubic lattice of spacing 1, with each coordinate moved by up to 1/4.
inline vortlet::Cloud3<> jittered_cube(std::size_t size) {
  const auto side = static_cast<int>(std::lround(std::cbrt(static_cast<double>(size))));
  std::mt19937 random(1);
  std::uniform_real_distribution<> shift(-0.25, 0.25);
  vortlet::Cloud3<> cloud;
  for (int z = 0; z < side; ++z) {
    for (int y = 0; y < side; ++y) {
      for (int x = 0; x < side; ++x)
        cloud.add({x + shift(random), y + shift(random), z + shift(random)}, {1, 1, 1});
    }
  }
  return cloud;
}

}  // namespace suite
