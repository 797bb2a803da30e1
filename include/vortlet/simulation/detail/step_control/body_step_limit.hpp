#pragma once

// The longest step that the motion of a body allows. The flow at the start of a step does not show
// a body that is about to move, or one that swings by less than a spacing, so this looks ahead. In
// a step
//   - a spring, or an oscillation as fast as the flow, advances by at most boundary_angle. One that
//     is slower by a factor k may advance √k times as far, for the same error in the flow;
//   - the change of the velocity moves the wall by at most a tenth of a spacing;
//   - a damper takes at most half of the velocity.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/time/detail/variation.hpp"
#include "vortlet/walls/detail/motion/rigid_bodies.hpp"

namespace vortlet::detail {

class BodyStepLimit {
 public:
  /// `masses` include the added masses, for each free degree of freedom, and `flow_speed` is the
  /// fluid's fastest.
  BodyStepLimit(const RigidBody& body, const BodyState& state, const Triple& masses, double spacing,
                double flow_speed)
      : body_(body), state_(state), masses_(masses), spacing_(spacing), flow_speed_(flow_speed) {}

  /// By what factor a step is too long.
  [[nodiscard]] double excess(double time, double step) const {
    std::array<VelocitySample, samples + 1> travel, turning;
    for (std::size_t k = 0; k <= samples; ++k) {
      const double fraction = uneven_fraction(k, samples);
      const Triple velocities = predicted(time, fraction * step);
      travel[k] = {fraction, {velocities[0], velocities[1]}};
      turning[k] = {fraction, {velocities[2] * body_.lever(2), 0}};
    }
    double worst = step * stiffness(time);
    for (const Variation& seen : {variation_of(travel), variation_of(turning)})
      worst = std::max(worst, boundary_excess(seen, step, spacing_, flow_speed_));
    return worst;
  }

 private:
  static constexpr std::size_t samples = 32;

  /// The velocities after some time. Free ones are a guess from the body's own forces.
  [[nodiscard]] Triple predicted(double time, double elapsed) const {
    Triple velocities = body_.prescribed(time + elapsed);
    const Triple forces = body_.forces(time + elapsed, state_);
    for (std::size_t k = 0; k < 3; ++k) {
      if (body_.is_free(k))
        velocities[k] = velocities_of(state_)[k] + elapsed * forces[k] / masses_[k];
    }
    return velocities;
  }

  /// The inverse of the step that springs and dampers allow. Differences find those in a user's
  /// force too.
  [[nodiscard]] double stiffness(double time) const {
    double rate = 0;
    for (std::size_t k = 0; k < 3; ++k) {
      if (!body_.is_free(k)) continue;
      // Small enough for differences to be derivatives, and large enough not to round away.
      const double shift = 0.01 * spacing_ / body_.lever(k),
                   boost = 0.01 * std::max(flow_speed_, 1e-9 * spacing_) / body_.lever(k);
      Triple coordinates = coordinates_of(state_), velocities = velocities_of(state_);
      coordinates[k] += shift;
      velocities[k] += boost;
      const auto change = [&](const BodyState& other) {
        return std::abs(body_.forces(time, other)[k] - body_.forces(time, state_)[k]) / masses_[k];
      };
      rate = std::max(
          {rate,
           std::sqrt(change(state_of(coordinates, velocities_of(state_))) / shift) / boundary_angle,
           2 * change(state_of(coordinates_of(state_), velocities)) / boost});
    }
    return rate;
  }

  const RigidBody& body_;
  BodyState state_;
  Triple masses_;
  double spacing_, flow_speed_;
};

/// The greatest excess of all bodies.
inline double motion_excess(const RigidBodies& bodies, Span<const BodyState> states,
                            Span<const Triple> masses, double time, double step,
                            double flow_speed) {
  double worst = 0;
  for (std::size_t body = 0; body < bodies.size(); ++body) {
    if (!bodies[body].moves()) continue;
    const BodyStepLimit limit(bodies[body], states[body], masses[body], bodies.start().spacing(),
                              flow_speed);
    worst = std::max(worst, limit.excess(time, step));
  }
  return worst;
}

}  // namespace vortlet::detail
