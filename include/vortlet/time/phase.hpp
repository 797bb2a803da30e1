#pragma once

#include <algorithm>
#include <array>
#include <concepts>
#include <span>

#include "vortlet/core/parallel.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

/// Everything that an integrator advances, or its rate of change.
template <Real T>
struct Phase {
  Cloud<T> particles;
  Cloud<T> tracers;  ///< Their circulation is zero.

  void resize_like(const Phase& other) {
    particles.resize(other.particles.size());
    tracers.resize(other.tracers.size());
  }

  /// Unlike assignment, this grows its storage geometrically.
  void copy(const Phase& other) {
    resize_like(other);
    for (std::size_t c = 0; c < component_count; ++c)
      std::ranges::copy(other.component(c), component(c).begin());
  }

  static constexpr std::size_t component_count = 5;
  [[nodiscard]] std::span<T> component(std::size_t c) {
    return std::array{particles.x(), particles.y(), particles.gamma(), tracers.x(), tracers.y()}[c];
  }
  [[nodiscard]] std::span<const T> component(std::size_t c) const {
    return std::array{particles.x(), particles.y(), particles.gamma(), tracers.x(), tracers.y()}[c];
  }
};

/// What a multistep method remembers of the last step: in place of each position the velocity at
/// its start, and in place of each circulation its change.
template <Real T>
struct History {
  /// The velocity of a particle that did not exist yet.
  static constexpr T unknown = std::numeric_limits<float>::max();

  Phase<T> values;
  double step = 0;  ///< 0 if there is no history.

  void extend_to(const Phase<T>& phase) {
    while (values.particles.size() < phase.particles.size())
      values.particles.add({unknown, unknown}, 0);
    while (values.tracers.size() < phase.tracers.size()) values.tracers.add({unknown, unknown}, 0);
  }
};

}  // namespace vortlet::detail
