#pragma once

// The distance from the nearest wall, for points that are many spacings from it. It is taken to
// every fourth site, by a nearest-neighbour search in a tree of boxes.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/velocity/detail/fmm/tree.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

#define VORTLET_SIMD_FILE "vortlet/walls/detail/layout/wall_distance.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

class WallDistance {
 public:
  explicit WallDistance(const WallLayout& layout) : WallDistance(samples_of(layout)) {}
  explicit WallDistance(const Buffer<Point<>>& samples) {
    tree_.build(
        samples.size(), [&](std::size_t k) { return samples[k]; }, leaf_size);
  }

  static Buffer<Point<>> samples_of(const WallLayout& layout) {
    Buffer<Point<>> samples;
    for (std::size_t body = 0; body < layout.bodies().size(); ++body) {
      const std::size_t first = layout.first_site(body),
                        count = layout.first_site(body + 1) - first;
      // An even stride from the first site keeps the symmetry of a body that has it.
      for (std::size_t k = 0; k < count; ++k) {
        if (std::min(k, count - k) % stride == 0 || 2 * k == count)
          samples.push_back(layout.sites()[first + k].position);
      }
    }
    return samples;
  }

  /// Writes the distances of some points, or `least` where that is more. It is fastest if points
  /// that follow each other are near each other.
  void measure(Span<const Point<>> points, double least, Span<double> distances) const {
    with_simd([&](auto simd) { find_distances(simd, tree_, points, least, distances); });
  }

 private:
  static constexpr std::size_t stride = 4, leaf_size = 16;

  Tree tree_;
};

}  // namespace vortlet::detail
