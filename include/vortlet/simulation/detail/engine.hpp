#pragma once

// The state of a simulation, and one step of it.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "vortlet/particles/detail/balancer.hpp"
#include "vortlet/simulation/detail/admission.hpp"
#include "vortlet/simulation/detail/flow.hpp"
#include "vortlet/simulation/detail/flow_fields.hpp"
#include "vortlet/simulation/detail/keeper.hpp"
#include "vortlet/simulation/detail/policies.hpp"
#include "vortlet/simulation/detail/stability_guard.hpp"
#include "vortlet/simulation/detail/step_controller.hpp"
#include "vortlet/time/detail/imex_stepper.hpp"
#include "vortlet/time/detail/runge_kutta.hpp"

namespace vortlet::detail {

template <Real T, SimulationScheme Scheme>
class Engine {
  using Team = typename Scheme::Team;
  using Integrator = typename Scheme::Integrator;
  using OwnStepper = decltype(stepper_for<T>(std::declval<Integrator>(), std::declval<Team>()));
  using OwnKeeper = Keeper<UpkeepOf<Scheme>, T, Scheme>;
  static_assert(Stepper<OwnStepper, T, Flow<T, Scheme>>);

 public:
  VORTLET_COLD Engine(const Parameters& parameters,
                      std::optional<typename Scheme::Velocity> velocity,
                      const Integrator& integrator, const Team& team,
                      const typename Scheme::Walls::Bodies& bodies,
                      const SpacingFunction& spacing_at, std::function<Point<>(double)> stream_at)
      : parameters_(parameters),
        team_(team),
        settings_(resolve<T, Scheme>(parameters, team, bodies, spacing_at)),
        flow_(parameters, settings_,
              velocity ? std::move(*velocity) : default_velocity<Scheme>(blobs(), team), team),
        stepper_(stepper_for<T>(integrator, team)),
        keeper_(parameters, settings_, team),
        control_(parameters, settings_, stepper_, team),
        guard_(OwnStepper::overshoots, team),
        admission_(settings_, team),
        balancer_(team),
        has_spacing_function_(spacing_at != nullptr) {
    flow_.stream_at = std::move(stream_at);
    require_agreed(team, "stream_at", flow_.stream_at ? 1 : 0);
    if constexpr (HasWalls<Scheme>) {
      if (flow_.stream_at) require_no_stream_in_container(flow_.boundary.layout(), Point<>{1, 0});
    }
    if (settings_.grading && !keeper_.follows_spacing())
      throw ParameterError("a spacing that varies needs regridding, or else viscosity and removal");
  }

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  [[nodiscard]] const Phase<T>& phase() const { return phase_; }
  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] const Team& team() const { return team_; }
  [[nodiscard]] Flow<T, Scheme>& flow() { return flow_; }

  /// Takes a step towards `end_time`. One that throws leaves the state as it was.
  void step(double end_time) {
    const Stopwatch stopwatch(flow_.statistics.seconds.total);
    const Statistics before = flow_.statistics;
    try {
      take_step(end_time);
    } catch (...) {
      flow_.statistics = before;
      flow_.boundary.rewind();
      flow_.follow_walls();
      rethrow_with_time();
    }
  }

  /// Replaces the particles and the tracers. `fresh` ones have yet to meet the wall condition.
  VORTLET_COLD void adopt(Phase<T> phase, bool fresh = true) {
    admission_.admit(phase);
    flow_.boundary.admit(phase);
    flow_.diffuser.follow({balancer_.balance(phase.particles)});
    if (!OwnKeeper::takes_crowds)
      admission_.require_uncrowded(phase.particles, flow_.pair_radius());
    flow_.boundary.settle(phase.particles, fresh, flow_.outer_flow(time_));
    flow_.measure_cell_reynolds(phase.particles);
    phase_ = std::move(phase);
  }

  void note_added_particles() {
    guard_.note_added_particles();
    keeper_.note_added_particles();
  }

  void round_time_to(double time) { time_ = time; }

  [[nodiscard]] std::vector<T> vorticity_at(std::span<const Point<T>> points) {
    std::vector<T> values = flow_.induction.vorticity_at(phase_.particles, points, blobs(), team_);
    flow_.boundary.correct_vorticity(phase_.particles, points, values);
    return values;
  }

  [[nodiscard]] FlowFields<T, Scheme> fields() {
    return {flow_, phase_.particles, time_, parameters_, blobs()};
  }

  VORTLET_COLD void save(StateSink auto& sink) const {
    sink.text("stencils", describe_stencils<Scheme>());
    sink.text("velocity", flow_.induction.describe());
    sink.text("external_velocity", flow_.external_velocity ? "set" : "none");
    sink.text("integrator", stepper_.describe());
    sink.text("upkeep", OwnKeeper::name);
    if (has_spacing_function_) sink.value("spacing_function", std::uint64_t{1});
    if (flow_.stream_at) sink.value("varying_stream", std::uint64_t{1});
    sink.value("time", time_);
    sink.value("steps", std::uint64_t{steps_});
    save_phase(sink, "", phase_);
    stepper_.save(sink);
    flow_.diffuser.save(sink);
    flow_.boundary.save(sink);
    keeper_.save(sink);
    control_.save(sink);
    guard_.save(sink);
  }

  VORTLET_COLD void load(const StateSource auto& source) {
    if (source.has("spacing_function") && !has_spacing_function_)
      throw ParameterError(
          "the checkpoint's run had a spacing function: resume it with {.spacing_at = ...}");
    if (source.has("varying_stream") && !flow_.stream_at)
      throw ParameterError("the checkpoint's stream varied: resume it with {.stream_at = ...}");
    Phase<T> phase;
    team_.together([&] {
      time_ = source.number("time");
      steps_ = source.integer("steps");
      phase = load_phase<T>(source, "", team_.rank(), team_.size());
      stepper_.load(source, phase);
      flow_.diffuser.load(source);
      flow_.boundary.load(source);
      keeper_.load(source);
      control_.load(source);
      guard_.load(source);
    });
    flow_.follow_walls();
    adopt(std::move(phase), false);
  }

 private:
  void take_step(double end_time) {
    start_.copy(phase_);
    stepper_.open(start_);
    guard_.open(start_.particles);
    follow({balancer_.balance(start_.particles)});
    if constexpr (HasWalls<Scheme>) {
      if (flow_.boundary.moves()) keeper_.relocate(flow_.boundary.settings());
    }
    follow(keeper_.apply(start_.particles, stepper_.carried(), flow_.diffuser.lend(),
                         flow_.statistics));
    follow(flow_.boundary.tend_wake(start_));
    flow_.boundary.open(start_, flow_.outer_flow(time_));

    const Phase<T>& rates = stepper_.begin(flow_, time_, start_);
    double step = control_.choose(flow_, stepper_, {time_, end_time}, start_, rates);
    while (const auto shorter = attempt(step)) {
      step = *shorter;
      ++flow_.statistics.shortened_steps;
    }
    admission_.admit(result_);
    guard_.allow(flow_.boundary.close(time_ + step, result_, flow_.outer_flow(time_ + step)));
    guard_.check(result_.particles);
    flow_.measure_cell_reynolds(result_.particles);

    Point<> stream;
    team_.together([&] { stream = flow_.stream(time_ + step / 2); });
    commit(step, end_time, {step * stream.x, step * stream.y});
  }

  /// Writes result_, or returns the step to try in its place.
  std::optional<double> attempt(double step) {
    const double stable = stepper_.finish(flow_, time_, step, start_, result_);
    if (stable < step) return control_.shorten_to_stable(stable);
    return control_.judge(flow_, stepper_.stages(), step, stable, result_);
  }

  /// Nothing here throws. The stream has gone `way`.
  void commit(double step, double end_time, Point<> way) {
    std::swap(phase_, result_);
    time_ = time_after(time_, step, end_time);
    ++steps_;
    stepper_.commit();
    flow_.boundary.commit(step, way);
    flow_.follow_walls();
    keeper_.commit(step, control_.limits());
    control_.commit();
    guard_.commit();
  }

  void follow(const Rearrangement& change) {
    flow_.diffuser.follow(change);
    stepper_.follow(change);
    if (change.all_new) guard_.allow_for(phase_.particles, start_.particles);
  }

  [[nodiscard]] VelocityParameters blobs() const {
    return velocity_parameters<Scheme>(parameters_);
  }

  [[noreturn]] VORTLET_COLD void rethrow_with_time() const {
    try {
      throw;
    } catch (const ParticleError& error) {
      throw ParticleError(message(error.what(), ", in the step from time ", time_));
    } catch (const RunError& error) {
      throw RunError(message(error.what(), ", in the step from time ", time_));
    }
  }

  Parameters parameters_;
  Team team_;
  Settings settings_;
  Flow<T, Scheme> flow_;
  OwnStepper stepper_;
  OwnKeeper keeper_;
  StepController<T, Scheme> control_;
  StabilityGuard<Team> guard_;
  Admission<typename Scheme::Domain, Team> admission_;
  Balancer<Team> balancer_;
  bool has_spacing_function_;

  double time_ = 0;
  std::size_t steps_ = 0;
  Phase<T> phase_;
  Phase<T> start_, result_;  // Of the step under way.
};

}  // namespace vortlet::detail
