#pragma once

// A run of simulate, from the checks of its files to its summary.

#include <csignal>
#include <filesystem>
#include <iostream>
#include <new>
#include <optional>
#include <string>
#include <vector>

#include "coefficient_summary.hpp"
#include "time_loop.hpp"

namespace examples {

template <Machine On>
class Run {
 public:
  /// Reads the input and checks every output, so that nothing foreseeable fails later.
  Run(SimulateOptions& options, const typename On::Team& team) : options_(options), team_(team) {
    std::optional<vortlet::Checkpoint> checkpoint;
    if (options.resume.empty()) {
      options.complete_for_start(On::has_imex);
    } else {
      team.together([&] { checkpoint.emplace(options.resume); });
      options.complete_from(*checkpoint);
    }
    require_end_time(options.end_time, checkpoint ? checkpoint->time() : 0);
    on_first_rank(team, [&] { require_writable_outputs(); });
    for (const std::string& remark : options.stream.remarks) say(remark);
    if (options.integrator == "imex" && options.stream.has_reynolds() && !checkpoint)
      say("note: the integrator is imex, which diffuses implicitly.");
    loop_.emplace(options, checkpoint ? &*checkpoint : nullptr, team, true);
    if (options.stream.estimate_error) prepare_coarser();
    if (options.keeps_positive_for_step())
      say("note: the scheme is positive, as the fixed step may be too long for regridded, whose "
          "forces are more accurate.");
  }

  void run() {
    // Room for writing the checkpoint once memory has run out. It is never touched.
    std::vector<char> reserve;
    reserve.reserve(std::size_t{4} << 20);
    bool finished = false;
    try {
      finished = loop_->advance();
      write_files(finished);
    } catch (const std::bad_alloc&) {
      reserve = std::vector<char>();
      // The other ranks know nothing of it, and would never join in.
      if (team_.size() == 1 && !options_.checkpoint.empty()) loop_->save(options_.checkpoint);
      fail_for_memory(simulation().cloud().size());
    } catch (const vortlet::Error&) {
      if (!options_.checkpoint.empty()) loop_->save(options_.checkpoint);
      throw;
    }
    const Found found = loop_->coefficients();
    if (finished && options_.stream.settles) say(how_it_ended(found));
    Found coarse;
    try {
      if (finished && coarser_loop_ && !found.empty()) {
        coarse = run_coarser(found);
        finished = !coarse.empty();
        if (!finished) write_files(false);
      }
    } catch (const vortlet::Error& error) {
      summarise(finished, found, {});
      throw vortlet::RunError(std::string("the coarser run has failed: ") + error.what());
    }
    summarise(finished, found, coarse);
  }

 private:
  using Found = std::vector<vortlet::Coefficients>;

  [[nodiscard]] const AnySimulation& simulation() const { return loop_->simulation(); }
  [[nodiscard]] double time() const { return simulation().time(); }

  void say(const std::string& line) const {
    if (team_.rank() == 0) std::cerr << line << '\n';
  }

  void write_files(bool finished) {
    if (!finished || !options_.checkpoint.empty()) {
      const std::string path =
          options_.checkpoint.empty() ? "simulate.checkpoint" : options_.checkpoint;
      loop_->save(path);
      if (!finished && team_.rank() == 0)
        std::cerr << "Stopped at t = " << time() << ". Go on with --resume " << path << '\n';
    }
    if (finished && !options_.common.output.empty())
      simulation().write_snapshot(options_.common.output);
    if (finished) loop_->record_end();
  }

  [[nodiscard]] std::string how_it_ended(const Found& found) const {
    const std::string when = vortlet::detail::message("t = ", vortlet::detail::rounded(time()));
    if (time() >= options_.end_time)
      return "warning: the coefficients have not settled by the limit of " + when +
             ". With a --checkpoint, --resume and a later --end-time go on.";
    return "note: the flow is " + name_of(found.back().regime) +
           ", and its coefficients have settled by " + when + '.';
  }

  /// It may refuse its spacing, and must do so before the first run.
  void prepare_coarser() {
    coarser_.emplace(options_.coarser(simulation().parameters(), coarser_ratio));
    try {
      coarser_loop_.emplace(*coarser_, nullptr, team_, false);
    } catch (const vortlet::ParameterError& error) {
      throw vortlet::ParameterError(
          vortlet::detail::message("--estimate-error needs a run with ", coarser_ratio,
                                   " times the spacing, where ", error.what()));
    }
  }

  /// It is empty if a signal has stopped it.
  [[nodiscard]] Found run_coarser(const Found& fine) {
    say(vortlet::detail::message("note: a second run with the spacing ",
                                 vortlet::detail::rounded(coarser_->parameters.spacing),
                                 " estimates the errors."));
    if (!coarser_loop_->advance()) return {};
    Found found = coarser_loop_->coefficients();
    if (found.back().regime != fine.back().regime)
      say("warning: the coarser flow is " + name_of(found.back().regime) + " and the finer is " +
          name_of(fine.back().regime) + ", so the errors may be larger than their estimates.");
    return found;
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

  void summarise(bool finished, const Found& found, const Found& coarse) const {
    const vortlet::Invariants invariants = simulation().invariants();
    Summary summary;
    CoarserRun coarser{coarse};
    if (!coarse.empty()) {
      const vortlet::Parameters& parameters = simulation().parameters();
      coarser.coarseness = parameters.spacing /
                           spacing_for(options_.stream.bodies, options_.stream.speed(), parameters);
    }
    if (!found.empty()) add_coefficients(summary, options_.stream, found, coarser);
    summary.add("scheme", options_.common.scheme);
    summary.add("finished", finished);
    summary.add("time", time());
    summary.add("particles", simulation().size());
    summary.add("steps", simulation().steps());
    summary.add("circulation", invariants.circulation);
    summary.add("momentum_x", invariants.linear_momentum.x);
    summary.add("momentum_y", invariants.linear_momentum.y);
    summary.add("angular_momentum", invariants.angular_momentum);
    summary.add(simulation().statistics());
    summary.add("ranks", static_cast<std::size_t>(team_.size()));
    if (options_.parameters.diffusivity) summary.add("heat", simulation().total_heat());
    if (options_.stream.has_reynolds()) {
      summary.add("viscosity", simulation().parameters().viscosity);
      summary.add("spacing", simulation().parameters().spacing);
    }
    if (team_.rank() == 0) summary.print(options_.common.json);
  }

  const SimulateOptions& options_;
  typename On::Team team_;
  std::optional<SimulateOptions> coarser_;
  std::optional<TimeLoop<On>> loop_, coarser_loop_;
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
