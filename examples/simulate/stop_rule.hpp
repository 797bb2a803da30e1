#pragma once

// When a run with no end time is over. An unstable wake can look steady for a long time, since its
// oscillation grows from almost nothing. So a flow that nears a steady state is first perturbed,
// and counts as steady only once it has recovered.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "load_history.hpp"

namespace examples {

class StopRule {
  using Vector = vortlet::detail::Vector;

 public:
  /// The checkpoint may be null. Only one rank `adds` the perturbation.
  StopRule(const SimulateOptions& options, const vortlet::Checkpoint* saved, bool adds)
      : options_(options), adds_(adds) {
    for (const std::string& text : saved ? noted(*saved, "perturbed") : std::vector<std::string>())
      perturbed_at_ = numbers_in(text, 1, "the checkpoint's time of the perturbation")[0];
  }

  [[nodiscard]] bool has_settled(const LoadHistory& history,
                                 const AnySimulation& simulation) const {
    if (!is_time_to_look(history, simulation)) return false;
    bool sheds = false;
    for (const vortlet::Coefficients& each : history.coefficients()) {
      if (each.regime == vortlet::Regime::unsettled) return false;
      sheds = sheds || each.periods > 0;
    }
    // The last quarter of the run, which decides, must come after the perturbation.
    return sheds || simulation.parameters().keep_symmetry ||
           (perturbed_at_ > 0 && 0.75 * simulation.time() > perturbed_at_);
  }

  /// Returns whether it did. It is collective.
  bool perturb_if_due(const LoadHistory& history, AnySimulation& simulation) {
    if (perturbed_at_ > 0 || simulation.parameters().keep_symmetry ||
        simulation.time() < earliest * options_.stream.unit_of_time() ||
        !is_time_to_look(history, simulation))
      return false;
    const std::vector<vortlet::Coefficients> all = history.coefficients();
    if (!std::all_of(all.begin(), all.end(), is_nearly_steady)) return false;
    perturb(simulation);
    return true;
  }

  [[nodiscard]] std::string note() const {
    return perturbed_at_ > 0 ? vortlet::detail::message("\nperturbed ", perturbed_at_) : "";
  }

 private:
  static constexpr double earliest = 8;  // In lengths that the stream has passed.

  static bool is_time_to_look(const LoadHistory& history, const AnySimulation& simulation) {
    return simulation.steps() % 20 == 0 && !history.empty();
  }

  /// The wake is then about as stable as it will be, and much of the run is still to come.
  static bool is_nearly_steady(const vortlet::Coefficients& found) {
    return found.regime == vortlet::Regime::steady ||
           (found.periods == 0 && std::max(found.drag.drift, found.lift.drift) <
                                      0.01 * std::hypot(found.drag.mean, found.lift.mean));
  }

  /// A pair of Gaussian vortices behind each body makes a puff across its wake.
  void perturb(AnySimulation& simulation) {
    const std::vector<vortlet::Body> bodies = options_.surroundings.bodies();
    const std::vector<vortlet::BodyState> states = simulation.body_states();
    const Vector along = Vector(options_.stream.stream).unit();
    vortlet::Cloud<> puff;
    for (std::size_t k = 0; adds_ && k < options_.stream.bodies.size(); ++k) {
      const BodyScales& body = options_.stream.bodies[k];
      const Vector rear = body.farthest_along(along.turned(-states[k].angle)) - bodies[k].pivot();
      const Vector centre =
          states[k].position + rear.turned(states[k].angle) + 0.4 * body.length * along;
      // At its centre, the fluid crosses the wake at a tenth of the stream's speed.
      const double radius = 0.15 * body.length, peak = 0.4 * options_.stream.speed() / radius;
      const double spacing = std::min(simulation.parameters().spacing, radius / 2);
      const int reach = static_cast<int>(2.5 * radius / spacing);
      for (int i = 1; i <= reach; ++i) {
        for (int j = -reach; j <= reach; ++j) {
          const double x = i * spacing / radius, y = j * spacing / radius;
          const Vector middle = centre + radius * y * along.left(), apart = radius * x * along;
          if (!simulation.in_fluid(middle + apart) || !simulation.in_fluid(middle - apart))
            continue;
          const double gamma = peak * x * std::exp(-x * x - y * y) * spacing * spacing;
          puff.add(middle + apart, gamma);
          puff.add(middle - apart, -gamma);
        }
      }
    }
    simulation.add_particles(puff);
    perturbed_at_ = simulation.time();
  }

  const SimulateOptions& options_;
  bool adds_;
  double perturbed_at_ = 0;
};

}  // namespace examples
