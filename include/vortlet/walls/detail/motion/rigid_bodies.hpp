#pragma once

// All the bodies of a run that has moving ones: their states at a stage, and the velocity that they
// induce. The integrator advances six numbers for each body, which start at 0 in every step:
//   the change of its coordinates q = (x, y, angle):    dq/dt = (U, Ω)
//   the impulse J of all forces on it but the flow's:   dJ/dt = (force, torque − U × P)
// The term U × P is there because the angular momentum is about the pivot, which moves.
// free_bodies.hpp finds the free velocities from J.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/walls/detail/motion/interior.hpp"
#include "vortlet/walls/detail/motion/rigid_body.hpp"
#include "vortlet/walls/detail/wall_stage.hpp"

namespace vortlet::detail {

/// It holds no state of the run. Its size is 0 if no body moves.
class RigidBodies {
 public:
  static constexpr std::size_t integrals_per_body = 6;

  VORTLET_COLD explicit RigidBodies(const SharedLayout& start) : start_(start) {
    for (Index body = 0; start->moving_bodies() > 0 && body < start->bodies().size(); ++body) {
      bodies_.push_back(RigidBody(*start, body));
      interiors_.push_back(bodies_.back().moves() ? std::optional(Interior(*start, body))
                                                  : std::nullopt);
    }
  }

  [[nodiscard]] bool any_move() const { return !bodies_.empty(); }
  [[nodiscard]] std::size_t size() const { return bodies_.size(); }
  const RigidBody& operator[](std::size_t body) const { return bodies_[body]; }
  [[nodiscard]] const WallLayout& start() const { return *start_; }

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

  /// Adds the velocity that the bodies induce at some points.
  template <Real T>
  void add_induced(const WallLayout& layout, Span<const BodyState> states, const Cloud<T>& points,
                   Cloud<T>& velocities) const {
    for (std::size_t body = 0; body < size(); ++body) {
      if (states[body].spin == 0 && !layout.bodies()[body].is_container()) continue;
      constexpr std::size_t chunk = 256;
      parallel_tasks(chunk_count(points.size(), chunk), [&](std::size_t task, std::size_t) {
        for (std::size_t i = task * chunk; i < std::min(points.size(), (task + 1) * chunk); ++i) {
          const Vector u = induced(layout, body, states[body], points.position(i));
          velocities.x()[i] += static_cast<T>(u.x);
          velocities.y()[i] += static_cast<T>(u.y);
        }
      });
    }
  }

  /// Adds the slips from one body in a state: what it induces on all walls, less its own wall's
  /// velocity.
  template <Real T>
  void add_slips(const WallStage<T>& stage, std::size_t body, const BodyState& state,
                 Span<double> slips) const {
    if (velocities_of(state) == Triple{}) return;
    const WallLayout& layout = *stage.layout;
    for (std::size_t panel = 0; panel < layout.sites().size(); ++panel) {
      const bool own = layout.sites()[panel].body == body;
      const auto velocity = [&](std::size_t k) {
        const Vector p = stage.panels.points().position(k);
        return induced(layout, body, state, p) - (own ? rigid_velocity(state, p) : Vector());
      };
      stage.panels.integrate(panel, velocity, &slips[2 * panel]);
    }
  }

 private:
  /// A body that turns holds the vorticity 2Ω. The solid of a container reaches to infinity, so it
  /// also carries everything inside it along.
  [[nodiscard]] Vector induced(const WallLayout& layout, std::size_t body, const BodyState& state,
                               Vector p) const {
    const Placement& placement = layout.placement(body);
    const Vector rigid = layout.bodies()[body].is_container() ? rigid_velocity(state, p) : Vector();
    if (state.spin == 0) return rigid;
    return rigid + state.spin *
                       placement.turned(interiors_[body].value().velocity_at(placement.unmoved(p)));
  }

  SharedLayout start_;
  Buffer<RigidBody> bodies_;
  std::vector<std::optional<Interior>> interiors_;
};

}  // namespace vortlet::detail
