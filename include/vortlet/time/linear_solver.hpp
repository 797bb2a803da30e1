#pragma once

// Solvers for the system (I − w ν Fᵀ) Γ = b of an implicit step.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <limits>
#include <type_traits>

#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/detail/parallel/thread_payoff.hpp"
#include "vortlet/core/detail/settings/checks.hpp"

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

namespace detail {

template <std::same_as<LinearSystem> System, std::same_as<Eigen::VectorXd> Vector>
void require_matching_sizes(const System& system, const Vector& x) {
  const auto rows = static_cast<std::size_t>(system.matrix.rows());
  require_size("a row of the matrix", static_cast<std::size_t>(system.matrix.cols()), rows);
  require_size("the right-hand side", static_cast<std::size_t>(system.rhs.size()), rows);
  require_size("the guess", static_cast<std::size_t>(x.size()), rows);
}

}  // namespace detail

/// Eigen's BiCGSTAB with a diagonal preconditioner.
struct BiCgStab {
  template <std::same_as<LinearSystem> System>  // Only its users pay for compiling it.
  std::size_t solve(const System& system, std::remove_cvref_t<decltype(System::rhs)>& x) const {
    using Vector = std::remove_reference_t<decltype(x)>;
    detail::require_matching_sizes(system, x);
    if (system.rhs.isZero(0)) {
      x.setZero();
      return 0;
    }
    [[maybe_unused]] const detail::EigenThreads threads;

    // Eigen 5.0's tolerance is absolute, so it gets a right-hand side of norm 1. Dividing by the
    // largest entry first keeps the squares in range.
    const double largest = system.rhs.cwiseAbs().maxCoeff();
    Vector rhs = system.rhs / largest;
    const double norm = rhs.norm();
    rhs /= norm;
    Vector guess = x / largest / norm;
    // The rounding of a guess on another scale would outweigh the tolerance.
    const double residual = (rhs - system.matrix * guess).norm();
    const double useful = system.tolerance / std::numeric_limits<double>::epsilon();
    if (!detail::is_within(residual, std::max(1.0, useful))) guess.setZero();

    Eigen::BiCGSTAB<std::remove_cvref_t<decltype(system.matrix)>> solver(system.matrix);
    solver.setTolerance(system.tolerance);
    solver.setMaxIterations(static_cast<Eigen::Index>(
        std::min<std::size_t>(system.max_iterations, std::numeric_limits<Eigen::Index>::max())));
    x = solver.solveWithGuess(rhs, guess);
    x = x * norm * largest;
    return static_cast<std::size_t>(solver.iterations());
  }
};

}  // namespace vortlet
