#pragma once

// The system of equations of a flow with no-slip walls, with no splitting. Wall particles diffuse
// like any others, which is how vorticity enters the fluid. Their circulations are algebraic
// unknowns: every stage adds to them what the no-slip condition needs. A stage does the following.
//   1. It places the bodies, and reflects any point that has entered one.
//   2. It shifts the sources, and solves for the created circulation and for the free velocities.
//   3. It finds the rates of diffusion and convection, with the shifted sources.
//   4. It finds the rates of the impulse and of the bodies, for the integrator to sum.
//   5. It restrains the velocities beside the walls.
// Near edges and permeable walls, RefinedZones adds to steps 2 and 3. State::integrals holds the
// entries of an Impulse, then those of the RigidBodies, of any heat, and of an outlet.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>

#include "vortlet/simulation/detail/flow_system.hpp"
#include "vortlet/simulation/detail/step_control/body_step_limit.hpp"
#include "vortlet/simulation/detail/walls/point_velocities.hpp"
#include "vortlet/simulation/detail/walls/requirements.hpp"
#include "vortlet/simulation/detail/walls/viscous_margin.hpp"
#include "vortlet/simulation/detail/walls/wall_velocity_step.hpp"
#include "vortlet/walls/detail/edges/refined_zones.hpp"
#include "vortlet/walls/detail/wall_step.hpp"
#include "vortlet/walls/walled.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class SystemOf<SolidWalls, T, Domain, Team> : public FlowSystem<T, Domain, Team> {
  using OwnFlow = Flow<T, Domain, Team>;

 public:
  VORTLET_COLD explicit SystemOf(const typename FlowSystem<T, Domain, Team>::Setup& setup)
      : team_(setup.team),
        regridded_(setup.regridded),
        bodies_(shared_layout(setup.settings.geometry)),
        margin_(regridded_, bodies_.any_move()),
        history_(bodies_),
        stage_(shared_layout(setup.settings.geometry)),
        condition_(bodies_, team_),
        step_(history_) {
    if (!history_.sheet_circulations.empty())
      sheets_.emplace(stage_.layout, setup.parameters.viscosity, team_);
    if (sheets_ || !bodies_.start().refinement().empty())
      zones_.emplace(bodies_.start(), setup.parameters, team_);
    require_fit_for_walls(bodies_.start(), setup.parameters, setup.stream_varies);
  }

  [[nodiscard]] const RigidBodies& bodies() const { return bodies_; }
  [[nodiscard]] const WallHistory& history() const { return history_; }
  /// Adds the rate at which a body force puts circulation on each site.
  virtual void add_wall_sources(const WallLayout& /*now*/, Span<double> /*rates*/) const {}

  /// Upkeep leaves a little slip. The first stage cancels it, and the later ones count from there.
  double first_stage(OwnFlow& flow, double time, State<T>& start, State<T>& rates) override {
    stage_.place_walls(shared_layout(start.geometry));
    stage_.bodies = history_.bodies;
    if (bodies_.any_move())
      team_.together(
          [&] { bodies_.follow_new_motions(time, history_.last_step(), stage_.bodies); });
    start.integrals.assign(own_integrals() + further_integrals_, 0);
    if (sheets_) sheets_->open(time, history_.outlet, stage_, start);
    step_.follow(stage_.layout, start.particles, start.tracers);

    condition_.meet(bodies_, outer(flow, time), nullptr, history_.as_reference<T>(),
                    SlipAccuracy::fine, start.particles, stage_);
    step_.open(bodies_, history_, stage_, team_);

    flow.require_valid_stage(start);
    const double stable_step = find_rates(flow, time, stage_, start, rates);
    if (zones_) zones_->start(stage_, start.particles, rates.particles, rates.integrals);
    return margin_.first_stage(time, stable_step);
  }

  double later_stage(OwnFlow& flow, double time, State<T>& state, State<T>& rates) override {
    flow.require_valid_stage(state);
    solve_stage(flow, time, is_implicit() ? SlipAccuracy::fine : SlipAccuracy::rough, state,
                stage_);
    const double stable_step = find_rates(flow, time, stage_, state, rates);
    if (zones_) zones_->add_rates(stage_, state.particles, rates.particles, rates.integrals);
    return margin_.later_stage(stable_step);
  }

  void prepare_stages(double euler_step) override {
    if (zones_) zones_->prepare(euler_step);
  }

  void retake() override { step_.rewind(); }

  double end_step(OwnFlow& flow, double time, State<T>& result) override {
    if (sheets_) sheets_->note_tracers(result.tracers);
    solve_stage(flow, time, SlipAccuracy::fine, result, stage_);
    if (sheets_) sheets_->let_tracers_leave(*stage_.velocity, result.tracers);
    return step_.close(stage_, Span<const T>(result.integrals), team_);
  }

  Point<> commit(double step) override { return step_.commit(step, history_); }

  [[nodiscard]] StepRules step_rules() const override { return step_rules_with_walls; }

  /// Beside a corner, the shift of a point and so its velocity jump where another wall is nearest.
  /// So does the velocity of a tracer that is about to leave.
  [[nodiscard]] bool is_smooth_at(const Geometry& geometry, Point<> p) const override {
    const Surface& surface = layout_of(geometry).surface();
    const auto wall = sheets_ ? surface.nearest_point(p) : std::nullopt;
    return !(wall && sheets_->first().is_permeable(*wall)) && !is_beside_corner(surface, p);
  }

  void tighten(StepLimits& limits) const override {
    if (!zones_) return;
    for (double* time : {&limits.cfl, &limits.relative_cfl})
      *time = std::min(*time, zones_->crossing_time());
    limits.a_posteriori = std::min(limits.a_posteriori, zones_->stable_step());
    limits.turnover = std::min(limits.turnover, zones_->turnover_time());
  }

  /// Shear along a wall hardly bends the paths of particles, so within 12h of one only half of it
  /// counts. Without regridding it all counts, since it also disorders the particles. On the
  /// started cylinder and ellipse, counting all of it takes twice the steps for about the same
  /// force error, and a quarter raises that of the ellipse by half.
  [[nodiscard]] double shear_weight(const Geometry& geometry, Point<> p) const override {
    return regridded_ && layout_of(geometry).surface().is_near_wall(p) ? 0.5 : 1;
  }

  [[nodiscard]] double step_excess(double time, double step, double flow_speed) const override {
    if (!bodies_.any_move() && !sheets_) return 0;
    double worst = 0;
    team_.together([&] {
      worst = std::max(
          motion_excess(bodies_, step_.first_bodies(), step_.masses(), time, step, flow_speed),
          sheets_ ? sheets_->step_excess(time, step, flow_speed) : 0);
    });
    return team_.max(worst);
  }

  VORTLET_COLD void complete(State<T>& state) override {
    const WallLayout& layout = layout_of(*state.geometry);
    team_.together([&] {
      require_in_fluid(layout, state.particles);
      require_in_fluid(layout, state.tracers, "tracer");
    });
    place_wall_particles(layout, state.particles, team_);
    move_off_walls(layout, false, state.particles);
    move_off_walls(layout, true, state.tracers);
  }

  VORTLET_NOINLINE void adopt(OwnFlow& flow, double time, State<T>& state, bool saved) override {
    stage_.place_walls(shared_layout(state.geometry));
    stage_.bodies = history_.bodies;
    if (!history_.started) bodies_.start_moving(time, stage_.bodies);
    if (sheets_) sheets_->place(time, history_.outlet, stage_);
    if (saved && history_.started) {
      stage_.sources.build(*stage_.layout, state.particles);
    } else {
      condition_.start_impulsively(bodies_, outer(flow, time), history_.as_reference<T>(),
                                   state.particles, stage_, history_.layer_momenta);
      history_.take(stage_.velocity);
    }
    history_.velocity = stage_.velocity;
    history_.bodies = stage_.bodies;
    history_.started = true;
    find_stored(stage_, team_, history_.stored);
  }

  void velocity_at(OwnFlow& flow, double time, const State<T>& state, const Cloud<T>& points,
                   Cloud<T>& result) override {
    at_points_.find(flow, time, state, bodies_, history_, points, result);
  }

  /// Those of the shifted sources, of the interiors of bodies that turn, and of their sheets.
  [[nodiscard]] Invariants invariants(const State<T>& state, const Invariants& dropped,
                                      const Team& team) const override {
    const WallLayout& layout = layout_of(*state.geometry);
    return add_invariants(
        this->team_invariants(ShiftedSources<T>(layout, state.particles).cloud(), team),
        bodies_.add_interiors(layout, history_.bodies,
                              sheets_ ? history_.velocity->add_invariants(dropped) : dropped));
  }

  VORTLET_COLD void save(StateSink& sink) const override {
    save_bodies(sink, bodies_.start());
    history_.save(sink, bodies_.start());
  }

  VORTLET_COLD void load(const StateSource& source, State<T>& state) override {
    history_ = WallHistory(bodies_);
    history_.load(source, bodies_.start());
    if (bodies_.any_move())
      state.geometry = moved_layout(bodies_.start(), history_.bodies, bodies_.start());
  }

 protected:
  // Step 3 diffuses explicitly. implicit_walls.hpp overrides diffuse and these two.
  [[nodiscard]] virtual bool is_implicit() const { return false; }
  virtual void diffuse_implicitly(OwnFlow& /*flow*/, CancelSlip<T> /*cancel*/, State<T>& /*state*/,
                                  WallStage<T>& /*stage*/) {}

  // For heated_walls.hpp.
  [[nodiscard]] const WallStage<T>& stage() const { return stage_; }
  [[nodiscard]] const RefinedZones<T, Team>* zones() const { return zones_ ? &*zones_ : nullptr; }
  [[nodiscard]] std::size_t own_integrals() const {
    return impulse_entries() + RigidBodies::integrals_per_body * bodies_.size();
  }
  std::size_t further_integrals_ = 0;

 private:
  friend BodyControl<T, Team>;

  static SharedLayout shared_layout(const SharedGeometry& geometry) {
    return std::static_pointer_cast<const WallLayout>(geometry);
  }
  static auto outer(const OwnFlow& flow, double time) {
    return [&flow, time](const Targets<T>& set) { flow.outer.add_to(time, set); };
  }

  [[nodiscard]] std::size_t impulse_entries() const { return history_.stored.entries().size(); }

  /// Steps 1 and 2, for any stage but the first.
  void solve_stage(OwnFlow& flow, double time, SlipAccuracy accuracy, State<T>& state,
                   WallStage<T>& stage) {
    const Span<const T> integrals = state.integrals;
    if (bodies_.any_move()) {
      team_.together([&] {
        bodies_.find_states(time, step_.first_bodies(), integrals.subspan(impulse_entries()),
                            Span(stage.bodies));
        stage.place_walls(moved_layout(bodies_.start(), stage.bodies, *stage.layout));
      });
      state.geometry = stage.layout;
    }
    if (sheets_) sheets_->place(time, sheets_->outlet(integrals), stage);
    step_.keep_in_fluid(stage.layout, state.particles, state.tracers);
    if (zones_)
      zones_->carry(*stage.layout, [&](Index i, Vector p) { step_.put(state.particles, i, p); });
    const auto solve_stiff = [&](CancelSlip<T> cancel) {
      if (is_implicit()) diffuse_implicitly(flow, cancel, state, stage);
      if (zones_) zones_->solve_stiff(cancel, state.particles, stage);
    };
    const typename NoSlipCondition<T, Team>::Correct correct(solve_stiff);
    condition_.meet(bodies_, outer(flow, time), zones_ || is_implicit() ? &correct : nullptr,
                    step_.since_first(integrals), accuracy, state.particles, stage);
  }

  /// Steps 3 to 5.
  double find_rates(OwnFlow& flow, double time, WallStage<T>& stage, State<T>& state,
                    State<T>& rates) {
    const WallLayout& layout = *stage.layout;
    const double stable_step = this->diffuse(flow, state, rates, &stencils_);
    step_.follow_inserted(state.particles);
    stage.sources.extend(layout, state.particles);
    points_.build(layout, sheets_ ? sheets_->with_probes(*stage.velocity, state.tracers, rates)
                                  : state.tracers);
    flow.convect(layout, time, stage.sources.cloud(), points_.cloud(), rates);
    add_induced(bodies_, layout, stage.bodies, stage.velocity, stage.sources.cloud(),
                rates.particles);
    add_induced(bodies_, layout, stage.bodies, stage.velocity, points_.cloud(), rates.tracers);

    const Span<T> integrands = rates.integrals;
    step_.write_impulse_rates(stage, rates.particles, stencils_, flow.viscosity, team_, integrands);
    if (bodies_.any_move())
      team_.together([&] {
        bodies_.write_rates(time, stage.bodies, stage.momenta,
                            integrands.subspan(impulse_entries()));
      });

    stage.sources.restrain(rates.particles.x(), rates.particles.y(), stage.bodies);
    points_.restrain(rates.tracers.x(), rates.tracers.y(), stage.bodies);
    if (sheets_) sheets_->finish_rates(stage, points_, state, rates);
    return stable_step;
  }

  Team team_;
  bool regridded_;
  RigidBodies bodies_;
  ViscousMargin margin_;
  WallHistory history_;  // Only commit, adopt and load change it.

  // These hold nothing from one step to the next but their memory.
  WallStage<T> stage_;
  NoSlipCondition<T, Team> condition_;
  WallStep<T> step_;
  std::optional<RefinedZones<T, Team>> zones_;
  std::optional<WallVelocityStep<T, Team>> sheets_;

  Buffer<WallStencilMoments> stencils_;
  ShiftedSources<T> points_;
  PointVelocities<T> at_points_;
};

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS struct VORTLET_API
    Factory<FlowSystem<double, Plane, Solo>, SystemOf<SolidWalls, double, Plane, Solo>>;
#endif

}  // namespace vortlet::detail
