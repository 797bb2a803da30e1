#pragma once

// The shares of a point among the nearest nodes of a row. Lagrange's weights about the node on its
// left are blended into those about the node on its right, so that shares have no kink where a
// particle crosses a node. A high difference damps what the lattice cannot resolve: interpolation
// alone does not where particles hardly move, and noise would grow at the centre of a vortex.

#include <array>
#include <cstddef>

#include "vortlet/core/detail/simd/lanes.hpp"

namespace vortlet::detail {

/// Nodes on each side of the point. Their shares keep the moments up to degree 7.
inline constexpr std::size_t weight_reach = 5;
inline constexpr std::size_t weight_count = 2 * weight_reach;

/// The part of the shortest wave that one sharing takes away.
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

  /// Exactly, or else circulation would drift by the same rounding error in every sharing.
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
