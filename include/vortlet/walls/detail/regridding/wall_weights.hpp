#pragma once

// Weights of least norm for the recipients that a particle near a wall can see. They keep its
// moments up to a degree, or up to a lower one where the fluid is too narrow for that.

#include <array>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/geometry/detail/vectors.hpp"
#include "vortlet/search/detail/ring_scan.hpp"
#include "vortlet/stencil/detail/least_norm.hpp"

namespace vortlet::detail {

/// What the weights are to do. By default they stand in for the particle.
struct WantedWeights {
  /// Σ w r^α for 1, x, y, x², xy and y². Those of higher degree are zero.
  std::array<double, 6> moments{1};
  double most = 3;  ///< A greater Σ|w| would amplify noise.
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/walls/detail/regridding/wall_weights.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

/// The problems of as many particles as a pack has lanes.
struct WeightsBatch {
  static constexpr std::size_t lanes = widest_pack;
  std::array<Neighbours, lanes> recipients;
  std::array<WantedWeights, lanes> wanted;
  std::array<Buffer<double>, lanes> weights;
  KernelScratch scratch;

  /// For the lanes whose bits are set in `needed`. The others, and those with no solution, get
  /// weights of zero. Weights fade out at the `reach`.
  void solve(std::size_t degree, double reach, unsigned needed) {
    for (std::size_t lane = 0; lane < lanes; ++lane) weights[lane].assign(recipients[lane].size, 0);
    with_simd([&](auto simd) {
      find_wall_weights(simd, degree, recipients, wanted, reach, needed, weights, scratch);
    });
  }
};

}  // namespace vortlet::detail
