#pragma once

// The entry to all that implements wall velocities and outlets. Only Body::with_wall_velocity and
// Body::with_outlet name it, so a program that calls neither compiles none of that.

#include "vortlet/walls/detail/wall_velocity/coarse_walls.hpp"
#include "vortlet/walls/detail/wall_velocity/jumps.hpp"
#include "vortlet/walls/detail/wall_velocity/wall_sheets.hpp"

namespace vortlet::detail {

template <Class Tag>
struct WallVelocityFactory {
  static const WallVelocityMethods* methods();
};

template <Class Tag>
const WallVelocityMethods* WallVelocityFactory<Tag>::methods() {
  static constexpr WallVelocityMethods all{
      [](const WallVelocitySetup& setup) -> const WallVelocity* {
        return new WallSheets<Tag>(setup);
      },
      &add_jump_edges,
      [](const Geometry& fine, double growth) -> SharedGeometry {
        return with_coarse_walls(layout_of(fine), growth);
      }};
  return &all;
}

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS struct VORTLET_API WallVelocityFactory<Body>;
#endif

}  // namespace vortlet::detail
