#pragma once

// The state of a simulation, and one step of it.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/particles/detail/balancer.hpp"
#include "vortlet/simulation/detail/code_description.hpp"
#include "vortlet/simulation/detail/parts.hpp"
#include "vortlet/simulation/detail/stability_guard.hpp"
#include "vortlet/simulation/detail/state_validation.hpp"
#include "vortlet/simulation/detail/step_control/step_controller.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class Engine {
  using OwnParts = Parts<T, Domain, Team>;

 public:
  Engine(const Parameters& parameters, const OwnParts& parts, const SchemeValues& scheme,
         std::function<Point<>(double)> stream_at);

  /// Makes a copy of an engine use the copies of its parts.
  void attach(const OwnParts& parts) {
    flow_.diffuser = parts.diffuser;
    flow_.biot_savart = parts.biot_savart;
    system_ = parts.system;
    stepper_ = parts.stepping;
    upkeep_ = parts.upkeep;
  }

  [[nodiscard]] double time() const { return time_; }
  [[nodiscard]] std::size_t steps() const { return steps_; }
  [[nodiscard]] const State<T>& state() const { return state_; }
  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] const Team& team() const { return team_; }
  [[nodiscard]] Flow<T, Domain, Team>& flow() { return flow_; }
  [[nodiscard]] const Buffer<Upkeep<T, Domain, Team>*>& upkeep() const { return upkeep_; }
  [[nodiscard]] const FlowSystem<T, Domain, Team>& system() const { return *system_; }
  [[nodiscard]] FlowSystem<T, Domain, Team>& system() { return *system_; }

  /// Takes a step towards `end_time`. One that throws leaves the state as it was.
  void step(double end_time);

  /// Replaces the state, by one that a checkpoint has `saved` or by one of the user's.
  void adopt(State<T> state, bool saved);

  /// Appends particles and tracers.
  void add(const Cloud<T>& particles, Span<const Point<T>> tracers);

  void note_added_particles() {
    guard_.note_added_particles();
    for (auto* upkeep : upkeep_) upkeep->note_added_particles();
  }

  void round_time_to(double time) { time_ = time; }

  [[nodiscard]] Invariants invariants() {
    Invariants dropped;
    for (const auto* upkeep : upkeep_) dropped = add_invariants(dropped, upkeep->dropped());
    return system_->invariants(state_, dropped, team_);
  }

  [[nodiscard]] std::vector<Point<T>> velocity_at(Span<const Point<T>> points);

  [[nodiscard]] VORTLET_COLD CodeDescription code() const {
    return {{stencils_, flow_.velocity.description, flow_.outer.external_velocity ? "set" : "none",
             stepper_->describe(), std::string(upkeep_[0]->name())}};
  }

  /// That of the checkpoint, if the run was resumed.
  [[nodiscard]] const std::optional<CodeDescription>& saved_code() const { return saved_code_; }

  /// That of the particles at the start, on this member of the team, if there were enough to tell.
  [[nodiscard]] std::optional<double> given_spacing() const { return given_spacing_; }

  void save(StateSink& sink) const;
  void load(const StateSource& source);

 private:
  void take_step(double end_time) {
    start_.copy(state_);
    stepper_->open(start_);
    guard_.open(gamma_of(start_));
    follow({balancer_.balance(start_.particles, start_.heat_if_any())});
    Buffer<T>* const carried = start_.heated ? &start_.heat : stepper_->carried();
    for (auto* upkeep : upkeep_)
      follow(upkeep->apply(start_, carried, flow_.diffuser->lend(), flow_.statistics));

    const State<T>& rates = stepper_->begin(flow_, *system_, time_, start_);
    double step = control_.choose(flow_, *system_, *stepper_, {time_, end_time}, start_, rates);
    while (const auto shorter = attempt(step)) {
      step = *shorter;
      system_->retake();
      ++flow_.statistics.shortened_steps;
    }
    validation_.check_and_wrap(result_);
    guard_.allow(system_->end_step(flow_, time_ + step, result_));
    guard_.check(gamma_of(result_));
    flow_.measure_cell_reynolds(result_.particles);

    Point<> stream;
    team_.together([&] { stream = flow_.outer.stream(time_ + step / 2); });
    commit(step, end_time, {step * stream.x, step * stream.y});
  }

  /// Writes result_, or returns the step to try in its place.
  std::optional<double> attempt(double step) {
    system_->prepare_stages(step / control_.limits().stability);
    // The stages' viscous bound. It is less than the step exactly if they gave up.
    const double stable = stepper_->finish(flow_, *system_, time_, step, start_, result_);
    if (stable < step) return control_.shorten_to_stable(stable);
    return control_.check_stages(flow_, *system_, stepper_->stages(), step, stable, result_);
  }

  /// Nothing here throws.
  void commit(double step, double end_time, Point<> stream_displacement) {
    std::swap(state_, result_);
    time_ = time_after(time_, step, end_time);
    ++steps_;
    stepper_->commit();
    const StepRecord record{step, control_.limits(), *state_.geometry, stream_displacement,
                            system_->commit(step)};
    for (auto* upkeep : upkeep_) upkeep->commit(record);
    control_.commit();
    guard_.commit();
  }

  static Span<const T> gamma_of(const State<T>& state) { return state.particles.gamma(); }

  void follow(const Rearrangement& change) {
    flow_.diffuser->follow(change);
    stepper_->follow(change);
    if (change.all_new) guard_.allow_for(gamma_of(state_), gamma_of(start_));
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

  Flow<T, Domain, Team> flow_;
  FlowSystem<T, Domain, Team>* system_;
  Stepping<T, Domain, Team>* stepper_;
  Buffer<Upkeep<T, Domain, Team>*> upkeep_;
  StepController<T, Domain, Team> control_;
  StabilityGuard<Team> guard_;
  StateValidation<Domain, Team> validation_;
  Balancer<Team> balancer_;
  std::string stencils_;
  bool has_spacing_function_;
  std::optional<CodeDescription> saved_code_;
  std::optional<double> given_spacing_;

  double time_ = 0;
  std::size_t steps_ = 0;
  State<T> state_;
  State<T> start_, result_;  // Of the step under way.
};

template <Real T, DomainPolicy Domain, TeamPolicy Team>
VORTLET_COLD Engine<T, Domain, Team>::Engine(const Parameters& parameters, const OwnParts& parts,
                                             const SchemeValues& scheme,
                                             std::function<Point<>(double)> stream_at)
    : parameters_(parameters),
      team_(parts.diffuser->team()),
      flow_{parts.diffuser,
            parts.biot_savart,
            {checked_stream<T>(parameters), std::move(stream_at)},
            scheme.velocity,
            parameters.viscosity,
            parameters.diffusivity},
      system_(parts.system),
      stepper_(parts.stepping),
      upkeep_(parts.upkeep),
      control_(parameters, flow_.settings(), scheme.step, system_->step_rules(), *stepper_, team_),
      guard_(stepper_->overshoots(), team_),
      validation_(flow_.settings(), team_),
      balancer_(team_),
      stencils_(scheme.stencils),
      has_spacing_function_(scheme.has_spacing_function) {
  require_agreed(team_, "stream_at", flow_.outer.stream_at ? 1 : 0);
  if (flow_.settings().geometry->grading && !upkeep_[0]->follows_spacing())
    throw ParameterError("a spacing that varies needs regridding, or else viscosity and removal");
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
void Engine<T, Domain, Team>::step(double end_time) {
  const Stopwatch stopwatch(flow_.statistics.seconds.total);
  const Statistics before = flow_.statistics;
  try {
    take_step(end_time);
  } catch (...) {
    flow_.statistics = before;

    rethrow_with_time();
  }
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
VORTLET_COLD void Engine<T, Domain, Team>::adopt(State<T> state, bool saved) {
  validation_.check_and_wrap(state);
  system_->complete(state);
  flow_.diffuser->follow({balancer_.balance(state.particles, state.heat_if_any())});
  if (!upkeep_[0]->takes_crowds()) validation_.require_uncrowded(state, flow_.pair_radius());
  // The particles that the system has added are still empty, so they do not count.
  const bool first = !saved && steps_ == 0 && state_.particles.empty();
  const std::optional<double> spacing =
      first ? spacing_of_vortices<T>(state.particles, state.heat) : given_spacing_;
  system_->adopt(flow_, time_, state, saved);
  flow_.measure_cell_reynolds(state.particles);
  state_ = std::move(state);
  given_spacing_ = spacing;
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
void Engine<T, Domain, Team>::add(const Cloud<T>& particles, Span<const Point<T>> tracers) {
  State<T> grown = state_;
  append(grown.particles, particles);
  grown.extend_heat();
  append(grown.tracers, cloud_at(tracers));
  adopt(std::move(grown), false);
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
std::vector<Point<T>> Engine<T, Domain, Team>::velocity_at(Span<const Point<T>> points) {
  const Cloud<T> cloud = cloud_at(points);
  team_.together([&] { require_valid(cloud, unbounded, "point"); });
  Cloud<T> result;
  system_->velocity_at(flow_, time_, state_, cloud, result);
  std::vector<Point<T>> velocities(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) velocities[i] = result.position(i);
  return velocities;
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
VORTLET_COLD void Engine<T, Domain, Team>::save(StateSink& sink) const {
  code().save(sink);
  if (has_spacing_function_) sink.value("spacing_function", std::uint64_t{1});
  if (flow_.outer.stream_at) sink.value("varying_stream", std::uint64_t{1});
  sink.value("time", time_);
  sink.value("steps", std::uint64_t{steps_});
  save_state(sink, "", state_);
  stepper_->save(sink);
  flow_.diffuser->save(sink);
  system_->save(sink);
  for (const auto* upkeep : upkeep_) upkeep->save(sink);
  control_.save(sink);
  guard_.save(sink);
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
VORTLET_COLD void Engine<T, Domain, Team>::load(const StateSource& source) {
  if (source.has("spacing_function") && !has_spacing_function_)
    throw ParameterError(
        "the checkpoint's run had a spacing function: resume it with {.spacing_at = ...}");
  if (source.has("varying_stream") && !flow_.outer.stream_at)
    throw ParameterError("the checkpoint's stream varied: resume it with {.stream_at = ...}");
  State<T> state;
  team_.together([&] {
    saved_code_ = CodeDescription::load(source);
    time_ = source.number("time");
    steps_ = source.integer("steps");
    state = load_state<T>(source, "", team_.rank(), team_.size());
    if (state.heated && !state_.heated)
      throw ParameterError("the checkpoint has heat: resume it with a Heated scheme");
    state.geometry = flow_.settings().geometry;
    stepper_->load(source, state);
    flow_.diffuser->load(source);
    system_->load(source, state);
    for (auto* upkeep : upkeep_) upkeep->load(source);
    control_.load(source);
    guard_.load(source);
  });
  adopt(std::move(state), true);
}

#ifdef VORTLET_COMPILED
VORTLET_IN_ENGINE class VORTLET_API Engine<double, Plane, Solo>;
VORTLET_IN_ENGINE class VORTLET_API Engine<double, Periodic, Solo>;
#endif

}  // namespace vortlet::detail
