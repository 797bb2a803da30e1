#pragma once

// When simulate asks for the library's warnings, and which of them it prints.

#include <set>
#include <vector>

#include "input.hpp"

namespace examples {

/// It prints each kind of warning once. Every call is collective.
class WarningPrinter {
  using Kind = vortlet::Warning::Kind;

 public:
  /// Point vortices and impulsive starts begin at a huge cell Reynolds number, which does no harm
  /// if they soon spread. So that number counts only from `reynolds_from` on.
  WarningPrinter(const SimulateOptions& options, double reynolds_from, bool speaks)
      : end_time_(options.end_time), reynolds_from_(reynolds_from), speaks_(speaks) {
    // The note of its own checkpoint has told simulate what the code was.
    if (options.resumes_own_run()) done_.insert(Kind::checkpoint);
  }

  /// It looks every 100 steps. By then the boundary layer of an impulsive start has spread.
  void after_step(const AnySimulation& simulation) {
    const bool newly_counts = !reynolds_counts_ && simulation.time() >= reynolds_from_;
    if (simulation.steps() % 100 == 0 || simulation.time() >= end_time_) {
      look(simulation, true);
    } else if (newly_counts) {
      look(simulation, false);
    }
  }

  void look(const AnySimulation& simulation, bool at_boundary_layers) {
    reynolds_counts_ = simulation.time() >= reynolds_from_;
    std::set<Kind> skipped = done_;
    if (!reynolds_counts_) skipped.insert(Kind::cell_reynolds);
    if (!at_boundary_layers) skipped.insert({Kind::boundary_layer, Kind::thermal_layer});
    for (const vortlet::Warning& warning : simulation.warnings()) {
      if (skipped.contains(warning.kind)) continue;
      done_.insert(warning.kind);
      if (speaks_) print(warning);
    }
  }

 private:
  double end_time_, reynolds_from_;
  bool speaks_, reynolds_counts_ = false;
  std::set<Kind> done_;
};

}  // namespace examples
