#pragma once

// The loads of the bodies after every step, for their coefficients. A checkpoint keeps them.

#include <algorithm>
#include <array>
#include <cstddef>
#include <iomanip>
#include <sstream>
#include <string>
#include <vector>

#include "options.hpp"
#include "support/any_simulation.hpp"

namespace examples {

class LoadHistory {
  using Vector = vortlet::detail::Vector;

 public:
  /// For bodies in a stream. The checkpoint may be null.
  LoadHistory(const SimulateOptions& options, const vortlet::Checkpoint* saved)
      : options_(options.stream), samples_(options_.bodies.size() + 1) {
    for (const vortlet::Body& body : options.surroundings.bodies()) pivots_.push_back(body.pivot());
    for (const std::string& line : saved ? noted(*saved, "loads") : std::vector<std::string>())
      read(line);
  }

  [[nodiscard]] bool empty() const { return times_.empty(); }

  /// An impulsive start has no loads, and a change of the time by rounding is no step.
  void record(const AnySimulation& simulation) {
    if (simulation.steps() == 0 || (!empty() && simulation.time() <= (1 + 1e-12) * times_.back()))
      return;
    const std::vector<vortlet::Loads> loads = simulation.loads();
    const std::vector<vortlet::BodyState> states = simulation.body_states();
    // Each centre moves with its body, and that of the sum with the longest.
    const auto about_centre = [&](const vortlet::Loads& on, std::size_t body) {
      const Vector arm = options_.bodies[body].centre - pivots_[body];
      const Vector centre = states[body].position + arm.turned(states[body].angle);
      return std::array{on.force.x, on.force.y, on.torque - centre.cross(on.force)};
    };
    vortlet::Loads sum;
    for (std::size_t body = 0; body < options_.bodies.size(); ++body) {
      samples_[body].push_back(about_centre(loads[body], body));
      sum.force = Vector(sum.force) + loads[body].force;
      sum.torque += loads[body].torque;
    }
    samples_.back().push_back(about_centre(sum, longest(options_.bodies)));
    times_.push_back(simulation.time());
    if (times_.size() > std::max<std::size_t>(4000, most_samples / samples_.size())) drop_oldest();
  }

  /// Of each body, and then of all together.
  [[nodiscard]] std::vector<vortlet::Coefficients> coefficients() const {
    std::vector<vortlet::Coefficients> all;
    for (const std::vector<Sample>& series : samples_) {
      std::vector<vortlet::Loads> loads;
      for (const auto& [x, y, torque] : series)
        loads.push_back({.force = {x, y}, .torque = torque});
      all.push_back(vortlet::coefficients(times_, loads, {options_.stream, options_.length}));
    }
    return all;
  }

  /// A line for each time. The sum over one body is left out.
  [[nodiscard]] std::string note() const {
    std::ostringstream text;
    text << std::setprecision(17);
    for (std::size_t k = 0; k < times_.size(); ++k) {
      text << "\nloads " << times_[k];
      for (std::size_t series = 0; series < noted_series(); ++series) {
        for (const double value : samples_[series][k]) text << ',' << value;
      }
    }
    return text.str();
  }

 private:
  using Sample = std::array<double, 3>;  // The force, and the torque about the centre.

  /// They take at most about 15 MB of a checkpoint.
  static constexpr std::size_t most_samples = 250'000;

  [[nodiscard]] std::size_t noted_series() const {
    return samples_.size() == 2 ? 1 : samples_.size();
  }

  void read(const std::string& line) {
    const std::vector<double> row =
        numbers_in(line, 1 + 3 * noted_series(), "the loads of the checkpoint's bodies");
    times_.push_back(row[0]);
    for (std::size_t series = 0; series < samples_.size(); ++series) {
      const double* const own = &row[1 + 3 * (series % noted_series())];
      samples_[series].push_back({own[0], own[1], own[2]});
    }
  }

  void drop_oldest() {
    const auto count = std::ssize(times_) / 8;
    times_.erase(times_.begin(), times_.begin() + count);
    for (std::vector<Sample>& series : samples_)
      series.erase(series.begin(), series.begin() + count);
  }

  const StreamOptions& options_;
  std::vector<Vector> pivots_;  // At the start.
  std::vector<double> times_;
  std::vector<std::vector<Sample>> samples_;
};

}  // namespace examples
