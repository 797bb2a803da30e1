#pragma once

// The split vorticity redistribution method of Shankar and van Dommelen. After convection, each
// particle shares its circulation out by fractions f ≥ 0 that have the moments of the heat kernel:
// Σ f = 1, Σ f r = 0 and Σ f r rᵀ = 2νΔt I. It needs νΔt ≤ h²/4.

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <concepts>
#include <cstddef>
#include <numbers>
#include <span>
#include <stdexcept>
#include <vector>

#include "stepping.hpp"
#include "vortlet/diffusion/removal.hpp"
#include "vortlet/search/neighbour_search.hpp"
#include "vortlet/stencil/simplex.hpp"

namespace rivals {

/// 1, x, y, x², xy and y² of a neighbour's offset, in spacings.
using Moments = std::array<double, 6>;

/// Writes a fraction for each neighbour, or returns false if there are none.
template <class S>
concept FractionSolver = std::predicate<S, std::span<const Moments>, Moments, std::span<double>>;

/// Of all solutions, it picks the one with the least Σ f |r|⁴, as our stencils do.
inline bool by_simplex(std::span<const Moments> columns, const Moments& wanted,
                       std::span<double> fractions) {
  for (std::size_t k = 0; k < columns.size(); ++k)
    fractions[k] = std::pow(columns[k][3] + columns[k][5], 2);
  const auto found = vortlet::solve_simplex<double, 6>(columns, wanted, fractions);
  std::ranges::fill(fractions, 0);
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    if (found.columns[k] >= 0)
      fractions[static_cast<std::size_t>(found.columns[k])] = found.values[k];
  }
  return found.status == vortlet::SimplexStatus::solved;
}

/// Of twelve sites one spacing away, the one that is farthest from all neighbours.
inline std::complex<double> widest_hole(std::span<const Moments> neighbours) {
  std::complex<double> hole;
  double widest = -1;
  for (int k = 0; k < 12; ++k) {
    const std::complex site = std::polar(1.0, k * std::numbers::pi / 6);
    double room = 1;
    for (const Moments& m : neighbours)
      room = std::min(room, std::norm(site - std::complex(m[1], m[2])));
    if (room > widest) widest = room, hole = site;
  }
  return hole;
}

template <FractionSolver Solve>
void redistribute(Cloud& cloud, const Problem& problem, Solve solve) {
  const double h = problem.spacing;
  const double variance = 2 * problem.viscosity * problem.step / (h * h);
  if (variance > 0.5) throw std::invalid_argument("the step is too long for redistribution");
  const double threshold =
      h * h * h * std::abs(std::ranges::max(cloud.gamma(), {}, [](double g) { return g * g; }));
  const std::vector<double> before(cloud.gamma().begin(), cloud.gamma().end());
  std::vector<std::size_t> waiting;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    if (std::abs(before[i]) > threshold) waiting.push_back(i);
  }
  std::vector<Moments> columns;
  std::vector<double> fractions;
  // A particle that finds no fractions gets a new neighbour, and tries again in the next round.
  while (!waiting.empty()) {
    const vortlet::NeighbourSearch search(cloud,
                                          {.spacing = h, .inner_radius = 0.1, .outer_radius = 2});
    std::vector<std::complex<double>> holes;
    std::erase_if(waiting, [&](std::size_t i) {
      std::vector<std::size_t> heirs = search.complete(i);
      heirs.push_back(i);
      columns.clear();
      for (const std::size_t j : heirs) {
        const double x = (cloud.x()[j] - cloud.x()[i]) / h, y = (cloud.y()[j] - cloud.y()[i]) / h;
        columns.push_back({1, x, y, x * x, x * y, y * y});
      }
      fractions.resize(heirs.size());
      if (!solve(columns, {1, 0, 0, variance, 0, variance}, fractions)) {
        const auto hole = std::complex(cloud.x()[i], cloud.y()[i]) + h * widest_hole(columns);
        if (std::ranges::all_of(holes, [&](auto other) { return std::norm(other - hole) > h * h; }))
          holes.push_back(hole);
        return false;
      }
      cloud.gamma()[i] -= before[i];
      for (std::size_t k = 0; k < heirs.size(); ++k)
        cloud.gamma()[heirs[k]] += fractions[k] * before[i];
      return true;
    });
    for (const auto hole : holes) cloud.add({hole.real(), hole.imag()}, 0);
  }
}

/// Our removal keeps its particles from crowding.
template <FractionSolver Solve>
void split_redistribution(Cloud& cloud, const Problem& problem, Solve solve) {
  vortlet::Removal<double, vortlet::PositiveScheme> removal(problem.parameters());
  advance_split(cloud, problem, Splitting::strang, {problem, vortlet::PositiveScheme{}}, [&] {
    removal.apply(cloud);
    redistribute(cloud, problem, solve);
  });
}

}  // namespace rivals
