#pragma once

// The mechanics of one rigid body, in its three degrees of freedom: x and y of its pivot, and its
// angle. With r from the pivot to the centre of mass, its momenta are
//   P = m (U + Ω ẑ × r)   and, about the pivot,   L = r × P + I Ω.

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

/// A value for each degree of freedom.
using Triple = std::array<double, 3>;

inline Triple coordinates_of(const BodyState& state) {
  return {state.position.x, state.position.y, state.angle};
}
inline Triple velocities_of(const BodyState& state) {
  return {state.velocity.x, state.velocity.y, state.spin};
}
inline Triple triple_of(const Push& push) { return {push.force.x, push.force.y, push.torque}; }

inline BodyState state_of(const Triple& coordinates, const Triple& velocities) {
  return {{coordinates[0], coordinates[1]},
          coordinates[2],
          {velocities[0], velocities[1]},
          velocities[2]};
}

class RigidBody {
 public:
  /// For a layout at the start, which must outlive this.
  RigidBody(const WallLayout& layout, Index number)
      : body_(&layout.bodies()[number]), number_(number), pivot_(layout.placement(number).from) {
    for (const Facet& facet : layout.surface().wall(number))
      radius_ = std::max(radius_, (facet.from - pivot_).length());
    const std::optional<Dynamics>& dynamics = body_->dynamics();
    if (!dynamics) return;
    freedoms_ = {dynamics->x, dynamics->y, dynamics->angle};
    const Vector centroid = body_->outline().centroid();
    displaced_ = body_->is_container() ? -body_->outline().area() : body_->outline().area();
    to_centroid_ = centroid - pivot_;
    to_centre_of_mass_ = Vector(dynamics->centre_of_mass.value_or(centroid)) - pivot_;
    mass_ = dynamics->mass;
    inertia_ = dynamics->inertia.value_or(mass_ * layout.area(number).polar_moment /
                                          layout.area(number).size);
  }

  [[nodiscard]] bool is_free(std::size_t freedom) const { return !freedoms_[freedom].locked; }
  [[nodiscard]] bool moves() const { return body_->moves(); }
  /// The greatest speed of the wall for a unit velocity in a degree of freedom.
  [[nodiscard]] double lever(std::size_t freedom) const { return freedom == 2 ? radius_ : 1; }

  [[nodiscard]] Triple prescribed(double time) const {
    const Motion motion = body_->motion_at(time);
    return checked({motion.velocity.x, motion.velocity.y, motion.spin}, "motion", time);
  }

  /// Linear, and angular about the pivot.
  [[nodiscard]] Triple momentum(const BodyState& state) const {
    const Vector arm = to_centre_of_mass_.turned(state.angle);
    const Vector linear = mass_ * (Vector(state.velocity) + state.spin * arm.left());
    return {linear.x, linear.y, arm.cross(linear) + inertia_ * state.spin};
  }

  /// Those of gravity, buoyancy, springs, dampers and the user: all but the flow's.
  [[nodiscard]] Triple forces(double time, const BodyState& state) const {
    const std::optional<Dynamics>& dynamics = body_->dynamics();
    if (!dynamics) return {};
    Triple total =
        dynamics->push ? checked(triple_of(dynamics->push(time, state)), "push", time) : Triple{};
    const Vector gravity = dynamics->gravity;
    const Triple weight{(mass_ - displaced_) * gravity.x, (mass_ - displaced_) * gravity.y,
                        (mass_ * to_centre_of_mass_ - displaced_ * to_centroid_)
                            .turned(state.angle)
                            .cross(gravity)};
    const Triple start{pivot_.x, pivot_.y, 0};
    for (std::size_t k = 0; k < 3; ++k) {
      const Freedom& own = freedoms_[k];
      total[k] += weight[k] - own.stiffness * (coordinates_of(state)[k] - start[k] - own.rest) -
                  own.damping * velocities_of(state)[k];
    }
    return total;
  }

 private:
  [[nodiscard]] Triple checked(const Triple& values, std::string_view name, double time) const {
    if (std::all_of(values.begin(), values.end(), is_finite)) return values;
    throw ParameterError(
        message("the ", name, " of body ", number_, " is not finite at time ", time));
  }

  const Body* body_;
  Index number_;
  Vector pivot_, to_centroid_, to_centre_of_mass_;
  double radius_ = 0, mass_ = 0, inertia_ = 0, displaced_ = 0;
  std::array<Freedom, 3> freedoms_{{{.locked = true}, {.locked = true}, {.locked = true}}};
};

}  // namespace vortlet::detail
