#pragma once

// Imex with walls. Diffusion is implicit together with the no-slip condition, in each stage of
// time/detail/imex_runge_kutta.hpp. With P adding the circulation that the condition asks for, a
// stage solves
//   (I − γ Δt ν P Fᵀ) Γ = b
// by GCR. The integrator's solver, on I − γ Δt ν Fᵀ without corrections, is the preconditioner.
// This method has one step, where that without walls has two, because the balance of impulse and
// the bodies' states start anew in each step.

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>

#include "vortlet/core/detail/gcr.hpp"
#include "vortlet/simulation/detail/implicit_flow.hpp"
#include "vortlet/simulation/detail/walls/walled_system.hpp"
#include "vortlet/time/detail/imex_runge_kutta.hpp"
#include "vortlet/time/detail/imex_stepper.hpp"
#include "vortlet/time/imex.hpp"

namespace vortlet::detail {

template <Real T, SolverPolicy Solver>
class ImplicitWalls final : public SystemOf<SolidWalls, T, Plane, Solo> {
  using Base = SystemOf<SolidWalls, T, Plane, Solo>;
  using OwnFlow = Flow<T, Plane, Solo>;
  // Types that depend on T, so that only programs with this integrator compile Eigen's expressions.
  using Column = Eigen::VectorX<std::common_type_t<T, double>>;
  using Matrix = Eigen::SparseMatrix<std::common_type_t<T, double>, Eigen::RowMajor>;

 public:
  VORTLET_COLD explicit ImplicitWalls(const typename FlowSystem<T, Plane, Solo>::Setup& setup)
      : Base(setup), method_{setup.tolerance, setup.max_iterations} {
    require_valid_method(method_);
  }

  double first_stage(OwnFlow& flow, double time, State<T>& start, State<T>& rates) override {
    stage_ = 0;
    return Base::first_stage(flow, time, start, rates);
  }

  /// The force of an impulsive start is singular, so the first step is an explicit one's, and each
  /// later one about twice the last at most.
  void tighten(StepLimits& limits) const override {
    const double longest = limits.a_posteriori,
                 grown = 2 * this->history().load_rates.last_step() / limits.stability;
    Base::tighten(limits);
    limits.a_posteriori = std::min(longest, std::max(limits.a_priori, grown));
  }

  void prepare_stages(double euler_step) override {
    Base::prepare_stages(euler_step);
    step_ = euler_step * Ars343::stability;
    stage_ = 0;
  }

  double later_stage(OwnFlow& flow, double time, State<T>& state, State<T>& rates) override {
    ++stage_;
    for (std::size_t earlier = 1; earlier < stage_; ++earlier) {
      const Span<T> gamma = state.particles.gamma();
      for (std::size_t i = 0; const T rate : diffused_[earlier].rates)
        gamma[i++] += static_cast<T>(weight_of(earlier) * rate);
    }
    return Base::later_stage(flow, time, state, rates);
  }

  double end_step(OwnFlow& flow, double time, State<T>& result) override {
    stage_ = 0;
    return Base::end_step(flow, time, result);
  }

 private:
  /// The implicit rates of a stage: ν Fᵀ Γ, and the stencils beside walls with their amounts.
  struct Diffused {
    Buffer<T> rates;
    Buffer<WallStencilMoments> stencils;
  };

  /// The slips of the no-slip condition are summed to a tenth of this.
  static constexpr double least_tolerance = 1e-6;

  /// Of the preconditioner. The wall leaves GCR about as much to do however well that solves.
  static constexpr double inner_tolerance = 0.1;

  /// Δt (â − a), for the present stage.
  [[nodiscard]] double weight_of(std::size_t earlier) const {
    return earlier == stage_ ? step_ * Ars343::diagonal
                             : step_ * (Ars343::implicit_rows[stage_][earlier] -
                                        Ars343::explicit_rows[stage_][earlier]);
  }

  /// It hands on the rates that the solve found. Finding them anew would multiply any later change
  /// by the stiffness.
  double diffuse(OwnFlow& flow, State<T>& state, State<T>& rates,
                 Buffer<WallStencilMoments>* stencils) override {
    // The first stage has no implicit rates. But a sheet on the wall needs particles beside it,
    // whose velocities limit the step.
    if (stage_ == 0 && this->history().load_rates.last_step() == 0) flow.diffuse(state, rates);
    const Diffused& own = diffused_[stage_];
    rates.resize_like(state);
    const Span<T> gamma = rates.particles.gamma();
    std::fill(std::copy(own.rates.begin(), own.rates.end(), gamma.begin()), gamma.end(), 0);
    *stencils = own.stencils;
    return unbounded;
  }

  [[nodiscard]] bool is_implicit() const override { return stage_ > 0; }

  void diffuse_implicitly(OwnFlow& flow, CancelSlip<T> cancel, State<T>& state,
                          WallStage<T>& stage) override {
    ImplicitFlow<T, Plane, Solo> system{flow, *stage.layout};
    Cloud<T>& particles = state.particles;
    read_rhs(particles, stage);
    amounts_ = rhs_;
    importance_ = rhs_.cwiseAbs();
    // A long step carries vorticity past the rim, so the cloud grows until the stencils cover the
    // solution. The wall has little say in that.
    do {
      system.assemble_implicit(particles, importance_, weight_of(stage_), matrix_, false);
      for (Column* values : {&rhs_, &amounts_, &importance_})
        values->conservativeResizeLike(Column::Zero(matrix_.rows()));
      solver_.solve(LinearSystem{matrix_, rhs_, least_tolerance, method_.max_iterations}, amounts_);
      importance_ = importance_.cwiseMax(amounts_.cwiseAbs());
    } while (!system.covers(particles, amounts_, importance_));
    stage.sources.extend(*stage.layout, particles);
    solve(system, cancel, stage);

    Diffused& own = diffused_[stage_];
    own.rates.resize(particles.size());
    const Eigen::VectorX<T> amounts = amounts_.template cast<T>();
    flow.diffuser->apply_transposed({amounts.data(), particles.size()}, own.rates, &own.stencils);
    for (std::size_t i = 0; i < particles.size(); ++i) {
      own.rates[i] = static_cast<T>(flow.viscosity * own.rates[i]);
      stage.sources.gamma()[i] = particles.gamma()[i] +=
          static_cast<T>(weight_of(stage_) * own.rates[i]);
    }
    for (std::size_t site = 0; site < stage.created.size(); ++site)
      stage.created[site] += solution_[particles.size() + site];
    for (std::size_t earlier = 1; earlier <= stage_; ++earlier)
      add_diffusion_rates(diffused_[earlier].stencils, weight_of(earlier) * flow.viscosity,
                          stage.implicit);
  }

  /// The circulations, with what the walls have created so far.
  void read_rhs(const Cloud<T>& particles, const WallStage<T>& stage) {
    rhs_.resize(std::ssize(particles.gamma()));
    wall_particles_.resize(stage.created.size());
    for (Index i = 0; i < particles.size(); ++i) {
      const Index site = stage.layout->site_at(particles.position(i));
      rhs_[i] = particles.gamma()[i] + (site != no_index ? stage.created[site] : 0);
      if (site != no_index) wall_particles_[site] = i;
    }
  }

  /// Writes amounts_, and solution_, which has those and then what the walls create.
  void solve(ImplicitFlow<T, Plane, Solo>& system, CancelSlip<T> cancel,
             const WallStage<T>& stage) {
    const auto started = std::chrono::steady_clock::now();
    const Eigen::Index size = matrix_.rows();

    sources_ = stage.sources.cloud();
    std::size_t iterations = 0;
    const auto expand = [&](Span<const double> residual, Span<double> product,
                            Span<double> values) {
      const Column rhs = Eigen::Map<const Column>(residual.data(), size);
      Column direction = Column::Zero(size);
      iterations += solver_.solve(
          LinearSystem{matrix_, rhs, inner_tolerance, method_.max_iterations}, direction);
      Eigen::Map<Column>(values.data(), size) = direction;
      system.flow.diffuser->apply_transposed_to_doubles(span_of<double>(direction), product);
      for (std::size_t i = 0; i < product.size(); ++i) {
        const double moved = weight_of(stage_) * system.flow.viscosity * product[i];
        sources_.gamma()[i] = static_cast<T>(moved);
        product[i] = values[i] - moved;
      }

      const Span<double> created = values.last(wall_particles_.size());
      cancel(sources_, SlipAccuracy::fine, created);
      for (std::size_t site = 0; site < created.size(); ++site)
        product[wall_particles_[site]] -= created[site];
    };
    [[maybe_unused]] const EigenThreads threads;
    solution_.resize(sources_.size() + wall_particles_.size());
    gcr_.forget();
    if (!gcr_.solve(expand, span_of<double>(rhs_), std::max(method_.tolerance, least_tolerance),
                    method_.max_iterations, solution_))
      throw RunError(
          message("the linear solver did not converge in ", method_.max_iterations, " iterations"));
    amounts_ = Eigen::Map<const Column>(solution_.data(), size);
    system.count_solve(
        iterations,
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count());
  }

  Imex<Solver> method_;
  double step_ = 0;
  std::size_t stage_ = 0;  // 0 where there is nothing to solve.
  std::array<Diffused, Ars343::stages> diffused_;

  Solver solver_;
  Gcr gcr_;
  Matrix matrix_;
  Column rhs_, amounts_, importance_;
  Buffer<double> solution_;
  Buffer<Index> wall_particles_;  // By site.
  Cloud<T> sources_;
};

template <Real T, SolverPolicy Solver>
struct ImexSystem<SolidWalls, Solver, T, Plane, Solo> {
  using Type = ImplicitWalls<T, Solver>;
};

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS struct VORTLET_API
    Factory<FlowSystem<double, Plane, Solo>, ImplicitWalls<double, BiCgStab>>;
#endif

}  // namespace vortlet::detail
