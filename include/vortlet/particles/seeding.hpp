#pragma once

// Particles from a vorticity field, by the midpoint rule: Γ_i = ω(x_i) · the area of a cell.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/particles/detail/validation.hpp"

namespace vortlet {

enum class Lattice { square, hexagonal };

struct SeedingParameters {
  double spacing = 0;  ///< Each particle stands for an area of about spacing².
  Point<> low{};       ///< The lower left corner of the rectangle to fill.
  Point<> high{};      ///< Its upper right corner.
  Lattice lattice = Lattice::square;
  double cutoff = 1e-7;  ///< Sites with at most this share of the largest |Γ| get no particle.
  std::size_t max_particles = 100'000'000;
};

/// Samples vorticity(x, y) on a lattice that is stretched to tile the rectangle, so that it also
/// serves a periodic box.
template <Real T = double, std::invocable<double, double> Vorticity>
Cloud<T> seed(Vorticity vorticity, const SeedingParameters& parameters) {
  const auto& [spacing, low, high, lattice, cutoff, max_particles] = parameters;
  const Point<> sides{high.x - low.x, high.y - low.y};
  detail::require_positive("spacing", spacing);
  detail::require_positive("high.x - low.x", sides.x);
  detail::require_positive("high.y - low.y", sides.y);
  detail::require("cutoff", cutoff, cutoff >= 0 && cutoff < 1, "in [0, 1)");

  const bool staggered = lattice == Lattice::hexagonal;
  const double stretch = staggered ? std::sqrt(2 / std::numbers::sqrt3) : 1;
  const double row_group = staggered ? 2 : 1;
  const double columns = std::max(1.0, std::round(sides.x / (spacing * stretch)));
  const double rows =
      row_group * std::max(1.0, std::round(sides.y * stretch / spacing / row_group));
  detail::require("the number of lattice sites", columns * rows,
                  columns * rows <= static_cast<double>(max_particles),
                  "at most max_particles = ", max_particles);

  const Point<> cell{sides.x / columns, sides.y / rows};
  Cloud<T> sites;
  for (std::size_t row = 0; row < static_cast<std::size_t>(rows); ++row) {
    const double indent = staggered ? (row % 2 == 0 ? 0.25 : 0.75) : 0.5;
    for (std::size_t column = 0; column < static_cast<std::size_t>(columns); ++column) {
      const Point<> p{low.x + (static_cast<double>(column) + indent) * cell.x,
                      low.y + (static_cast<double>(row) + 0.5) * cell.y};
      sites.add(detail::narrow<T>(p), static_cast<T>(vorticity(p.x, p.y) * cell.x * cell.y));
    }
  }
  detail::require_valid(sites, detail::largest_coordinate<T>(spacing));

  T largest = 0;
  for (const T gamma : sites.gamma()) largest = std::max(largest, std::abs(gamma));
  Cloud<T> cloud;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    const T gamma = sites.gamma()[i];
    if (std::abs(gamma) > cutoff * largest) cloud.add(sites.position(i), gamma);
  }
  return cloud;
}

}  // namespace vortlet
