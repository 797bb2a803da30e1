#pragma once

// The command line of simulate and simulate_mpi.

#include <algorithm>
#include <cstddef>
#include <iomanip>
#include <map>
#include <memory>
#include <optional>
#include <sstream>
#include <string>
#include <vector>

#include "config_file.hpp"
#include "output_options.hpp"
#include "stream_options.hpp"
#include "support/program.hpp"

namespace examples {

class SimulateOptions {
 public:
  CommonOptions common;
  vortlet::Parameters parameters;
  std::string input, integrator = "default", checkpoint, resume;
  Surroundings surroundings;
  StreamOptions stream;
  OutputOptions outputs;
  bool walled = false;
  std::optional<double> input_spacing;
  double end_time = 0;

  std::size_t checkpoint_every = 0;

  explicit SimulateOptions(CLI::App& app) : app_(app) {
    app.add_option("input", input, "The particles, as CSV with the columns x, y and gamma");
    app.add_option("--columns", columns_,
                   "The columns of x, y, gamma and any temperature, by name or by number from 1")
        ->delimiter(',')
        ->expected(3)  // A fourth must follow a comma, or it would take the name of the input.
        ->take_all()
        ->allow_extra_args(false)
        ->option_text("X,Y,GAMMA[,T]");
    app.add_option("--spacing", parameters.spacing, "The particle spacing h");
    app.add_option("--input-spacing", input_spacing, "The spacing of the input, to regrid it from")
        ->check(CLI::PositiveNumber);
    app.add_option("--viscosity", parameters.viscosity, "The kinematic viscosity");
    app.add_option("--diffusivity", parameters.diffusivity,
                   "The fluid carries a temperature T with this diffusivity. T starts at 0, or as "
                   "the input's column temperature");
    add_numbers(app, "--buoyancy", buoyancy_, "BX,BY", "T accelerates the fluid by (BX, BY) T");
    app.add_option("--end-time", end_time, "The time to stop at");
    app.add_option("--length-scale", parameters.length_scale, "The size of the flow's features")
        ->capture_default_str();
    app.add_option("--integrator", integrator, "The time integrator [the scheme's]")
        ->check(CLI::IsMember({"euler", "ssprk2", "ssprk3", "ssprk4", "rk4", "imex"}));
    app.add_option("--time-step", parameters.time_step, "A fixed step [the scheme's control]");
    app.add_option("--max-time-step", parameters.max_time_step, "The longest step [no limit]");
    surroundings.declare(app);
    stream.declare(app);
    app.add_option("--coarsen", parameters.coarsening,
                   "The spacing grows by this per unit of distance from the bodies; try 0.05")
        ->option_text("G");
    app.add_option("--wake-cutoff", parameters.wake_cutoff,
                   "Drop particles farther than this from the bodies");
    app.add_flag("--keep-symmetry", parameters.keep_symmetry, "Do not nudge a symmetric wake");
    app.add_flag("!--no-refine-edges", parameters.refine_edges,
                 "Keep one spacing along the walls, also at sharp edges");
    app.add_option("--max-particles", parameters.max_particles, "Growth past this is an error")
        ->check(CLI::PositiveNumber)
        ->capture_default_str();
    common.declare(app, parameters);
    outputs.declare(app);
    auto* saving =
        app.add_option("--checkpoint", checkpoint,
                       "Written at the end, on failure, and on SIGINT, SIGTERM or SIGUSR1");
    app.add_option("--checkpoint-every", checkpoint_every, "The steps between checkpoints")
        ->check(CLI::PositiveNumber)
        ->needs(saving);
    app.add_option("--resume", resume, "A checkpoint to go on from, with its settings");
    app.set_config("--config", "", "A TOML file with any of these options");
    app.config_formatter(std::make_shared<CheckedToml>(app));
    app.allow_config_extras(false);
  }

  [[nodiscard]] vortlet::CsvColumns columns() const {
    return columns_.empty() ? vortlet::CsvColumns{}
                            : vortlet::CsvColumns{columns_[0], columns_[1], columns_[2]};
  }

  /// Empty unless one was chosen.
  [[nodiscard]] std::string temperature_column() const {
    return columns_.size() > 3 ? columns_[3] : "";
  }

  /// Whether the checkpoint that is resumed named its scheme in a note of this program's.
  [[nodiscard]] bool resumes_own_run() const { return resumes_own_run_; }

  /// Whether a fixed step is the reason that a run with walls does not take their usual scheme.
  [[nodiscard]] bool keeps_positive_for_step() const { return keeps_positive_for_step_; }

  void complete_for_start(bool has_imex) {
    read_given();
    walled = surroundings.has_bodies();
    if (app_.count("input") == 0 && !walled)
      throw vortlet::ParameterError("input is required, unless with --resume or a body");
    for (const char* name : {"--spacing", "--viscosity", "--end-time"}) {
      if (app_.count(name) == 0 && !stream.has_reynolds())
        throw vortlet::ParameterError(
            std::string(name) + " is required, unless with --resume" +
            (walled ? " or --reynolds" : "") +
            (input.ends_with(".toml") ? ". A TOML file goes after --config" : ""));
    }
    stream.complete(app_, surroundings, parameters);
    surroundings.require_jets_wider_than(parameters.spacing);
    if (stream.settles) end_time = longest_travel * stream.unit_of_time();
    if (has_imex && stream.prefers_implicit() && app_.count("--integrator") == 0 &&
        !parameters.diffusivity)
      integrator = "imex";
    choose_scheme(parameters);
    require_fit_for_walls();
    require_fit_for_heat();
  }

  /// What a checkpoint must remember besides the parameters.
  [[nodiscard]] std::string note() const {
    std::ostringstream text;
    text << std::setprecision(17) << "simulate " << common.scheme << ' ' << common.order << ' '
         << integrator << ' ' << end_time << ' ' << outputs.snapshot_interval << surroundings.note()
         << stream.note() << outputs.note();
    return text.str();
  }

  /// The command line may repeat the settings of a checkpoint, but not contradict them.
  void complete_from(vortlet::Checkpoint& saved) {
    std::istringstream text(saved.note());
    std::string program, scheme, method;
    int order = 0;
    double end = 0;
    double interval = 0;
    if (text >> program >> scheme >> order >> method >> end >> interval && program == "simulate") {
      resumes_own_run_ = true;
      adopt("--scheme", common.scheme, scheme);
      adopt("--order", common.order,
            order > 0                                       ? order
            : scheme == "accurate" || scheme == "regridded" ? 2
                                                            : 1);
      adopt("--integrator", integrator, method);
      if (app_.count("--end-time") == 0) end_time = end;
      if (app_.count("--snapshot-every") == 0) outputs.snapshot_interval = interval;
    } else if (app_.count("--end-time") == 0) {
      throw vortlet::ParameterError(
          "--end-time is required: this checkpoint is from another program");
    }
    outputs.resume(saved);
    read_given();
    surroundings.resume(saved);
    walled = saved.has_bodies();
    stream.resume(app_, saved, surroundings);
    parameters.stream = stream.turned(parameters.stream);
    adopt("--stream", parameters.stream, saved.parameters.stream);
    adopt("--spacing", parameters.spacing, saved.parameters.spacing);
    adopt("--viscosity", parameters.viscosity, saved.parameters.viscosity);
    adopt("--diffusivity", parameters.diffusivity, saved.parameters.diffusivity);
    adopt("--buoyancy", parameters.buoyancy, saved.parameters.buoyancy);
    adopt("--length-scale", parameters.length_scale, saved.parameters.length_scale);
    adopt("--blob-radius", parameters.blob_radius, saved.parameters.blob_radius);
    adopt(app_.count("--periodic-x") > 0 ? "--periodic-x" : "--periodic", parameters.period,
          saved.parameters.period);
    adopt("--coarsen", parameters.coarsening, saved.parameters.coarsening);
    saved.parameters.refine_edges &= parameters.refine_edges;
    saved.parameters.keep_symmetry |= parameters.keep_symmetry;
    if (app_.count("--wake-cutoff") > 0) saved.parameters.wake_cutoff = parameters.wake_cutoff;
    if (app_.count("--time-step") > 0) saved.parameters.time_step = parameters.time_step;
    if (app_.count("--max-time-step") > 0)
      saved.parameters.max_time_step = parameters.max_time_step;
    if (app_.count("--max-particles") > 0)
      saved.parameters.max_particles = parameters.max_particles;
    if (!resumes_own_run_) choose_scheme(saved.parameters);
    require_fit_for_walls();
    require_fit_for_heat();
  }

  /// The same flow from its start on a coarser spacing, with no files. `run` has its parameters.
  [[nodiscard]] SimulateOptions coarser(const vortlet::Parameters& run, double ratio) const {
    SimulateOptions other = *this;
    other.parameters = run;
    other.parameters.spacing *= ratio;
    other.parameters.coarsening = std::min(ratio * run.coarsening, vortlet::steepest_spacing);
    if (run.wake_cutoff)
      other.parameters.wake_cutoff = std::max(*run.wake_cutoff, 18 * other.parameters.spacing);
    other.outputs = {};
    other.checkpoint_every = 0;
    return other;
  }

 private:
  void read_given() {
    if (!columns_.empty() && columns_.size() != 3 && columns_.size() != 4)
      throw vortlet::ParameterError("--columns takes three or four");
    surroundings.read(parameters);
    if (!buoyancy_.empty()) parameters.buoyancy = point_in(buoyancy_, "--buoyancy BX,BY");
    outputs.require_consistent(app_.count("--snapshot-every") > 0);
  }

  /// With walls or heat the default is regridded, unless the other options only fit positive.
  void choose_scheme(const vortlet::Parameters& run) {
    if (!(walled || run.diffusivity) || app_.count("--scheme") > 0 || common.order == 1) return;
    // In units of h²/ν. The tightest bound that regridded met beside corners and thin edges was
    // 0.08 with Euler's method, where positive allows 0.09.
    constexpr double safe_euler_step = 0.07;
    const double stability = runge_kutta_named(integrator, vortlet::Rk4()).stability;
    keeps_positive_for_step_ =
        common.order == 0 && run.time_step.value_or(0) * vortlet::detail::fastest_diffusion(run) >
                                 stability * safe_euler_step * run.spacing * run.spacing;
    if (!keeps_positive_for_step_) common.scheme = "regridded";
  }

  void require_fit_for_walls() const {
    const auto refuse = [&](bool given, const std::string& option) {
      if (given)
        throw vortlet::ParameterError(
            option + (walled ? " does not work with walls" : " needs a --body or a --container"));
    };
    refuse(!walled && !outputs.forces.empty(), "--forces");
    refuse(!walled && !outputs.wall.empty(), "--wall");
    refuse(!walled && parameters.coarsening != 0, "--coarsen");
    refuse(!walled && !parameters.refine_edges, "--no-refine-edges");
    refuse(!walled && parameters.wake_cutoff, "--wake-cutoff");
    refuse(walled && common.scheme == "paper", "--scheme paper");

    refuse(walled && parameters.period, "--periodic");
    refuse(walled && common.order == (common.scheme == "positive" ? 2 : 1),
           "an --order other than the scheme's");
  }

  void require_fit_for_heat() const {
    const bool heated = parameters.diffusivity.has_value();
    const auto refuse = [&](bool given, const std::string& option) {
      if (given)
        throw vortlet::ParameterError(
            option + (heated ? " does not work with heat" : " needs --diffusivity"));
    };
    refuse(!heated && !buoyancy_.empty(), "--buoyancy");
    refuse(!heated && columns_.size() > 3, "a fourth of --columns");
    refuse(!heated && surroundings.give_heat(), "a wall with a temperature or a flux");
    refuse(heated && integrator == "imex", "--integrator imex");
    refuse(heated && common.scheme != "regridded" && common.scheme != "positive",
           "--scheme " + common.scheme);
    refuse(heated && common.order == (common.scheme == "positive" ? 2 : 1),
           "an --order other than the scheme's");
  }

  template <std::equality_comparable Value>
  void adopt(const std::string& name, Value& given, const Value& saved) const {
    adopt_saved(name, app_.count(name) > 0, given, saved);
  }

  const CLI::App& app_;
  std::vector<std::string> columns_;
  std::string buoyancy_;
  bool resumes_own_run_ = false, keeps_positive_for_step_ = false;
};

}  // namespace examples
