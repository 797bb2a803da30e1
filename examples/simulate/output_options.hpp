#pragma once

// The options for the files that a run writes as it goes.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "surroundings.hpp"

namespace examples {

struct OutputOptions {
  std::string snapshots, history, forces, wall, grid, grid_box, probes, tracers;
  std::vector<std::string> probe_texts, tracer_texts;
  std::optional<double> grid_spacing;
  double snapshot_interval = 0;
  double release_interval = 0;
  bool new_probes = false, new_tracers = true;  ///< Whether they are others than a checkpoint's.

  void declare(CLI::App& app) {
    app.add_option("--snapshots", snapshots, "A .pvd series, with its .vtp files beside it");
    app.add_option("--snapshot-every", snapshot_interval,
                   "The time between the frames of --snapshots, --grid and --tracers")
        ->check(CLI::PositiveNumber);
    app.add_option("--history", history,
                   "A CSV file with the invariants, energy and enstrophy after every step");
    app.add_option("--forces", forces,
                   "A CSV file with the forces on the bodies, and their motion, after every step");
    app.add_option("--wall", wall,
                   "A CSV file with the final vorticity and pressure along the walls");
    auto* image = app.add_option(
        "--grid", grid, "The fields on a regular grid: a .vti file at the end, or a .pvd series");
    add_numbers(app, "--grid-box", grid_box, "X0,Y0,X1,Y1",
                "The corners of the grid [around the particles]")
        ->needs(image);
    app.add_option("--grid-spacing", grid_spacing, "[a 300th of the longer side]")
        ->check(CLI::PositiveNumber)
        ->needs(image);
    const auto add_points = [&](const std::string& name, std::vector<std::string>& texts,
                                std::string& file, const std::string& help) {
      auto* table = app.add_option(name + 's', file, help);
      return app.add_option(name, texts, "A point, or a row of N, as often as needed")
          ->allow_extra_args(false)
          ->option_text("X,Y|X0,Y0,X1,Y1,N")
          ->needs(table);
    };
    add_points("--probe", probe_texts, probes,
               "A CSV file with velocity, vorticity and pressure at each --probe after every step");
    auto* sources = add_points("--tracer", tracer_texts, tracers,
                               "A CSV file with the place of each --tracer in each frame");
    app.add_option("--release-every", release_interval,
                   "The time between new tracers at the same points, for streaklines")
        ->check(CLI::PositiveNumber)
        ->needs(sources);
  }

  [[nodiscard]] std::array<std::string, 7> files() const {
    return {snapshots, history, forces, wall, grid, probes, tracers};
  }

  /// The lines by which a checkpoint remembers the points.
  [[nodiscard]] std::string note() const {
    std::string text;
    for (const std::string& point : probe_texts) text.append("\nprobe ").append(point);
    for (const std::string& point : tracer_texts) text.append("\ntracer ").append(point);
    return release_interval > 0 ? text + vortlet::detail::message("\nrelease ", release_interval)
                                : text;
  }

  /// Points that are given take the place of the saved ones.
  void resume(const vortlet::Checkpoint& saved) {
    const auto adopt = [&](const std::string& word, std::vector<std::string>& given) {
      const std::vector<std::string> kept = noted(saved, word);
      if (given.empty()) given = kept;
      return given != kept;
    };
    new_probes = adopt("probe", probe_texts);
    new_tracers = adopt("tracer", tracer_texts);
    for (const std::string& interval : noted(saved, "release")) {
      if (release_interval == 0) release_interval = numbers_in(interval, 1, "--release-every")[0];
    }
  }

  void require_consistent(bool interval_given) const {
    if (interval_given && snapshots.empty() && !grid.ends_with(".pvd") && tracers.empty())
      throw vortlet::ParameterError(
          "--snapshot-every requires --snapshots, --tracers or a --grid that ends in .pvd");
    if (!snapshots.empty() && !snapshots.ends_with(".pvd"))
      throw vortlet::ParameterError("--snapshots is '" + snapshots + "', but it must end in .pvd");
    if (!grid.empty() && !grid.ends_with(".pvd") && !grid.ends_with(".vti"))
      throw vortlet::ParameterError("--grid is '" + grid + "', but it must end in .vti or .pvd");
    if (!probes.empty() && probe_texts.empty())
      throw vortlet::ParameterError("--probes requires --probe");
  }
};

}  // namespace examples
