#pragma once

// A wall velocity that Python holds. A ready one runs without Python, at full speed.

#include "conversions.hpp"
#include "support/wall_velocities.hpp"

namespace bindings {

struct WallVelocity {
  examples::WallVelocity at;
};

}  // namespace bindings
