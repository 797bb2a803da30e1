#pragma once

// The weights w_j with which the neighbours of a removed particle get its circulation. They are
// those of least norm with Σ w_j r_j^α = δ_α0 for |α| ≤ n + 1. Some are negative, since no others
// can keep the second moments.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/stencil/detail/least_norm.hpp"
#include "vortlet/stencil/detail/lu.hpp"

namespace vortlet::detail {

/// A neighbour that gets a part of a removed particle.
template <int Dimension>
struct RecipientOf {
  Index slot;
  PointOf<Dimension> offset;
  double preference;  ///< At most one.
  double weight;

  [[nodiscard]] double squared_distance() const { return squared_length(offset); }
};

/// Over twice as many as a ring holds in an even cloud, and as many in space. The nearest are
/// taken.
inline constexpr std::size_t most_recipients = 32;

/// Returns whether there are such weights. space/removal_weights.hpp has those in space.
template <int Order>
bool find_weights(Span<RecipientOf<2>> recipients) {
  double extent = 1e-100;
  for (const auto& recipient : recipients)
    extent = std::max({extent, std::abs(recipient.offset.x), std::abs(recipient.offset.y)});
  const double scale = 2 / extent;
  std::array<WeightedPoint<double>, most_recipients> points;
  for (std::size_t j = 0; const auto& recipient : recipients)
    points[j++] = {scale * recipient.offset.x, scale * recipient.offset.y, recipient.preference, 0};

  LeastNorm<Order + 1, double> problem({points.data(), recipients.size()}, 1e-20);
  bool exact = false;
  for (int pass = 0; pass < 3 && !exact; ++pass) {
    const auto& missing = problem.refine();
    exact = dot(missing, missing) < 1e-30;
  }
  for (std::size_t j = 0; j < recipients.size(); ++j) recipients[j].weight = points[j].weight;
  return exact;
}

}  // namespace vortlet::detail
