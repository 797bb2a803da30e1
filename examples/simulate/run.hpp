#pragma once

// The time loop of simulate.

#include <algorithm>
#include <cmath>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <memory>
#include <new>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "recorder.hpp"
#include "support/progress.hpp"
#include "support/summary.hpp"

#include "warnings.hpp"

namespace examples {

inline volatile std::sig_atomic_t stop_requested = 0;

template <Machine On>
class Run {
 public:
  /// Reads the input and checks every output, so that nothing foreseeable fails later.
  Run(SimulateOptions& options, const typename On::Team& team) : options_(options), team_(team) {
    std::optional<vortlet::Checkpoint> checkpoint;
    if (options.resume.empty()) {
      options.complete_for_start();
    } else {
      team.together([&] { checkpoint.emplace(options.resume); });
      options.complete_from(*checkpoint);
    }
    require_end_time(options.end_time, checkpoint ? checkpoint->time() : 0);
    on_first_rank(team, [&] { require_writable_outputs(); });
    start(checkpoint ? &*checkpoint : nullptr);
    recorder_.emplace(options.outputs, *simulation_, team, checkpoint.has_value());
  }

  void run() {
    // Room for writing the checkpoint once memory has run out. It is never touched.
    std::vector<char> reserve;
    reserve.reserve(std::size_t{4} << 20);
    try {
      advance();
      finish();
    } catch (const std::bad_alloc&) {
      reserve = std::vector<char>();
      // The other ranks know nothing of it, and would never join in.
      if (team_.size() == 1 && !options_.checkpoint.empty()) save(options_.checkpoint);
      fail_for_memory(simulation_->cloud().size());
    } catch (const vortlet::Error&) {
      if (!options_.checkpoint.empty()) save(options_.checkpoint);
      throw;
    }
  }

 private:
  [[nodiscard]] double time() const { return simulation_->time(); }

  void start(const vortlet::Checkpoint* checkpoint) {
    Input input = checkpoint ? Input() : read_input<On>(options_, team_);
    const std::size_t size = input.particles.size();
    try {
      simulation_ = make_simulation<On>(options_, checkpoint, std::move(input), team_);
    } catch (const std::bad_alloc&) {
      if (checkpoint) throw;
      fail_for_memory(size);
    }
    const bool is_field =
        checkpoint || vortlet::detail::team_sum(team_, static_cast<double>(size)) >
                          vortlet::detail::spacing_neighbours;
    warnings_.emplace(options_, is_field ? 0 : options_.end_time / 2, team_.rank() == 0);
    warnings_->look(*simulation_, false);
    if (options_.keeps_positive_for_step() && team_.rank() == 0)
      std::cerr << "note: the scheme is positive, as the fixed step may be too long for regridded, "
                   "whose forces are more accurate.\n";
  }

  void finish() {
    const bool finished = time() >= options_.end_time;
    if (!finished || !options_.checkpoint.empty()) {
      const std::string path =
          options_.checkpoint.empty() ? "simulate.checkpoint" : options_.checkpoint;
      save(path);
      if (!finished && team_.rank() == 0)
        std::cerr << "Stopped at t = " << time() << ". Go on with --resume " << path << '\n';
    }
    if (finished && !options_.common.output.empty())
      simulation_->write_snapshot(options_.common.output);
    if (finished) recorder_->record_end();
    summarise(finished);
  }

  /// A checkpoint may replace the one that it resumes. No other file may serve twice.
  void require_distinct_files() const {
    const std::string& resumed = options_.resume;
    const auto same = [](const std::string& a, const std::string& b) {
      return !a.empty() && !b.empty() &&
             std::filesystem::weakly_canonical(std::filesystem::absolute(a)) ==
                 std::filesystem::weakly_canonical(std::filesystem::absolute(b));
    };
    std::vector<std::string> files{options_.input, options_.common.output, options_.checkpoint,
                                   same(resumed, options_.checkpoint) ? "" : resumed};
    for (const std::string& path : options_.outputs.files()) files.push_back(path);
    for (std::size_t i = 0; i < files.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        if (same(files[i], files[j]))
          throw vortlet::ParameterError("'" + files[i] + "' is named for two files");
      }
    }
  }

  void require_writable_outputs() const {
    require_distinct_files();
    options_.common.require_writable_output();
    if (!options_.checkpoint.empty()) vortlet::require_writable(options_.checkpoint);
    for (const std::string& path : options_.outputs.files()) {
      if (!path.empty()) vortlet::require_writable(path);
    }
    // A .pvd or .pvtp file lists other files, which are named after it.
    const std::string& output = options_.common.output;
    const bool in_pieces =
        output.ends_with(".pvtp") || (output.ends_with(".vtp") && team_.size() > 1);
    for (const std::string& path :
         {options_.outputs.snapshots,
          options_.outputs.grid.ends_with(".pvd") ? options_.outputs.grid : "",
          in_pieces ? output : ""})
      vortlet::detail::require_xml_name(std::filesystem::path(path).filename().string());
  }

  void advance() {
    Progress progress(time(), options_.end_time);
    recorder_->record_step();
    if (simulation_->steps() == 0) recorder_->record_frame();
    while (time() < options_.end_time && team_.max(stop_requested) == 0) {
      const double stop = recorder_->next_stop(options_.end_time);
      const bool nudged = simulation_->nudged();
      simulation_->step_towards(stop);
      if (!nudged && simulation_->nudged() && team_.rank() == 0)
        std::cerr << "note: the wake is symmetric, and is nudged from t = " << time()
                  << " so that it can shed. --keep-symmetry turns that off.\n";
      const std::size_t particles = simulation_->size();
      if (team_.rank() == 0) progress.show(time(), particles);
      warnings_->after_step(*simulation_);
      recorder_->release_tracers();
      recorder_->record_step();
      if (time() == stop) recorder_->record_frame();
      if (options_.checkpoint_every > 0 && simulation_->steps() % options_.checkpoint_every == 0)
        save(options_.checkpoint);
    }
  }

  void save(const std::string& path) const { simulation_->write_checkpoint(path, options_.note()); }

  void summarise(bool finished) const {
    const vortlet::Invariants invariants = simulation_->invariants();
    Summary summary;
    summary.add("scheme", options_.common.scheme);
    summary.add("finished", finished);
    summary.add("time", time());
    summary.add("particles", simulation_->size());
    summary.add("steps", simulation_->steps());
    summary.add("circulation", invariants.circulation);
    summary.add("momentum_x", invariants.linear_momentum.x);
    summary.add("momentum_y", invariants.linear_momentum.y);
    summary.add("angular_momentum", invariants.angular_momentum);
    summary.add(simulation_->statistics());
    summary.add("ranks", static_cast<std::size_t>(team_.size()));
    if (options_.parameters.diffusivity) summary.add("heat", simulation_->total_heat());
    if (team_.rank() == 0) summary.print(options_.common.json);
  }

  const SimulateOptions& options_;
  typename On::Team team_;
  std::unique_ptr<AnySimulation> simulation_;
  std::optional<WarningPrinter> warnings_;
  std::optional<Recorder<typename On::Team>> recorder_;
};

template <Machine On>
int simulate_main(int argc, char** argv) {
  const auto request_stop = [](int) { stop_requested = 1; };
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, request_stop);
#ifdef SIGUSR1
  // mpirun passes this one on, whereas it follows the other two with SIGKILL a second later.
  std::signal(SIGUSR1, request_stop);
#endif

  const typename On::Team team;
  CLI::App app("Solves the Navier-Stokes equations in two dimensions from a cloud of particles.");
  SimulateOptions options(app);
  const auto body = [&](bool& started) {
    require_numbers_given_once(app, {argv, argv + argc});
    Run<On> run(options, team);
    started = true;
    run.run();
  };
  return run_program(app, argc, argv, body, team.rank() == 0);
}

}  // namespace examples
