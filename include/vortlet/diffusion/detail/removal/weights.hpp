#pragma once

// The shares w_j of a removed particle: Σ w_j r_j^α = δ_α0 for |α| ≤ n + 1, with the least
// Σ w_j²/preference_j.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/stencil/detail/lu.hpp"
#include "vortlet/stencil/detail/moments.hpp"

namespace vortlet::detail {

/// A neighbour that takes a share of a removed particle.
struct Recipient {
  Index slot;
  Point<> offset;
  double preference;  ///< At most one.
  double weight;

  [[nodiscard]] double squared_distance() const {
    return offset.x * offset.x + offset.y * offset.y;
  }
};

inline constexpr std::size_t most_recipients = 32;

/// Sets the shares of least norm, weighted by preference, that keep every moment up to degree
/// Order + 1. Some are negative: no others can keep the second moments. Returns whether they exist.
template <int Order>
bool share_among(Span<Recipient> recipients) {
  constexpr std::size_t size = Moments<Order>::rows + 1;
  using Column = std::array<double, size>;
  double extent = 1e-100;
  for (const Recipient& recipient : recipients)
    extent = std::max({extent, std::abs(recipient.offset.x), std::abs(recipient.offset.y)});
  const double scale = 2 / extent;

  std::array<Column, most_recipients> monomials;
  std::array<Column, size> gram{};
  for (std::size_t j = 0; j < recipients.size(); ++j) {
    monomials[j][0] = 1;
    const auto column =
        Moments<Order>::column(scale * recipients[j].offset.x, scale * recipients[j].offset.y);
    std::copy(column.begin(), column.end(), &monomials[j][1]);
    recipients[j].weight = 0;
    for (std::size_t a = 0; a < size; ++a) {
      const double factor = recipients[j].preference * monomials[j][a];
      VORTLET_UNROLL
      for (std::size_t b = 0; b < size; ++b) gram[a][b] += factor * monomials[j][b];
    }
  }

  // The normal equations square the condition number, so refine until only rounding is left.
  Column missing{1};
  for (int pass = 0; pass < 3; ++pass) {
    const Column multipliers = solve_square(gram, missing);
    missing = {1};
    for (std::size_t j = 0; j < recipients.size(); ++j) {
      recipients[j].weight += recipients[j].preference * dot(monomials[j], multipliers);
      VORTLET_UNROLL
      for (std::size_t a = 0; a < size; ++a) missing[a] -= recipients[j].weight * monomials[j][a];
    }
    if (dot(missing, missing) < 1e-30) return true;
  }
  return false;
}

}  // namespace vortlet::detail
