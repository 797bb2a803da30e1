#pragma once

// The two terms of the paper's system of equations (section 3.4):
//   dx_i/dt = Σ_j K_ε(x_i − x_j) Γ_j + U(t) + u_ext(t, x_i)      dΓ/dt = ν Fᵀ(x) Γ
// A FlowSystem puts them together, with its boundary conditions.

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/diffusion/detail/diffuser.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/simulation/detail/outer_flow.hpp"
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

  OuterFlow<T> outer;
  VelocityTraits velocity;
  double viscosity;
  std::optional<double> diffusivity;  ///< Of the heat, if there is any.
  Statistics statistics{};

  [[nodiscard]] const Team& team() const { return diffuser->team(); }
  [[nodiscard]] const Settings& settings() const { return diffuser->settings(); }
  [[nodiscard]] bool viscous() const { return viscosity > 0; }
  /// Buoyancy needs them even if nothing diffuses.
  [[nodiscard]] bool has_stencils() const { return viscous() || diffusivity; }

  /// Throws unless a stage's values are finite and, for stencils, resolve the spacing.
  void require_valid_stage(const State<T>& state) const;

  /// Appends the empty particles that the stencils need, sizes the rates, and writes dΓ/dt. Returns
  /// the longest stable Euler step. `near_walls` is as for the Diffuser. The stencils also serve
  /// the `fields`.
  double diffuse(State<T>& state, State<T>& rates, Buffer<WallStencilMoments>* near_walls = nullptr,
                 FieldSpans fields = {});

  /// Writes dx/dt to the rates: the velocity that `sources` induce at themselves and at the
  /// `tracers`, and that of the outer flow.
  void convect(const Geometry& geometry, double time, const Cloud<T>& sources,
               const Cloud<T>& tracers, State<T>& rates);

  /// Writes the same velocity at any `points` to the positions of `result`.
  void velocity_at(const Geometry& geometry, double time, const Cloud<T>& sources,
                   const Cloud<T>& points, Cloud<T>& result);

  /// Particles within about this distance of each other are worked on pair by pair.
  [[nodiscard]] double pair_radius() const {
    return std::max(velocity.core_radius,
                    has_stencils() ? settings().ring.outer * settings().spacing : 0);
  }

  /// Builds the stencils, and appends the empty particles that they need.
  LaplacianReport build_stencils(const Geometry& geometry, double undiffused_share,
                                 Cloud<T>& particles, FieldSpans fields) {
    const LaplacianReport report = diffuser->plan(geometry, undiffused_share, particles, fields);
    statistics.stencils += report.stencils;
    statistics.inexact_stencils += diffuser->inexact_stencils();
    statistics.inserted += report.inserted;
    Access<Cloud<T>>::append(particles, diffuser->new_particles());
    return report;
  }

  void measure_cell_reynolds(const Cloud<T>& particles) {
    const double largest = team().max(largest_gamma(particles));
    statistics.cell_reynolds = largest == 0                      ? 0
                               : largest < viscosity * unbounded ? largest / viscosity
                                                                 : unbounded;
  }

 private:
  static Targets<T> targets(const Cloud<T>& points, Cloud<T>& velocities) {
    return {points.x(), points.y(), velocities.x(), velocities.y()};
  }
};

template <Real T, DomainPolicy Domain, TeamPolicy Team>
void Flow<T, Domain, Team>::require_valid_stage(const State<T>& state) const {
  team().together([&] {
    require_valid(state.particles,
                  has_stencils() ? largest_coordinate<T>(settings().spacing) : unbounded);
    require_valid(state.tracers, unbounded, "tracer");
  });
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
double Flow<T, Domain, Team>::diffuse(State<T>& state, State<T>& rates,
                                      Buffer<WallStencilMoments>* near_walls, FieldSpans fields) {
  if (!has_stencils()) {
    rates.resize_like(state);
    return unbounded;
  }
  const Stopwatch stopwatch(statistics.seconds.diffusion);
  const double bound =
      build_stencils(*state.geometry, settings().undiffused_share, state.particles, fields)
          .a_posteriori_bound;
  state.extend_heat();
  rates.resize_like(state);
  const Span<T> gamma = rates.particles.gamma();
  diffuser->apply_transposed(state.particles.gamma(), gamma, near_walls);
  parallel_for(gamma.size(),
               [&](std::size_t i) { gamma[i] = static_cast<T>(viscosity * gamma[i]); });
  const double fastest = std::max(viscosity, diffusivity.value_or(0));
  return fastest > 0 ? std::min(bound / fastest, unbounded) : unbounded;
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
void Flow<T, Domain, Team>::convect(const Geometry& geometry, double time, const Cloud<T>& sources,
                                    const Cloud<T>& tracers, State<T>& rates) {
  const Stopwatch stopwatch(statistics.seconds.velocity);
  ++statistics.velocity_evaluations;
  const std::array sets{targets(sources, rates.particles), targets(tracers, rates.tracers)};
  const bool traced = team().max(static_cast<double>(tracers.size())) > 0;
  biot_savart->sum(sources, {sets.data(), traced ? 2U : 1U}, geometry.grading.get());
  team().together([&] {
    for (const Targets<T>& set : sets) outer.add_to(time, set);
    require_valid(rates.particles, unbounded, "the rate of change of particle");
    require_valid(rates.tracers, unbounded, "the velocity of tracer");
  });
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
void Flow<T, Domain, Team>::velocity_at(const Geometry& geometry, double time,
                                        const Cloud<T>& sources, const Cloud<T>& points,
                                        Cloud<T>& result) {
  result.resize(points.size());
  const Targets<T> set = targets(points, result);
  biot_savart->sum(sources, {&set, 1}, geometry.grading.get());
  team().together([&] { outer.add_to(time, set); });
}

#ifdef VORTLET_COMPILED
VORTLET_IN_ENGINE class VORTLET_API Flow<double, Plane, Solo>;
VORTLET_IN_ENGINE class VORTLET_API Flow<double, Periodic, Solo>;
#endif

}  // namespace vortlet::detail
