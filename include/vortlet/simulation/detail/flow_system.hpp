#pragma once

// The system of equations that a simulation integrates: a Flow with its boundary conditions. The
// functions here are those of a fluid with no walls. walls/walled_system.hpp overrides them.

#include <array>
#include <concepts>
#include <cstddef>
#include <optional>

#include "vortlet/core/detail/part.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/simulation/detail/flow.hpp"
#include "vortlet/time/linear_solver.hpp"
#include "vortlet/time/step_control.hpp"

namespace vortlet::detail {

/// What a system asks of the step control, besides what the scheme does.
struct StepRules {
  /// The next step is at most this share of the tightest viscous bound that the stages met.
  std::optional<double> stage_bound_share{};
  /// So many steps before an end time have the same length.
  double equal_last_steps = 0;
};

/// simulation/detail/walls/body_control.hpp defines it.
template <Real T, TeamPolicy Team>
class BodyControl;

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class FlowSystem {
 public:
  using OwnFlow = Flow<T, Domain, Team>;

  struct Setup {
    const Parameters& parameters;
    const Settings& settings;
    const Team& team;
    bool regridded;
    bool stream_varies;
    // Those of Imex.
    double tolerance = 0;
    std::size_t max_iterations = 0;
  };

  virtual ~FlowSystem() = default;

  // A step calls first_stage, later_stage as often as the integrator needs, end_step and commit.
  // Nothing that outlasts the step changes before commit.

  /// Each of these two may change the state to meet the boundary conditions, and appends the
  /// particles that diffusion needs. It writes the rates, and returns the longest stable Euler
  /// step.
  virtual double first_stage(OwnFlow& flow, double time, State<T>& start, State<T>& rates) {
    return later_stage(flow, time, start, rates);
  }

  /// Before the later stages. `euler_step` is the step, divided by the stability of the integrator.
  virtual void prepare_stages(double /*euler_step*/) {}

  /// The later stages are about to begin again, with a shorter step.
  virtual void retake() {}

  virtual double later_stage(OwnFlow& flow, double time, State<T>& state, State<T>& rates) {
    flow.require_valid_stage(state);
    const double stable_step = diffuse(flow, state, rates, nullptr);
    flow.convect(*state.geometry, time, state.particles, state.tracers, rates);
    return stable_step;
  }

  /// Makes the result meet the boundary conditions. Returns how much Σ|Γ| they created in the step.
  virtual double end_step(OwnFlow& /*flow*/, double /*time*/, State<T>& /*result*/) { return 0; }

  /// Returns the momentum that the fluid has given to bodies in the step. It does not throw.
  virtual Point<> commit(double /*step*/) { return {}; }

  // For the step control, after first_stage.

  [[nodiscard]] virtual StepRules step_rules() const { return {}; }

  /// Whether the velocity is smooth around a point, so that a shorter step follows its path better.
  [[nodiscard]] virtual bool is_smooth_at(const Geometry& /*geometry*/, Point<> /*p*/) const {
    return true;
  }

  /// The share of the velocity gradient at a point that counts towards the limit on the step.
  [[nodiscard]] virtual double shear_weight(const Geometry& /*geometry*/, Point<> /*p*/) const {
    return 1;
  }

  /// Shortens the time scales for a flow that the velocities of the particles do not show.
  virtual void tighten(StepLimits& /*limits*/) const {}

  /// By what factor a step is too long for the motion of the boundaries. It is collective.
  [[nodiscard]] virtual double step_excess(double /*time*/, double /*step*/,
                                           double /*flow_speed*/) const {
    return 0;
  }

  // Between steps.

  /// Checks a user's particles and tracers, and adds any particles that the boundaries need.
  virtual void complete(State<T>& /*state*/) {}

  /// Takes a completed state as the present one. Unless it is `saved`, and so has met the boundary
  /// conditions before, it is first made to.
  virtual void adopt(OwnFlow& /*flow*/, double /*time*/, State<T>& /*state*/, bool /*saved*/) {}

  /// Writes the velocities at the `points` to the positions of `result`.
  virtual void velocity_at(OwnFlow& flow, double time, const State<T>& state,
                           const Cloud<T>& points, Cloud<T>& result) {
    flow.velocity_at(*state.geometry, time, state.particles, points, result);
  }

  /// Of all vorticity, with that which upkeep has `dropped`.
  [[nodiscard]] virtual Invariants invariants(const State<T>& state, const Invariants& dropped,
                                              const Team& team) const {
    return add_invariants(team_invariants(state.particles, team), dropped);
  }

  virtual void save(StateSink& /*sink*/) const {}

  /// It sets the geometry of the state, if that is not the one at time 0.
  virtual void load(const StateSource& /*source*/, State<T>& /*state*/) {}

 protected:
  /// A system that diffuses further fields, or does so implicitly, overrides this.
  virtual double diffuse(OwnFlow& flow, State<T>& state, State<T>& rates,
                         Buffer<WallStencilMoments>* near_walls) {
    return flow.diffuse(state, rates, near_walls);
  }

  static Invariants team_invariants(const Cloud<T>& particles, const Team& team) {
    const auto [circulation, momentum, angular_momentum] = vortlet::invariants(particles);
    std::array sums{circulation, momentum.x, momentum.y, angular_momentum};
    team.sum(sums);
    return {sums[0], {sums[1], sums[2]}, sums[3]};
  }
};

template <WallsPolicy Walls, Real T, DomainPolicy Domain, TeamPolicy Team>
class SystemOf : public FlowSystem<T, Domain, Team> {
  static_assert(std::same_as<Walls, NoWalls>,
                "a Simulation with walls needs vortlet/simulation/walled_flow.hpp");

 public:
  explicit SystemOf(const typename FlowSystem<T, Domain, Team>::Setup& /*setup*/) {}
};

/// The same with heat, in heat/heated_system.hpp.
template <WallsPolicy Walls, Real T, DomainPolicy Domain, TeamPolicy Team>
class HeatedSystem;

/// The system that Imex integrates. Walls specialise it, since they take part in its solve.
template <WallsPolicy Walls, SolverPolicy Solver, Real T, DomainPolicy Domain, TeamPolicy Team>
struct ImexSystem {
  using Type = SystemOf<Walls, T, Domain, Team>;
};

}  // namespace vortlet::detail
