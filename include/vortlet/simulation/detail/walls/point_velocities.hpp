#pragma once

// The velocity of a flow with walls at any points, between steps. In a solid it is that of the
// solid.

#include <cstddef>

#include "vortlet/simulation/detail/flow.hpp"
#include "vortlet/simulation/detail/walls/wall_velocity_step.hpp"
#include "vortlet/walls/detail/layout/wall_particles.hpp"
#include "vortlet/walls/detail/wall_history.hpp"

namespace vortlet::detail {

template <Real T>
class PointVelocities {
 public:
  /// Writes them to the positions of `result`.
  template <DomainPolicy Domain, TeamPolicy Team>
  void find(Flow<T, Domain, Team>& flow, double time, const State<T>& state,
            const RigidBodies& bodies, const WallHistory& history, const Cloud<T>& points,
            Cloud<T>& result) {
    const WallLayout& layout = layout_of(*state.geometry);
    sources_.build(layout, state.particles);
    points_.build(layout, points);
    flow.velocity_at(layout, time, sources_.cloud(), points_.cloud(), result);
    add_induced(bodies, layout, history.bodies, history.velocity, points_.cloud(), result);
    points_.restrain(result.x(), result.y(), history.bodies);
    if (history.velocity) add_wall_velocity(*history.velocity, points_, result);
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Vector p = points.position(i);
      const Index body = layout.surface().solid_at(p);
      // A point on a wall that has a velocity gets that of the fluid.
      if (body == no_index || (history.velocity && !is_deep_in_solid(layout, p))) continue;
      const Point<T> u = narrow<T>(rigid_velocity(history.state(layout, body), p));
      result.x()[i] = u.x;
      result.y()[i] = u.y;
    }
  }

 private:
  ShiftedSources<T> sources_, points_;
};

}  // namespace vortlet::detail
