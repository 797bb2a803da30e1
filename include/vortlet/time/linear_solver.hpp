#pragma once

#include <concepts>
#include <cstddef>

#include "vortlet/core/eigen.hpp"

namespace vortlet {

/// The linear system of an implicit step.
struct LinearSystem {
  const Eigen::SparseMatrix<double, Eigen::RowMajor>& matrix;
  const Eigen::VectorXd& rhs;
  double tolerance;  ///< On the 2-norm of the residual, relative to that of rhs.
  std::size_t max_iterations;
};

/// solve(system, x) improves the guess x and returns its number of iterations. The integrator
/// checks the residual itself.
template <class S>
concept SolverPolicy = std::default_initializable<S> &&
    requires(S solver, const LinearSystem& system, Eigen::VectorXd& x) {
  { solver.solve(system, x) } -> std::same_as<std::size_t>;
};

/// Eigen's BiCGSTAB with a diagonal preconditioner.
struct BiCgStab {
  template <std::same_as<LinearSystem> System>  // Only its users pay for compiling it.
  std::size_t solve(const System& system, Eigen::VectorXd& x) const {
    Eigen::BiCGSTAB<std::remove_cvref_t<decltype(system.matrix)>> solver(system.matrix);
    solver.setTolerance(system.tolerance);
    solver.setMaxIterations(static_cast<Eigen::Index>(system.max_iterations));
    x = solver.solveWithGuess(system.rhs, x);
    // With a zero right-hand side Eigen returns at once, but reports the limit.
    return system.rhs.isZero(0) ? 0 : static_cast<std::size_t>(solver.iterations());
  }
};

}  // namespace vortlet
