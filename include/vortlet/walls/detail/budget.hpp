#pragma once

// Forces from each body's part in the change of the impulse. Free convection and diffusion change
// no moment of the vorticity that counts, so all that is left happens at some wall:
//   force = ẑ × d/dt Σ Γ x        torque = ½ d/dt Σ Γ |x|²
// What the no-slip solve adds, and the convection that the wall holds back, are the pressure's
// part. What the mirrors push out, and the change of the offsets, are the friction's.

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/walls/detail/layout.hpp"
#include "vortlet/walls/loads.hpp"

namespace vortlet::detail {

enum class Cause : std::size_t { pressure, friction };

/// Σ Γ x, Σ Γ y and Σ Γ |x|² for each body and cause. They are taken about a point of the body, so
/// that one far from the origin loses no digits.
class Ledger {
 public:
  static constexpr std::size_t entries_a_body = 6;

  explicit Ledger(const WallLayout& layout)
      : layout_(&layout), entries_(entries_a_body * layout.bodies().size()) {}

  [[nodiscard]] std::span<double> entries() { return entries_; }
  [[nodiscard]] std::span<const double> entries() const { return entries_; }
  void clear() { std::fill(entries_.begin(), entries_.end(), 0); }

  /// Circulation `gamma` at p moves by `way`, and spreads by a mean square of `spread`.
  void move(Index body, Cause cause, double gamma, Vector p, Vector way, double spread = 0) {
    add(body, cause, gamma * way, gamma * (2 * (p - origin(body)).dot(way) + spread));
  }

  void create(Index body, Cause cause, double gamma, Vector p) {
    add(body, cause, gamma * (p - origin(body)), gamma * (p - origin(body)).dot(p - origin(body)));
  }

  /// `rates` are those of the entries.
  [[nodiscard]] Loads loads(Index body, std::span<const double> rates) const {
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
  [[nodiscard]] Vector origin(Index body) const { return layout_->surface().wall(body)[0].from; }

  void add(Index body, Cause cause, Vector linear, double angular) {
    double* const entry = &entries_[first(body, cause)];
    entry[0] += linear.x;
    entry[1] += linear.y;
    entry[2] += angular;
  }

  const WallLayout* layout_;
  std::vector<double> entries_;
};

}  // namespace vortlet::detail
