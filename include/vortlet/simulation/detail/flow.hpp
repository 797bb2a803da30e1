#pragma once

// The right-hand side of the coupled system, which an integrator calls at each stage:
//   dx_i/dt = u(x_i) + U + u_ext(t, x_i)      dΓ/dt = ν Fᵀ(x) Γ

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/diffusion/detail/diffuser.hpp"
#include "vortlet/diffusion/detail/sparse_export.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/simulation/detail/boundary.hpp"
#include "vortlet/simulation/detail/scheme_values.hpp"
#include "vortlet/simulation/statistics.hpp"
#include "vortlet/time/detail/state.hpp"
#include "vortlet/velocity/detail/biot_savart.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class Flow {
 public:
  // The simulation owns these.
  Diffuser<T, Domain, Team>* diffuser;
  BiotSavart<T, Team>* biot_savart;
  Boundary<T, Team>* boundary;

  OuterFlow<T> outer;
  VelocityTraits velocity;
  double viscosity;
  Statistics statistics{};

  [[nodiscard]] const Team& team() const { return diffuser->team(); }
  [[nodiscard]] const Settings& settings() const { return diffuser->settings(); }

  /// Tells the operators where moving walls now are.
  void follow_walls() {
    const Settings* const moved = boundary->moved_settings();
    if (!moved) return;
    diffuser->relocate(*moved);
    biot_savart->regrade(moved->grading);
  }

  /// Returns the longest stable Euler step.
  double evaluate(double time, State<T>& state, State<T>& rates);

  /// Sizes the rates and fills in those of the positions, for a phase that is known to be valid.
  void convect(double time, const State<T>& state, State<T>& rates);

  /// Writes the velocities at the positions of `points` to the positions of `result`.
  void velocity_at(double time, const Cloud<T>& particles, const Cloud<T>& points,
                   Cloud<T>& result);

  /// The same for what stands in for them, before the walls restrain it.
  void sum_at(double time, const Cloud<T>& sources, const Cloud<T>& probes, Cloud<T>& result);

  [[nodiscard]] bool viscous() const { return viscosity > 0; }

  /// Particles within about this distance of each other are worked on pair by pair.
  [[nodiscard]] double pair_radius() const {
    return std::max(velocity.core_radius, viscous() ? settings().ring.outer * spacing() : 0);
  }

  /// Builds stencils for the particles that matter in `amounts`, and writes I − weight·ν Fᵀ.
  template <Field Values, SparseRows Matrix>
  void assemble_implicit(Cloud<T>& particles, const Values& amounts, double weight,
                         Matrix& matrix) {
    const Stopwatch stopwatch(statistics.seconds.diffusion);
    team().together([&] { require_valid(particles, largest_coordinate<T>(spacing())); });
    const Span<const double> field = span_of<double>(amounts);
    count(diffuser->plan(head_start * share(), particles, {&field, 1}));
    Access<Cloud<T>>::append(particles, diffuser->new_particles());
    assemble(diffuser->rows(), 1, -weight * viscosity, matrix);
  }

  /// Whether those stencils leave little enough of `amounts` undiffused, as a share of `whole`.
  template <Field Values>
  [[nodiscard]] bool covers(const Cloud<T>& particles, const Values& amounts, const Values& whole) {
    // An implicit solution has no edge, so even without reduction something must be left out.
    return diffuser->leaves_at_most(std::max(share(), 1e-12), particles, span_of<double>(amounts),
                                    span_of<double>(whole));
  }

  void measure_cell_reynolds(const Cloud<T>& particles) {
    const double largest = team().max(largest_gamma(particles));
    statistics.cell_reynolds = largest == 0                      ? 0
                               : largest < viscosity * unbounded ? largest / viscosity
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

  [[nodiscard]] double spacing() const { return settings().spacing; }
  [[nodiscard]] double share() const { return settings().undiffused_share; }

  static Targets<T> targets(const Cloud<T>& points, Cloud<T>& velocities) {
    return {points.x(), points.y(), velocities.x(), velocities.y()};
  }

  /// Only stencils need coordinates that resolve the spacing.
  void require_resolved(const State<T>& state) const {
    team().together([&] {
      require_valid(state.particles, viscous() ? largest_coordinate<T>(spacing()) : unbounded);
      require_valid(state.tracers, unbounded, "tracer");
    });
  }

  double diffuse(State<T>& state, State<T>& rates) {
    const Stopwatch stopwatch(statistics.seconds.diffusion);
    const double bound = count(diffuser->plan(share(), state.particles, {})).a_posteriori_bound;
    Access<Cloud<T>>::append(state.particles, diffuser->new_particles());
    rates.resize_like(state);
    const Span<T> gamma = rates.particles.gamma();
    diffuser->apply_transposed(state.particles.gamma(), gamma);
    parallel_for(gamma.size(),
                 [&](std::size_t i) { gamma[i] = static_cast<T>(viscosity * gamma[i]); });
    return std::min(bound / viscosity, unbounded);
  }

  const LaplacianReport& count(const LaplacianReport& report) {
    statistics.stencils += report.stencils;
    statistics.inexact_stencils += diffuser->inexact_stencils();
    statistics.inserted += report.inserted;
    return report;
  }
};

template <Real T, DomainPolicy Domain, TeamPolicy Team>
double Flow<T, Domain, Team>::evaluate(double time, State<T>& state, State<T>& rates) {
  require_resolved(state);
  boundary->constrain(time, state, outer);
  follow_walls();
  const double bound = viscous() ? diffuse(state, rates) : unbounded;
  convect(time, state, rates);
  boundary->restrain(time, rates, diffuser->moments_beside_walls());
  return bound;
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
void Flow<T, Domain, Team>::convect(double time, const State<T>& state, State<T>& rates) {
  const Stopwatch stopwatch(statistics.seconds.velocity);
  rates.resize_like(state);
  ++statistics.velocity_evaluations;
  const Cloud<T>& sources = boundary->stage_sources(state.particles);
  const std::array sets{targets(sources, rates.particles),
                        targets(boundary->probes(state.tracers), rates.tracers)};
  const bool traced = team().max(static_cast<double>(state.tracers.size())) > 0;
  biot_savart->sum(sources, {sets.data(), traced ? 2U : 1U});
  team().together([&] {
    for (const Targets<T>& set : sets) outer.add_to(time, set);
    require_valid(rates.particles, unbounded, "the rate of change of particle");
    require_valid(rates.tracers, unbounded, "the velocity of tracer");
  });
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
void Flow<T, Domain, Team>::velocity_at(double time, const Cloud<T>& particles,
                                        const Cloud<T>& points, Cloud<T>& result) {
  team().together([&] { require_valid(points, unbounded, "point"); });
  sum_at(time, boundary->sources(particles), boundary->probes(points), result);
  boundary->restrain_probes(points, result);
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
void Flow<T, Domain, Team>::sum_at(double time, const Cloud<T>& sources, const Cloud<T>& probes,
                                   Cloud<T>& result) {
  result.resize(probes.size());
  const Targets<T> set = targets(probes, result);
  biot_savart->sum(sources, {&set, 1});
  team().together([&] { outer.add_to(time, set); });
  boundary->add_induced(probes, result);
}

#ifdef VORTLET_COMPILED
extern template class VORTLET_API Flow<double, Plane, Solo>;
extern template class VORTLET_API Flow<double, Periodic, Solo>;
#endif

}  // namespace vortlet::detail
