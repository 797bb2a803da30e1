#pragma once

// What a flow does to its walls. The density is 1, and everything is per unit of depth.

#include <cstddef>

#include "vortlet/core/scalar.hpp"

namespace vortlet {

/// On one body. Torques are about the origin, and positive anticlockwise. About a point p the
/// torque is less by p × force.
struct Loads {
  Point<> force{};
  double torque = 0;
  Point<> pressure_force{};
  double pressure_torque = 0;
  Point<> friction_force{};
  double friction_torque = 0;
};

/// At one wall particle. The pressure has zero mean along each body's wall.
struct WallValue {
  std::size_t body = 0;
  Point<> position{};
  double vorticity = 0;
  double pressure = 0;
};

}  // namespace vortlet
