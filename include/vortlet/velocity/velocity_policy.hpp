#pragma once

// What a velocity policy is, and what the ready ones are made from.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>

#include "vortlet/core/domain.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet {

struct VelocityParameters {
  double core_radius = 0;      ///< ε. The singular kernel does not read it.
  double tolerance = 1e-6;     ///< The FMM's relative L² error, from 1e-13 to 0.1.
  double opening_angle = 0.5;  ///< θ: cells interact if their radii sum to less than θ·d.
  std::optional<std::size_t> terms{};  ///< p, in place of what the tolerance needs at that angle.
  Period period{};                     ///< The sides of the box, for a periodic flow.
};

/// evaluate(sources, x, y, u, v) writes the velocity that `sources` induce at the points (x, y).
template <class V, class T>
concept VelocityPolicy = Real<T> && std::move_constructible<V> &&
    requires(V velocity, const Cloud<T>& sources, std::span<const T> points, std::span<T> out) {
  velocity.evaluate(sources, points, points, out, out);
};

/// Particles stay where they are: the heat equation.
struct NoConvection {
  template <Real T>
  void evaluate(const Cloud<T>& /*sources*/, std::span<const T> /*x*/, std::span<const T> /*y*/,
                std::span<T> u, std::span<T> v) const {
    std::fill(u.begin(), u.end(), 0);
    std::fill(v.begin(), v.end(), 0);
  }
};

}  // namespace vortlet
