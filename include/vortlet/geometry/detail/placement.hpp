#pragma once

// Rigid motion: where it takes a point, and how fast.

#include <cmath>

#include "vortlet/geometry/detail/vectors.hpp"
#include "vortlet/geometry/motion.hpp"

namespace vortlet::detail {

struct Placement {
  Vector from, to;    ///< The pivot, at the start and now.
  Vector axis{1, 0};  ///< What has become of the x axis.

  static Placement of(Vector pivot, const BodyState& state) {
    return {pivot, state.position, {std::cos(state.angle), std::sin(state.angle)}};
  }

  [[nodiscard]] bool is_identity() const { return from == to && axis == Vector(1, 0); }
  [[nodiscard]] Vector turned(Vector v) const { return v.x * axis + v.y * axis.left(); }
  [[nodiscard]] Vector unturned(Vector v) const { return {axis.dot(v), axis.cross(v)}; }
  [[nodiscard]] Vector moved(Vector p) const { return to + turned(p - from); }
  [[nodiscard]] Vector unmoved(Vector p) const { return from + unturned(p - to); }
};

inline Vector rigid_velocity(const BodyState& state, Vector p) {
  return Vector(state.velocity) + state.spin * (p - state.position).left();
}

/// It is zero at the pivot.
inline double rigid_stream_function(const BodyState& state, Vector p) {
  const Vector arm = p - state.position;
  return Vector(state.velocity).cross(arm) - state.spin * arm.dot(arm) / 2;
}

}  // namespace vortlet::detail
