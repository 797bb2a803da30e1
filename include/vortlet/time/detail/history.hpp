#pragma once

// What a multistep method remembers of its last step.

#include <limits>

#include "vortlet/time/detail/state.hpp"

namespace vortlet::detail {

template <Real T>
struct History {
  /// The velocity of a particle that did not exist yet.
  static constexpr T unknown = std::numeric_limits<float>::max();

  /// In place of each position the velocity at the start of the step, and in place of each
  /// circulation its change.
  State<T> values;
  double step = 0;  ///< 0 if there is no history.

  void copy(const History& other) {
    values.copy(other.values);
    step = other.step;
  }

  void extend_to(const State<T>& state) {
    while (values.particles.size() < state.particles.size())
      values.particles.add({unknown, unknown}, 0);
    while (values.tracers.size() < state.tracers.size()) values.tracers.add({unknown, unknown}, 0);
  }

  void save(StateSink& sink) const {
    sink.value("history.step", step);
    save_state(sink, "history.", values);
  }

  void load(const StateSource& source, const State<T>& state) {
    step = source.has("history.step") ? source.number("history.step") : 0;
    values = step > 0 ? load_state<T>(source, "history.") : State<T>{};
    if (values.particles.size() > state.particles.size() ||
        values.tracers.size() > state.tracers.size()) {
      source.fail("is corrupt: its history is longer than its cloud");
    }
  }
};

}  // namespace vortlet::detail
