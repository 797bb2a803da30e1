#pragma once

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstddef>

#include "vortlet/core/checks.hpp"
#include "vortlet/core/eigen.hpp"
#include "vortlet/time/linear_solver.hpp"
#include "vortlet/time/phase.hpp"

namespace vortlet {

/// A second-order multistep method with variable steps and one velocity evaluation a step:
/// Adams-Bashforth for the positions, and BDF2 for the circulations at the new positions.
template <SolverPolicy Solver = BiCgStab>
struct Imex {
  using SolverType = Solver;
  double tolerance = 1e-7;  ///< Of the linear solver. Circulation is kept whatever it is.
  std::size_t max_iterations = 1000;
};

namespace detail {

template <class S, class T>
concept ImplicitSystem = requires(S system, Phase<T>& phase, Eigen::VectorXd amounts,
                                  Eigen::SparseMatrix<double, Eigen::RowMajor>& matrix) {
  system.convect(0.0, phase, phase);
  { system.viscous() } -> std::same_as<bool>;
  system.assemble_implicit(phase.particles, amounts, 1.0, matrix);
  { system.covers(amounts, 1.0) } -> std::same_as<bool>;
  system.count_solve(std::size_t{}, 0.0);
};

template <Real T, SolverPolicy Solver>
class ImexStepper {
 public:
  static constexpr bool implicit = true;

  explicit ImexStepper(const Imex<Solver>& method) : method_(method) {
    require("tolerance", method.tolerance, method.tolerance >= 1e-13 && method.tolerance < 1,
            "in [1e-13, 1)");
    require_positive("max_iterations", static_cast<double>(method.max_iterations));
  }

  [[nodiscard]] int order() const { return 2; }
  /// Any step is stable. This one keeps the error in time near that in space.
  [[nodiscard]] double stability() const { return 32; }
  [[nodiscard]] const Phase<T>& first_rates() const { return velocities_; }

  template <ImplicitSystem<T> System>
  double begin(System& system, double time, Phase<T>& start) {
    system.convect(time, start, velocities_);
    return unbounded;
  }

  /// Writes the phase after `step` to `result`, and brings `history` up to date.
  template <ImplicitSystem<T> System>
  double finish(System& system, double /*time*/, double step, Phase<T>& start, Phase<T>& result,
                History<T>& history) {
    // With no history the ratio is zero, and both formulas become Euler's.
    const double ratio = history.step > 0 ? step / history.step : 0;
    history.extend_to(start);
    history.step = step;
    result.copy(start);
    move(result.particles, velocities_.particles, history.values.particles, step, ratio);
    move(result.tracers, velocities_.tracers, history.values.tracers, step, ratio);

    const Eigen::VectorXd before = as_vector(start.particles);
    const Eigen::VectorXd change = as_vector(history.values.particles);
    const double denominator = 1 + 2 * ratio;
    Eigen::VectorXd after = before + ratio * change;
    if (system.viscous()) {
      diffuse(system, result.particles, before + ratio * ratio / denominator * change,
              step * (1 + ratio) / denominator, after);
    }

    history.extend_to(result);
    as_vector_of(result.particles) = after.cast<T>();
    after.head(before.size()) -= before;
    as_vector_of(history.values.particles) = after.cast<T>();
    return step;
  }

 private:
  static auto as_vector_of(Cloud<T>& cloud) {
    return Eigen::Map<Eigen::VectorX<T>>(cloud.gamma().data(), std::ssize(cloud.gamma()));
  }
  static Eigen::VectorXd as_vector(Cloud<T>& cloud) {
    return as_vector_of(cloud).template cast<double>();
  }

  static void move(Cloud<T>& points, const Cloud<T>& velocities, Cloud<T>& earlier, double step,
                   double ratio) {
    const auto advance = [&](T& x, T now, T& then) {
      const double trend = then == History<T>::unknown ? 0 : now - then;
      x = static_cast<T>(x + step * (now + ratio / 2 * trend));
      then = now;
    };
    parallel_for(points.size(), [&](std::size_t i) {
      advance(points.x()[i], velocities.x()[i], earlier.x()[i]);
      advance(points.y()[i], velocities.y()[i], earlier.y()[i]);
    });
  }

  /// Solves Γ = rhs + weight·ν Fᵀ Γ from the guess in `gamma`. A long step carries vorticity past
  /// the rim, so the diffused set and the cloud grow until they cover the solution.
  template <ImplicitSystem<T> System>
  void diffuse(System& system, Cloud<T>& particles, Eigen::VectorXd rhs, double weight,
               Eigen::VectorXd& gamma) {
    Eigen::VectorXd importance = gamma.cwiseAbs();
    do {
      system.assemble_implicit(particles, importance, weight, matrix_);
      for (Eigen::VectorXd* values : {&rhs, &gamma, &importance}) {
        values->conservativeResizeLike(Eigen::VectorXd::Zero(matrix_.rows()));
      }
      solve(system, rhs, gamma);
      importance = importance.cwiseMax(gamma.cwiseAbs());
    } while (!system.covers(gamma, importance.sum()));
  }

  template <ImplicitSystem<T> System>
  void solve(System& system, const Eigen::VectorXd& rhs, Eigen::VectorXd& gamma) {
    const double scale = rhs.size() > 0 ? rhs.cwiseAbs().maxCoeff() : 0;
    if (scale == 0) {
      gamma = rhs;
      return;
    }
    const auto started = std::chrono::steady_clock::now();
    const Eigen::VectorXd unit_rhs = rhs / scale;
    gamma /= scale;
    const std::size_t iterations = solver_.solve(
        LinearSystem{matrix_, unit_rhs, method_.tolerance, method_.max_iterations}, gamma);
    const Eigen::VectorXd defect = unit_rhs - matrix_ * gamma;
    const double residual = defect.norm() / unit_rhs.norm();
    if (!is_finite(residual) || residual > 2 * method_.tolerance + 1e-12) {
      throw RunError(message("the linear solver did not converge: its residual is ", residual,
                             " after ", iterations, " iterations, and the tolerance is ",
                             method_.tolerance));
    }
    // The matrix's columns sum to one, so this keeps circulation however rough the solve was.
    gamma = scale * (gamma + defect);
    system.count_solve(
        iterations,
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count());
  }

  Imex<Solver> method_;
  Solver solver_;
  Phase<T> velocities_;
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix_;
};

}  // namespace detail
}  // namespace vortlet
