#pragma once

// The right-hand side of the coupled system, which an integrator calls at each stage:
//   dx_i/dt = u(x_i) + U + u_ext(t, x_i)      dΓ/dt = ν Fᵀ(x) Γ

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <type_traits>
#include <utility>

#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/diffusion/detail/diffuser.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/simulation/detail/boundary.hpp"
#include "vortlet/simulation/detail/external_survey.hpp"
#include "vortlet/simulation/schemes.hpp"
#include "vortlet/simulation/statistics.hpp"
#include "vortlet/time/detail/phase.hpp"
#include "vortlet/velocity/detail/induction.hpp"
#include "vortlet/velocity/detail/stream.hpp"

namespace vortlet::detail {

template <Real T, SimulationScheme Scheme>
class Flow {
  using Velocity = typename Scheme::Velocity;
  using MayVary = std::bool_constant<Scheme::graded>;

 public:
  Diffuser<T, Scheme> diffuser;
  decltype(induction_of(std::declval<Velocity>(), MayVary{})) induction;
  Boundary<typename Scheme::Walls, T, Scheme> boundary;
  ExternalVelocity<T> external_velocity;
  std::function<Point<>(double)> stream_at;  ///< What is added to the steady stream.
  Statistics statistics;

  Flow(const Parameters& parameters, const Settings& settings, Velocity velocity,
       const typename Scheme::Team& team)
      : diffuser(settings, team),
        induction(induction_of(std::move(velocity), MayVary{})),
        boundary(parameters, settings, team),
        team_(team),
        viscosity_(parameters.viscosity),
        stream_(checked_stream<T>(parameters)) {
    induction.regrade(settings.grading);
  }

  /// Adds the velocity that is not the particles' own.
  [[nodiscard]] auto outer_flow(double time) const {
    return [this, time](const Targets<T>& set) { add_outer(time, set); };
  }

  [[nodiscard]] Point<> stream(double time) const {
    if (!stream_at) return {stream_.x, stream_.y};
    const Point<> more = stream_at(time);
    return {stream_.x + more.x, stream_.y + more.y};
  }

  /// Tells the operators where moving walls now are.
  void follow_walls() {
    if constexpr (HasWalls<Scheme>) {
      if (!boundary.moves()) return;
      diffuser.relocate(boundary.settings());
      induction.regrade(boundary.settings().grading);
    }
  }

  /// Returns the longest stable Euler step.
  double evaluate(double time, Phase<T>& phase, Phase<T>& rates) {
    require_resolved(phase);
    boundary.constrain(time, phase, outer_flow(time));
    follow_walls();
    const double bound = viscous() ? diffuse(phase, rates) : unbounded;
    convect(time, phase, rates);
    boundary.restrain(time, rates, diffuser);
    return bound;
  }

  /// Sizes the rates and fills in those of the positions, for a phase that is known to be valid.
  void convect(double time, const Phase<T>& phase, Phase<T>& rates) {
    const Stopwatch stopwatch(statistics.seconds.velocity);
    rates.resize_like(phase);
    ++statistics.velocity_evaluations;
    const Cloud<T>& sources = boundary.stage_sources(phase.particles);
    const std::array sets{targets(sources, rates.particles),
                          targets(boundary.probes(phase.tracers), rates.tracers)};
    const bool traced = team_.max(static_cast<double>(phase.tracers.size())) > 0;
    induction.sum(sources, std::span(sets).first(traced ? 2 : 1), team_);
    team_.together([&] {
      for (const Targets<T>& set : sets) add_outer(time, set);
      require_valid(rates.particles, unbounded, "the rate of change of particle");
      require_valid(rates.tracers, unbounded, "the velocity of tracer");
    });
  }

  /// Writes the velocities at the positions of `points` to the positions of `result`.
  void velocity_at(double time, const Cloud<T>& particles, const Cloud<T>& points,
                   Cloud<T>& result) {
    team_.together([&] { require_valid(points, unbounded, "point"); });
    sum_at(time, boundary.sources(particles), boundary.probes(points), result);
    boundary.restrain_probes(points, result);
  }

  /// The same for what stands in for them, before the walls restrain it.
  void sum_at(double time, const Cloud<T>& sources, const Cloud<T>& probes, Cloud<T>& result) {
    result.resize(probes.size());
    const std::array sets{targets(probes, result)};
    induction.sum(sources, TargetSets<T>(sets), team_);
    team_.together([&] { add_outer(time, sets[0]); });
    boundary.add_induced(probes, result);
  }

  [[nodiscard]] bool viscous() const { return viscosity_ > 0; }

  /// Particles within about this distance of each other are worked on pair by pair.
  [[nodiscard]] double pair_radius() const {
    return std::max(induction.core_radius(),
                    viscous() ? diffuser.settings().ring.outer * spacing() : 0);
  }

  /// Builds stencils for the particles that matter in `amounts`, and writes I − weight·ν Fᵀ.
  void assemble_implicit(Cloud<T>& particles, const Eigen::VectorXd& amounts, double weight,
                         RowMatrix& matrix) {
    const Stopwatch stopwatch(statistics.seconds.diffusion);
    team_.together([&] { require_valid(particles, largest_coordinate<T>(spacing())); });
    count(diffuser.plan(head_start * share(), particles, amounts));
    Access<Cloud<T>>::append(particles, diffuser.new_particles());
    diffuser.assemble(1, -weight * viscosity_, matrix);
  }

  /// Whether those stencils leave little enough of `amounts` undiffused, as a share of `whole`.
  [[nodiscard]] bool covers(const Cloud<T>& particles, const Eigen::VectorXd& amounts,
                            const Eigen::VectorXd& whole) {
    // An implicit solution has no edge, so even without reduction something must be left out.
    return diffuser.leaves_at_most(std::max(share(), 1e-12), particles, amounts, whole);
  }

  void measure_cell_reynolds(const Cloud<T>& particles) {
    const double largest = team_.max(largest_gamma(particles));
    statistics.cell_reynolds = largest == 0                       ? 0
                               : largest < viscosity_ * unbounded ? largest / viscosity_
                                                                  : unbounded;
  }

  void count_solve(std::size_t iterations, double seconds) {
    ++statistics.linear_solves;
    statistics.solver_iterations += iterations;
    statistics.seconds.solver += seconds;
  }

 private:
  /// An implicit step diffuses down to this part of the share, so that one solve mostly does.
  static constexpr double head_start = 0.1;

  [[nodiscard]] double spacing() const { return diffuser.settings().spacing; }
  [[nodiscard]] double share() const { return diffuser.settings().undiffused_share; }

  static Targets<T> targets(const Cloud<T>& points, Cloud<T>& velocities) {
    return {points.x(), points.y(), velocities.x(), velocities.y()};
  }

  /// Only stencils need coordinates that resolve the spacing.
  void require_resolved(const Phase<T>& phase) const {
    team_.together([&] {
      require_valid(phase.particles, viscous() ? largest_coordinate<T>(spacing()) : unbounded);
      require_valid(phase.tracers, unbounded, "tracer");
    });
  }

  double diffuse(Phase<T>& phase, Phase<T>& rates) {
    const Stopwatch stopwatch(statistics.seconds.diffusion);
    const double bound = count(diffuser.plan(share(), phase.particles)).a_posteriori_bound;
    Access<Cloud<T>>::append(phase.particles, diffuser.new_particles());
    rates.resize_like(phase);
    const std::span<T> gamma = rates.particles.gamma();
    diffuser.spread(phase.particles, gamma);
    parallel_for(gamma.size(),
                 [&](std::size_t i) { gamma[i] = static_cast<T>(viscosity_ * gamma[i]); });
    return std::min(bound / viscosity_, unbounded);
  }

  void add_outer(double time, const Targets<T>& set) const {
    add_stream(narrow<T>(stream(time)), set.u, set.v);
    for (std::size_t i = 0; external_velocity && i < set.size(); ++i) {
      const Point<T> extra = external_velocity(time, {set.x[i], set.y[i]});
      set.u[i] += extra.x;
      set.v[i] += extra.y;
    }
  }

  const LaplacianReport& count(const LaplacianReport& report) {
    statistics.stencils += report.stencils;
    statistics.inserted += report.inserted;
    return report;
  }

  typename Scheme::Team team_;
  double viscosity_;
  Point<T> stream_;
};

}  // namespace vortlet::detail
