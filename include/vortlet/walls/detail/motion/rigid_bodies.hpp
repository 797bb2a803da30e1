#pragma once

// All the bodies of a run that has moving ones: their states at a stage, and the velocity that they
// induce. The integrator advances six numbers for each body, which start at 0 in every step:
//   the change of its coordinates q = (x, y, angle):    dq/dt = (U, Ω)
//   the impulse J of all forces on it but the flow's:   dJ/dt = (force, torque − U × P)
// The term U × P is there because the angular momentum is about the pivot, which moves.
// free_bodies.hpp finds the free velocities from J.

#include <cmath>
#include <cstddef>
#include <memory>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/walls/detail/motion/induced_velocity.hpp"
#include "vortlet/walls/detail/motion/rigid_body.hpp"
#include "vortlet/walls/detail/wall_stage.hpp"

namespace vortlet::detail {

/// It holds no state of the run. Its size is 0 if no body moves.
class RigidBodies {
 public:
  static constexpr std::size_t integrals_per_body = 6;

  VORTLET_COLD explicit RigidBodies(const SharedLayout& start)
      : start_(start), motions_(start), induced_(*start) {
    for (Index body = 0; start->moving_bodies() > 0 && body < start->bodies().size(); ++body)
      bodies_.push_back(RigidBody(*start, body));
  }

  [[nodiscard]] bool any_move() const { return !bodies_.empty(); }
  [[nodiscard]] std::size_t size() const { return bodies_.size(); }
  const RigidBody& operator[](std::size_t body) const { return bodies_[body]; }
  [[nodiscard]] const WallLayout& start() const { return *start_; }

  /// Puts a body that has another motion in the place of the one with this number.
  void replace(std::size_t number, const Body& body) {
    motions_ = std::make_shared<const WallLayout>(*motions_, number, body);
    for (Index k = 0; k < size(); ++k) bodies_[k] = RigidBody(*motions_, k);
  }

  /// At the start, free velocities too are those of the given motions.
  void start_moving(double time, Span<BodyState> states) const {
    for (std::size_t body = 0; body < size(); ++body)
      states[body] = state_of(coordinates_of(states[body]), bodies_[body].prescribed(time));
  }

  /// Takes up any motion that has changed since the `last_step`. A change that would not have moved
  /// the wall in that step is the rounding of its end time.
  void follow_new_motions(double time, double last_step, Span<BodyState> states) const {
    for (std::size_t body = 0; body < size(); ++body) {
      const Triple given = bodies_[body].prescribed(time);
      Triple velocities = velocities_of(states[body]);
      for (std::size_t k = 0; k < 3; ++k) {
        const double path = std::abs(given[k] - velocities[k]) * bodies_[body].lever(k) * last_step;
        if (!bodies_[body].is_free(k) && (last_step == 0 || path > 1e-12 * start_->spacing()))
          velocities[k] = given[k];
      }
      states[body] = state_of(coordinates_of(states[body]), velocities);
    }
  }

  /// The states at a stage, from those at the `first` stage and the integrals since. A free
  /// velocity keeps its first value, as a guess.
  template <Real T>
  void find_states(double time, Span<const BodyState> first, Span<const T> integrals,
                   Span<BodyState> states) const {
    for (std::size_t body = 0; body < size(); ++body) {
      Triple coordinates = coordinates_of(first[body]), velocities = bodies_[body].prescribed(time);
      for (std::size_t k = 0; k < 3; ++k) {
        coordinates[k] += integrals[integrals_per_body * body + k];
        if (bodies_[body].is_free(k)) velocities[k] = velocities_of(first[body])[k];
      }
      states[body] = state_of(coordinates, velocities);
    }
  }

  /// The rates of the integrals. `momenta` are the bodies' own, less what the fluid has given them
  /// since the first stage.
  template <Real T>
  void write_rates(double time, Span<const BodyState> states, Span<const Triple> momenta,
                   Span<T> rates) const {
    for (std::size_t body = 0; body < size(); ++body) {
      Triple forces = bodies_[body].forces(time, states[body]);
      forces[2] -= Vector(states[body].velocity).cross({momenta[body][0], momenta[body][1]});
      for (std::size_t k = 0; k < 3; ++k) {
        rates[integrals_per_body * body + k] = static_cast<T>(velocities_of(states[body])[k]);
        rates[integrals_per_body * body + 3 + k] = static_cast<T>(forces[k]);
      }
    }
  }

  /// Σ 2Ω·area, the circulation inside the solids.
  [[nodiscard]] double circulation(Span<const BodyState> states) const {
    double total = 0;
    for (std::size_t body = 0; body < size(); ++body)
      total += 2 * states[body].spin * start_->area(body).size;
    return total;
  }

  /// Adds the invariants of the vorticity inside the bodies that turn.
  [[nodiscard]] Invariants add_interiors(const WallLayout& layout, Span<const BodyState> states,
                                         Invariants sums) const {
    for (std::size_t body = 0; body < size(); ++body) {
      const auto& [area, centroid, polar_moment] = layout.area(body);
      const double vorticity = layout.bodies()[body].is_container() ? 0 : 2 * states[body].spin;
      sums = add_invariants(sums, {vorticity * area, vorticity * area * centroid,
                                   vorticity * (polar_moment + area * centroid.dot(centroid))});
    }
    return sums;
  }

  [[nodiscard]] const InducedVelocity& induced() const { return induced_; }

  /// For the `targets` that are the points of all panels: adds what the bodies induce, less the
  /// velocity of the wall.
  template <Real T>
  void add_slip(const WallLayout& layout, Span<const BodyState> states,
                const Targets<T>& targets) const {
    induced_.add(layout, states, targets);
    for (std::size_t k = 0; any_move() && k < targets.size(); ++k) {
      const Index body = layout.sites()[k / PanelQuadrature<T>::points_per_panel].body;
      const Vector u = rigid_velocity(states[body], targets.positions()(k));
      targets.u[k] -= static_cast<T>(u.x);
      targets.v[k] -= static_cast<T>(u.y);
    }
  }

 private:
  SharedLayout start_;
  SharedLayout motions_;  // The same, but its bodies have the latest motions.
  Buffer<RigidBody> bodies_;
  InducedVelocity induced_;
};

}  // namespace vortlet::detail
