#pragma once

// The fixed-size simplex method, for any small problem.

#include <array>
#include <cstddef>
#include <span>
#include <type_traits>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/stencil/detail/lane_simplex.hpp"

namespace vortlet {

enum class SimplexStatus {
  solved,
  infeasible,
  unbounded,  ///< The solution is feasible, but the cost has no minimum.
  stalled     ///< Rounding kept the method from ending.
};

/// A basic solution: x[columns[k]] = values[k], and all other unknowns are zero.
template <Real T, std::size_t Rows>
struct SimplexSolution {
  SimplexStatus status = SimplexStatus::infeasible;
  std::array<int, Rows> columns{};  ///< -1 marks a place that holds no column.
  std::array<T, Rows> values{};
};

/// Finds x ≥ 0 with A x = rhs and, if costs are given, the least cost·x. It allocates nothing.
/// Its tolerances are absolute, so scale the problem to entries of order one.
template <Real T, std::size_t Rows>
SimplexSolution<T, Rows> solve_simplex(
    std::type_identity_t<std::span<const std::array<T, Rows>>> columns,
    const std::array<T, Rows>& rhs, std::type_identity_t<std::span<const T>> costs = {}) {
  if (!costs.empty()) detail::require_size("costs", costs.size(), columns.size());
  const auto require_finite = [](std::string_view name, std::span<const T> values) {
    for (const T value : values) detail::require(name, value, true, "of order one");
  };
  for (const auto& column : columns) require_finite("an entry of columns", column);
  require_finite("an entry of rhs", rhs);
  require_finite("an entry of costs", costs);

  const detail::LaneSimplex<Rows, T> simplex(columns, rhs, costs);
  SimplexSolution<T, Rows> solution;
  if (simplex.stalled()) {
    solution.status = SimplexStatus::stalled;
  } else if (simplex.solved()) {
    solution.status = simplex.unbounded() ? SimplexStatus::unbounded : SimplexStatus::solved;
  }
  for (std::size_t k = 0; k < Rows; ++k) solution.columns[k] = static_cast<int>(simplex.basis()[k]);
  solution.values = simplex.values();
  return solution;
}

}  // namespace vortlet
