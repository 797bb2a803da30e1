#pragma once

// The force and the torque on bodies, from the moments of all vorticity (Wu's impulse formula):
//   force = ẑ × d/dt Σ Γ x        torque = ½ d/dt Σ Γ |x|²
// What convection, diffusion and a stream do to these sums in open fluid exerts no load, so only
// the changes at the walls count. An Impulse adds up such changes for each body, and tells pressure
// from friction. impulse_balance.hpp lists the changes.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"
#include "vortlet/walls/detail/motion/rigid_body.hpp"
#include "vortlet/walls/loads.hpp"

namespace vortlet::detail {

enum class Cause : std::size_t { pressure, friction };

/// Σ Γ x, Σ Γ y and Σ Γ |x|² for each body and cause, or their rates. They are taken about the
/// first vertex of the body's wall at time 0, so that a body far from the origin loses no digits.
class Impulse {
 public:
  explicit Impulse(const WallLayout& start) : entries_(entries_per_body * start.bodies().size()) {
    for (std::size_t body = 0; body < start.bodies().size(); ++body)
      origins_.push_back(start.surface().wall(body)[0].from);
  }

  [[nodiscard]] std::size_t bodies() const { return origins_.size(); }
  [[nodiscard]] Span<double> entries() { return entries_; }
  [[nodiscard]] Span<const double> entries() const { return entries_; }
  void clear() { std::fill(entries_.begin(), entries_.end(), 0); }
  void clear(Index body) {
    std::fill_n(&entries_[first(body, Cause::pressure)], entries_per_body, 0);
  }

  /// Circulation `gamma` appears at p.
  void create(Index body, Cause cause, double gamma, Vector p) {
    add(body, cause, gamma * (p - origin(body)), gamma * (p - origin(body)).dot(p - origin(body)));
  }

  /// Circulation `gamma` leaves p, by displacements with this `mean` and `mean_square`.
  void displace(Index body, Cause cause, double gamma, Vector p, Vector mean,
                double mean_square = 0) {
    add(body, cause, gamma * mean, gamma * (2 * (p - origin(body)).dot(mean) + mean_square));
  }

  /// The impulse formula fills a body with fluid that moves rigidly. This adds the vorticity of
  /// that fluid, and its momentum, which the real fluid does not have.
  void add_interior(Index body, const Area& area, const BodyState& state) {
    const Vector arm = area.centroid - origin(body),
                 momentum = area.size * rigid_velocity(state, area.centroid);
    create(body, Cause::pressure, 2 * state.spin * area.size, area.centroid);
    add(body, Cause::pressure, momentum.right(),
        4 * state.spin * area.polar_moment + 2 * arm.cross(momentum));
  }

  void add(const Impulse& other, double factor) {
    for (std::size_t k = 0; k < entries_.size(); ++k) entries_[k] += factor * other.entries_[k];
  }

  /// The momentum that these changes give a body, and the angular momentum about a point.
  [[nodiscard]] Triple given_to(Index body, Vector about) const {
    const auto total = [&](std::size_t k) {
      return entries_[first(body, Cause::pressure) + k] +
             entries_[first(body, Cause::friction) + k];
    };
    const Vector momentum = Vector(total(0), total(1)).left();
    return {momentum.x, momentum.y, total(2) / 2 + (origin(body) - about).cross(momentum)};
  }

  /// The loads on a body, if the entries change at these `rates`.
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
  static constexpr std::size_t entries_per_body = 6;

  static std::size_t first(Index body, Cause cause) {
    return entries_per_body * body + 3 * static_cast<std::size_t>(cause);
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
