#pragma once

// An implicit-explicit step: Adams-Bashforth 2 for the positions, and BDF2 for the circulations.
// With ρ the ratio of this step to the last:
//   x⁺ = x + Δt (u + ρ/2 (u − u⁻))
//   Γ⁺ = Γ + ρ²/(1 + 2ρ) (Γ − Γ⁻) + Δt (1 + ρ)/(1 + 2ρ) ν Fᵀ(x⁺) Γ⁺

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/particles/detail/compaction.hpp"
#include "vortlet/time/detail/history.hpp"
#include "vortlet/time/detail/stepper.hpp"
#include "vortlet/time/imex.hpp"

namespace vortlet::detail {

template <class S, class T>
concept ImplicitSystem = requires(S system, State<T>& state, Eigen::VectorXd& amounts,
                                  Eigen::SparseMatrix<double, Eigen::RowMajor>& matrix) {
  system.convect(0.0, state, state);
  { system.viscous() } -> std::same_as<bool>;
  system.assemble_implicit(state.particles, amounts, 1.0, matrix);
  { system.covers(state.particles, amounts, amounts) } -> std::same_as<bool>;
  system.count_solve(std::size_t{}, 0.0);
};

template <SolverPolicy Solver>
void require_valid_method(const Imex<Solver>& method) {
  require("tolerance", method.tolerance, method.tolerance >= 1e-13 && method.tolerance < 1,
          "in [1e-13, 1)");
  require_positive("max_iterations", static_cast<double>(method.max_iterations));
}

template <Real T, SolverPolicy Solver>
class ImexStepper {
  // Types that depend on T, so that only programs with this integrator compile Eigen's expressions.
  using Column = Eigen::VectorX<std::common_type_t<T, double>>;
  using Matrix = Eigen::SparseMatrix<std::common_type_t<T, double>, Eigen::RowMajor>;

 public:
  /// With long steps BDF2 can change the sign of a decaying circulation.
  static constexpr bool overshoots = true;

  explicit ImexStepper(const Imex<Solver>& method) : method_(method) {
    require_valid_method(method);
  }

  [[nodiscard]] int order() const { return 2; }
  [[nodiscard]] std::string describe() const { return "IMEX"; }

  /// Any step is stable, and 32 explicit ones keep the error in time near that in space. The first
  /// step is Euler's, so it should be short, and BDF2 is zero-stable while each step is less than 1
  /// + √2 times the last.
  [[nodiscard]] StepBounds bounds(double a_priori) const {
    return {.stability = 32,
            .a_posteriori = a_priori,
            .longest_chosen = past_.step > 0 ? unbounded : a_priori,
            .longest = past_.step > 0 ? 2 * past_.step : unbounded};
  }

  /// Takes a working copy of the history, so that a step that fails leaves it alone.
  VORTLET_NOINLINE void open(const State<T>& start) {
    velocities_lost_ = false;
    working_.copy(past_);
    working_.extend_to(start);
    const Span<const T> changes = working_.values.particles.gamma();
    changes_.clear();
    changes_.append(changes);
  }

  /// The last change of circulation is an amount, which upkeep must redistribute as it does
  /// circulation.
  [[nodiscard]] Buffer<T>* carried() { return past_.step > 0 ? &changes_ : nullptr; }

  VORTLET_NOINLINE void follow(const Rearrangement& change) {
    Cloud<T>& values = working_.values.particles;
    if (!change.new_index.empty()) close_gaps(values, change.new_index);
    velocities_lost_ = velocities_lost_ || (change.all_new && past_.step > 0);
    if (change.all_new) values.resize(carried() ? changes_.size() : 0);
    if (carried()) std::copy(changes_.begin(), changes_.end(), values.gamma().begin());
  }

  void commit() { std::swap(past_, next_); }
  void save(StateSink& sink) const { past_.save(sink); }
  void load(const StateSource& source, const State<T>& state) { past_.load(source, state); }

  template <ImplicitSystem<T> System>
  const State<T>& begin(System& system, double time, State<T>& start) {
    system.convect(time, start, velocities_);
    working_.extend_to(start);
    if (velocities_lost_) recover_velocities(system, time, start.particles);
    stage_ = {0, &velocities_};
    return velocities_;
  }

  [[nodiscard]] Span<const Stage<T>> stages() const { return {&stage_, 1}; }

  /// Writes the state after `step` to `result`.
  template <ImplicitSystem<T> System>
  double finish(System& system, double /*time*/, double step, State<T>& start, State<T>& result) {
    // With no history the ratio is zero, and both formulas become Euler's.
    const double ratio = past_.step > 0 ? step / past_.step : 0;
    predict(step, ratio, start, result);
    if (system.viscous()) diffuse(system, result.particles, step * (1 + ratio) / (1 + 2 * ratio));
    conclude(start, result);
    return step;
  }

 private:
  static auto as_vector_of(Cloud<T>& cloud) {
    return Eigen::Map<Eigen::VectorX<T>>(cloud.gamma().data(), std::ssize(cloud.gamma()));
  }
  static Column as_vector(Cloud<T>& cloud) { return as_vector_of(cloud).template cast<double>(); }

  /// Moves the points, and sets up the equation for the circulations and a guess at them.
  VORTLET_NOINLINE void predict(double step, double ratio, State<T>& start, State<T>& result) {
    next_.copy(working_);
    next_.step = step;
    result.copy(start);
    move(result.particles, velocities_.particles, next_.values.particles, step, ratio);
    move(result.tracers, velocities_.tracers, next_.values.tracers, step, ratio);

    const Column before = as_vector(start.particles);
    const Column change = as_vector(next_.values.particles);
    gamma_ = before + ratio * change;
    rhs_ = before + ratio * ratio / (1 + 2 * ratio) * change;
    importance_ = gamma_.cwiseAbs();
  }

  VORTLET_NOINLINE void conclude(State<T>& start, State<T>& result) {
    next_.extend_to(result);
    as_vector_of(result.particles) = gamma_.template cast<T>();
    gamma_.head(std::ssize(start.particles.gamma())) -= as_vector(start.particles);
    as_vector_of(next_.values.particles) = gamma_.template cast<T>();
  }

  /// New particles have no past, so this takes them one step back and evaluates there. An Euler
  /// step is enough for second order.
  template <ImplicitSystem<T> System>
  void recover_velocities(System& system, double time, const Cloud<T>& particles) {
    State<T> earlier{particles, {}}, rates;
    const double step = past_.step;
    parallel_for(particles.size(), [&](std::size_t i) {
      earlier.particles.x()[i] -= static_cast<T>(step * velocities_.particles.x()[i]);
      earlier.particles.y()[i] -= static_cast<T>(step * velocities_.particles.y()[i]);
      earlier.particles.gamma()[i] -= changes_[i];
    });
    system.convect(time - step, earlier, rates);
    std::copy(changes_.begin(), changes_.end(), rates.particles.gamma().begin());
    working_.values.particles = std::move(rates.particles);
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

  /// Solves Γ = rhs + weight·ν Fᵀ Γ. A long step carries vorticity past the rim, so the diffused
  /// set and the cloud grow until they cover the solution.
  template <ImplicitSystem<T> System>
  void diffuse(System& system, Cloud<T>& particles, double weight) {
    do {
      system.assemble_implicit(particles, importance_, weight, matrix_);
      const auto started = std::chrono::steady_clock::now();
      if (const auto iterations = solve())
        system.count_solve(
            *iterations,
            std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count());
    } while (!system.covers(particles, gamma_, importance_));
  }

  /// Returns the number of iterations, or nothing if there was nothing to solve.
  VORTLET_NOINLINE std::optional<std::size_t> solve() {
    for (Column* values : {&rhs_, &gamma_, &importance_})
      values->conservativeResizeLike(Column::Zero(matrix_.rows()));
    const double scale = rhs_.size() > 0 ? rhs_.cwiseAbs().maxCoeff() : 0;
    if (scale == 0) {
      gamma_ = rhs_;
      return std::nullopt;
    }
    const Column unit_rhs = rhs_ / scale;
    gamma_ /= scale;
    const std::size_t iterations = solver_.solve(
        LinearSystem{matrix_, unit_rhs, method_.tolerance, method_.max_iterations}, gamma_);
    [[maybe_unused]] const EigenThreads threads;
    const Column defect = unit_rhs - matrix_ * gamma_;
    const double residual = defect.norm() / unit_rhs.norm();
    if (!is_finite(residual) || residual > 2 * method_.tolerance + 1e-12) {
      throw RunError(message("the linear solver did not converge: its residual is ", residual,
                             " after ", iterations, " iterations, and the tolerance is ",
                             method_.tolerance));
    }
    // The matrix's columns sum to one, so this keeps circulation however rough the solve was.
    gamma_ = scale * (gamma_ + defect);
    importance_ = importance_.cwiseMax(gamma_.cwiseAbs());
    return iterations;
  }

  Imex<Solver> method_;
  Solver solver_;
  History<T> past_, working_, next_;
  Buffer<T> changes_;
  bool velocities_lost_ = false;
  State<T> velocities_;
  Stage<T> stage_{};
  Matrix matrix_;
  Column rhs_, gamma_, importance_;
};

}  // namespace vortlet::detail
