#pragma once

// Forces from each body's part in the change of the impulse. Free convection and diffusion change
// no moment of the vorticity that counts, so all that is left happens at some wall:
//   force = ẑ × d/dt Σ Γ x        torque = ½ d/dt Σ Γ |x|²
// What the no-slip solve adds, and the convection that the wall holds back, are the pressure's
// part. What the mirrors push out, and the change of the offsets, are the friction's.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"
#include "vortlet/walls/loads.hpp"

namespace vortlet::detail {

enum class Cause : std::size_t { pressure, friction };

/// Σ Γ x, Σ Γ y and Σ Γ |x|² for each body and cause. They are taken about a point of the body, so
/// that one far from the origin loses no digits.
class Impulse {
 public:
  static constexpr std::size_t entries_a_body = 6;

  /// For a layout at the start.
  explicit Impulse(const WallLayout& layout) : entries_(entries_a_body * layout.bodies().size()) {
    for (std::size_t body = 0; body < layout.bodies().size(); ++body)
      origins_.push_back(layout.surface().wall(body)[0].from);
  }

  [[nodiscard]] Span<double> entries() { return entries_; }
  [[nodiscard]] Span<const double> entries() const { return entries_; }
  void clear() { std::fill(entries_.begin(), entries_.end(), 0); }

  /// Circulation `gamma` at p moves by `way`, and spreads by a mean square of `spread`.
  void move(Index body, Cause cause, double gamma, Vector p, Vector way, double spread = 0) {
    add(body, cause, gamma * way, gamma * (2 * (p - origin(body)).dot(way) + spread));
  }

  void create(Index body, Cause cause, double gamma, Vector p) {
    add(body, cause, gamma * (p - origin(body)), gamma * (p - origin(body)).dot(p - origin(body)));
  }

  /// The fluid that the body displaces moves with it. Its vorticity is part of the impulse, and its
  /// momentum is not the flow's.
  void add_interior(Index body, const Area& area, const BodyState& state) {
    const Vector arm = area.centroid - origin(body),
                 momentum = area.size * rigid_velocity(state, area.centroid);
    create(body, Cause::pressure, 2 * state.spin * area.size, area.centroid);
    add(body, Cause::pressure, momentum.right(),
        4 * state.spin * area.polar_moment + 2 * arm.cross(momentum));
  }

  void add(Span<const double> others, double factor) {
    for (std::size_t k = 0; k < entries_.size(); ++k) entries_[k] += factor * others[k];
  }

  /// The momentum that the entries stand for, and the angular momentum about a point.
  [[nodiscard]] Push given_to(Index body, Vector about) const {
    const auto total = [&](std::size_t k) {
      return entries_[first(body, Cause::pressure) + k] +
             entries_[first(body, Cause::friction) + k];
    };
    const Vector momentum = Vector(total(0), total(1)).left();
    return {momentum, total(2) / 2 + (origin(body) - about).cross(momentum)};
  }

  /// `rates` are those of the entries.
  [[nodiscard]] Loads loads(Index body, Span<const double> rates) const {
    const auto part = [&](Cause cause, Point<>& force, double& torque) {
      const double* const rate = &rates[first(body, cause)];
      force = Vector(rate[0], rate[1]).left();
      torque = rate[2] / 2 + origin(body).cross(force);
    };
    Loads loads;
    part(Cause::pressure, loads.pressure_force, loads.pressure_torque);
    part(Cause::friction, loads.friction_force, loads.friction_torque);
    loads.force = Vector(loads.pressure_force) + loads.friction_force;
    loads.torque = loads.pressure_torque + loads.friction_torque;
    return loads;
  }

 private:
  static std::size_t first(Index body, Cause cause) {
    return entries_a_body * body + 3 * static_cast<std::size_t>(cause);
  }
  [[nodiscard]] Vector origin(Index body) const { return origins_[body]; }

  void add(Index body, Cause cause, Vector linear, double angular) {
    double* const entry = &entries_[first(body, cause)];
    entry[0] += linear.x;
    entry[1] += linear.y;
    entry[2] += angular;
  }

  Buffer<Vector> origins_;
  Buffer<double> entries_;
};

}  // namespace vortlet::detail
