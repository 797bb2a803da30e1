#pragma once

// Particle strength exchange: dΓ_i/dt = ν h²/ε⁴ Σ_j (Γ_j − Γ_i) η(|r_ij|²/ε²), with the kernel of
// fourth order η(z) = 4/π (3 − z) e^−z. It needs no splitting, but the sum is a quadrature, so the
// particles are regridded before each step.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>
#include <vector>

#include "stepping.hpp"
#include "vortlet/regridding/regridding.hpp"
#include "vortlet/search/neighbour_search.hpp"

namespace rivals {

using Neighbours = std::vector<std::vector<std::size_t>>;

/// write_laplacian(cloud, neighbours, rates) writes the rates of circulation. The neighbours are
/// those within `reach` spacings at the start of the step.
template <std::invocable<const Cloud&, const Neighbours&, Cloud&> Laplacian>
void advance_on_lattices(Cloud& cloud, const Problem& problem, int steps_a_lattice, double reach,
                         Laplacian write_laplacian) {
  Convection convection(problem, vortlet::RegriddedScheme{});
  vortlet::Regridding<double, vortlet::RegriddedScheme> regridding(problem.parameters());
  Neighbours neighbours;
  for (int step = 0; step < problem.steps; ++step) {
    if (step % steps_a_lattice == 0) regridding.apply(cloud);
    const vortlet::NeighbourSearch search(
        cloud, {.spacing = problem.spacing, .inner_radius = 0.01, .outer_radius = reach});
    neighbours.resize(cloud.size());
    for (std::size_t i = 0; i < cloud.size(); ++i) neighbours[i] = search.complete(i);
    runge_kutta_step(cloud, problem.step, [&](const Cloud& stage, Cloud& rates) {
      convection(stage, rates);
      write_laplacian(stage, neighbours, rates);
    });
  }
}

inline void strength_exchange(Cloud& cloud, const Problem& problem) {
  constexpr double overlap = 1.25;  // ε/h. With less, the quadrature fails.
  const double per_area = 1 / std::pow(overlap * problem.spacing, 2);
  const double scale = 4 / std::numbers::pi * problem.viscosity * per_area / (overlap * overlap);
  const auto exchange = [&](const Cloud& now, const Neighbours& neighbours, Cloud& rates) {
    std::ranges::fill(rates.gamma(), 0);
    for (std::size_t i = 0; i < now.size(); ++i) {
      for (const std::size_t j : neighbours[i]) {
        if (j > i) break;  // Each pair once.
        const double x = now.x()[j] - now.x()[i], y = now.y()[j] - now.y()[i];
        const double z = (x * x + y * y) * per_area;
        const double flux = scale * (now.gamma()[j] - now.gamma()[i]) * (3 - z) * std::exp(-z);
        rates.gamma()[i] += flux;
        rates.gamma()[j] -= flux;
      }
    }
  };
  advance_on_lattices(cloud, problem, 1, 4 * overlap, exchange);
}

}  // namespace rivals
