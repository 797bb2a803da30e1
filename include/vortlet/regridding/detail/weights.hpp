#pragma once

// The interpolation weights W of a point on the ten nearest nodes of a row. With the point at the
// fraction f between two nodes,
//   W = (1 − b) W_left + b W_right,   b = 3f² − 2f³,
// where W_left and W_right are Lagrange's weights on the nine nodes about each of the two. The
// blend leaves no kink where a particle crosses a node.
//
// Each also has −(0.1/256) δ⁸ added, an eighth difference, which damps what the lattice cannot
// resolve. Interpolation alone does not where particles hardly move, and noise would grow at a
// vortex's centre.

#include <array>
#include <cstddef>

#include "vortlet/core/detail/simd/lanes.hpp"

namespace vortlet::detail {

/// Nodes on each side of the point. Their weights keep the moments up to degree 7.
inline constexpr std::size_t weight_reach = 5;
inline constexpr std::size_t weight_count = 2 * weight_reach;

/// The share of the shortest wave that one regridding takes away. A wave of six nodes loses only
/// 4e-4.
inline constexpr double weight_damping = 0.1;

/// Padded with zeros to whole packs.
using RowWeights = std::array<double, 2 * widest_pack>;

/// The nodes about one centre, as polynomials in the point's place f between the two middle nodes.
struct WeightsAboutNode {
  static constexpr std::size_t nodes = weight_count - 1;
  std::array<RowWeights, nodes> powers{};  ///< Entry n holds the coefficients of f^n.

  /// `first` is 0 for the centre on the left, and 1 for the one on the right.
  explicit constexpr WeightsAboutNode(std::size_t first) {
    double difference = -weight_damping / (1 << (nodes - 1));
    for (std::size_t k = 0; k < nodes; ++k) {
      std::array<double, nodes> product{1};
      double denominator = 1;
      for (std::size_t other = 0; other < nodes; ++other) {
        if (other == k) continue;
        const double root = static_cast<double>(first + other) - (weight_reach - 1);
        for (std::size_t n = nodes; n-- > 0;)
          product[n] = (n > 0 ? product[n - 1] : 0) - root * product[n];
        denominator *= static_cast<double>(k) - static_cast<double>(other);
      }
      for (std::size_t n = 0; n < nodes; ++n) powers[n][first + k] = product[n] / denominator;
      powers[0][first + k] += difference;
      difference *= -static_cast<double>(nodes - 1 - k) / static_cast<double>(k + 1);
    }
    for (std::size_t n = 0; n < nodes; ++n) make_sum(powers[n], n == 0 ? 1 : 0);
  }

  /// Exactly, or else circulation would drift by the same rounding error in every regridding.
  static constexpr void make_sum(RowWeights& coefficients, double sum) {
    for (double& coefficient : coefficients) {
      coefficient = (coefficient + 6) - 6;  // Multiples of 2^-50 add up with no rounding.
      sum -= coefficient;
    }
    coefficients[weight_reach] += sum;
  }
};

inline constexpr std::array weight_sides{WeightsAboutNode(0), WeightsAboutNode(1)};

}  // namespace vortlet::detail
