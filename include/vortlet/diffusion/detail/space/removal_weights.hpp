#pragma once

// The weights of removal/weights.hpp in space, where ten moments are to be kept.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/diffusion/detail/removal/weights.hpp"

namespace vortlet::detail {

/// Returns whether there are such weights. It is found by argument-dependent lookup.
template <int Order, std::same_as<RecipientOf<3>> Recipient>
bool find_weights(Span<Recipient> recipients) {
  using Column = std::array<double, 10>;
  double extent = 1e-200;
  for (const Recipient& recipient : recipients)
    extent = std::max(extent, recipient.squared_distance());
  const double scale = 2 / std::sqrt(extent);
  std::array<Column, most_recipients> monomials;
  std::array<Column, 10> matrix{};
  for (std::size_t j = 0; j < recipients.size(); ++j) {
    const auto [x, y, z] = recipients[j].offset;
    const Point3<> r{scale * x, scale * y, scale * z};
    const Column& m = monomials[j] = {1,         r.x,       r.y,       r.z,       r.x * r.x,
                                      r.y * r.y, r.z * r.z, r.x * r.y, r.x * r.z, r.y * r.z};
    for (std::size_t a = 0; a < m.size(); ++a) {
      for (std::size_t b = 0; b < m.size(); ++b)
        matrix[a][b] += recipients[j].preference * m[a] * m[b];
    }
    recipients[j].weight = 0;
  }
  // Iterative refinement, as in the plane.
  Column missing{1};
  for (int pass = 0; pass < 3; ++pass) {
    const Column multipliers = solve_square(matrix, missing);
    missing = {1};
    for (std::size_t j = 0; j < recipients.size(); ++j) {
      recipients[j].weight += recipients[j].preference * dot(multipliers, monomials[j]);
      for (std::size_t a = 0; a < missing.size(); ++a)
        missing[a] -= recipients[j].weight * monomials[j][a];
    }
    const double error = dot(missing, missing);
    if (is_finite(error) && error < 1e-29) return true;
  }
  return false;
}

}  // namespace vortlet::detail
