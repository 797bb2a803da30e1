#pragma once

// The time loop of simulate: a simulation, and all that follows each of its steps.

#include <csignal>
#include <iostream>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recorder.hpp"
#include "stop_rule.hpp"
#include "support/progress.hpp"
#include "warnings.hpp"

namespace examples {

inline volatile std::sig_atomic_t stop_requested = 0;

template <Machine On>
class TimeLoop {
 public:
  /// It starts from the checkpoint, or from the input if that is null. One that does not `warn`
  /// keeps the library's warnings to itself.
  TimeLoop(const SimulateOptions& options, const vortlet::Checkpoint* checkpoint,
           const typename On::Team& team, bool warn)
      : options_(options), team_(team) {
    Input input = checkpoint ? Input() : read_input<On>(options, team);
    const std::size_t size = input.particles.size();
    try {
      simulation_ = make_simulation<On>(
          {options.common, options.integrator, options.parameters, options.surroundings.bodies(),
           options.surroundings.gust(), std::move(input), checkpoint},
          team);
    } catch (const std::bad_alloc&) {
      if (checkpoint) throw;
      fail_for_memory(size);
    }
    const bool is_field = checkpoint || vortlet::detail::team_sum(team, static_cast<double>(size)) >
                                            vortlet::detail::spacing_neighbours;
    warnings_.emplace(options, is_field ? 0 : options.end_time / 2, warn && team.rank() == 0);
    warnings_->look(*simulation_, false);
    if (!options.stream.bodies.empty()) history_.emplace(options, checkpoint);
    if (options.stream.settles) rule_.emplace(options, checkpoint, team.rank() == 0);
    recorder_.emplace(options.outputs, *simulation_, team, checkpoint != nullptr);
  }

  [[nodiscard]] const AnySimulation& simulation() const { return *simulation_; }

  /// Of each body and then of their sum. It is empty before the first step, and with no stream.
  [[nodiscard]] std::vector<vortlet::Coefficients> coefficients() const {
    return history_ && !history_->empty() ? history_->coefficients()
                                          : std::vector<vortlet::Coefficients>();
  }

  /// Returns false if a signal has stopped it.
  bool advance() {
    Progress progress(time(), options_.end_time, options_.stream.settles);
    record_step();
    if (simulation_->steps() == 0) recorder_->record_frame();
    bool settled = has_settled();
    while (time() < options_.end_time && !settled) {
      if (team_.max(stop_requested) > 0) return false;
      const double stop = recorder_->next_stop(options_.end_time);
      const bool nudged = simulation_->nudged();
      simulation_->step_towards(stop);
      if (!nudged && simulation_->nudged() && team_.rank() == 0)
        progress.say("note: the wake is symmetric, and is nudged from t = ", time(),
                     " so that it can shed. --keep-symmetry turns that off.");
      const std::size_t particles = simulation_->size();
      if (team_.rank() == 0) progress.show(time(), particles);
      warnings_->after_step(*simulation_);
      recorder_->release_tracers();
      record_step();
      settled = has_settled();
      if (time() == stop || settled) recorder_->record_frame();
      if (rule_ && !settled && rule_->perturb_if_due(*history_, *simulation_) && team_.rank() == 0)
        progress.say("note: the flow nears a steady state, and is perturbed at t = ", time(),
                     " to see if that is stable. --keep-symmetry turns that off.");
      if (options_.checkpoint_every > 0 && simulation_->steps() % options_.checkpoint_every == 0)
        save(options_.checkpoint);
    }
    if (settled) warnings_->look(*simulation_, true);
    return true;
  }

  void record_end() { recorder_->record_end(); }

  void save(const std::string& path) const {
    simulation_->write_checkpoint(
        path, options_.note() + (rule_ ? rule_->note() : "") + (history_ ? history_->note() : ""));
  }

 private:
  [[nodiscard]] double time() const { return simulation_->time(); }

  [[nodiscard]] bool has_settled() const {
    return rule_ && team_.max(rule_->has_settled(*history_, *simulation_) ? 1 : 0) > 0;
  }

  void record_step() {
    recorder_->record_step();
    if (history_) history_->record(*simulation_);
  }

  const SimulateOptions& options_;
  typename On::Team team_;
  std::unique_ptr<AnySimulation> simulation_;
  std::optional<WarningPrinter> warnings_;
  std::optional<LoadHistory> history_;
  std::optional<StopRule> rule_;
  std::optional<Recorder<typename On::Team>> recorder_;
};

}  // namespace examples
