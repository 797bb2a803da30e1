#pragma once

// The unknowns of the system of equations: positions, circulations, tracers and any heat.

#include <algorithm>
#include <array>
#include <concepts>
#include <string>
#include <string_view>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/detail/settings/geometry.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

/// Everything that an integrator advances, or its rate of change.
template <Real T>
struct State {
  Cloud<T> particles;
  Cloud<T> tracers;           ///< Their circulation is zero.
  Buffer<T> integrals{};      ///< Further unknowns of the system, which start at 0 in every step.
  SharedGeometry geometry{};  ///< The system sets it. An integrator only hands it on.
  bool heated = false;
  Buffer<T> heat{};  ///< One for each particle if the state is heated, and otherwise empty.

  [[nodiscard]] Buffer<T>* heat_if_any() { return heated ? &heat : nullptr; }

  /// Particles that were appended have no heat.
  void extend_heat() { heat.resize(heated ? particles.size() : 0); }

  VORTLET_NOINLINE void resize_like(const State& other) {
    particles.resize(other.particles.size());
    tracers.resize(other.tracers.size());
    integrals.resize(other.integrals.size());
    geometry = other.geometry;
    heated = other.heated;
    extend_heat();
  }

  /// Unlike assignment, this grows its storage geometrically.
  VORTLET_NOINLINE void copy(const State& other) {
    resize_like(other);
    for (std::size_t c = 0; c < component_count; ++c) {
      parallel_ranges(component(c).size(),
                      [from = other.component(c).data(), to = component(c).data()](
                          std::size_t begin, std::size_t end) {
                        std::copy(from + begin, from + end, to + begin);
                      });
    }
  }

  static constexpr std::size_t component_count = 7;
  [[nodiscard]] Span<T> component(std::size_t c) {
    return std::array<Span<T>, component_count>{particles.x(), particles.y(), particles.gamma(),
                                                tracers.x(),   tracers.y(),   Span(integrals),
                                                Span(heat)}[c];
  }
  [[nodiscard]] Span<const T> component(std::size_t c) const {
    return std::array<Span<const T>, component_count>{
        particles.x(), particles.y(),   particles.gamma(), tracers.x(),
        tracers.y(),   Span(integrals), Span(heat)}[c];
  }
};

inline constexpr std::size_t most_stages = 16;

/// The rates that an integrator saw, `fraction` of the way through its step.
template <Real T>
struct Stage {
  double fraction;
  const State<T>* rates;
};

inline constexpr std::array component_names{"x", "y", "gamma", "tracers.x", "tracers.y"};

template <Real T>
VORTLET_COLD void save_state(StateSink& sink, std::string_view prefix, const State<T>& state) {
  for (std::size_t c = 0; c < component_names.size(); ++c)
    sink.joined(message(prefix, component_names[c]), state.component(c));
  if (state.heated) sink.joined(message(prefix, "heat"), Span(state.heat));
}

/// Reads part `part` of `parts` equal ones.
template <Real T>
VORTLET_COLD State<T> load_state(const StateSource& source, std::string_view prefix, int part = 0,
                                 int parts = 1) {
  State<T> state;
  state.heated = source.has(message(prefix, "heat"));
  for (std::size_t c = 0; c < component_names.size() + (state.heated ? 1 : 0); ++c) {
    const bool heat = c == component_names.size(), tracers = c >= 3 && !heat;
    const std::string name = message(prefix, heat ? "heat" : component_names[c]);
    const std::size_t count = source.count(message(prefix, component_names[tracers ? 3 : 0]));
    if (source.count(name) != count)
      source.fail(message("is corrupt: section ", name, " has the wrong length"));
    const auto border = [&](int k) {
      return count * static_cast<std::size_t>(k) / static_cast<std::size_t>(parts);
    };
    (tracers ? state.tracers : state.particles).resize(border(part + 1) - border(part));
    state.extend_heat();
    source.read(name, border(part), heat ? Span(state.heat) : state.component(c));
  }
  return state;
}

}  // namespace vortlet::detail
