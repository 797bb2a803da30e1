#pragma once

// How a rigid body moves, and what moves a free one. The fluid's density is 1, all is per unit of
// depth, and angles are in radians, anticlockwise.

#include <functional>
#include <optional>

#include "vortlet/core/scalar.hpp"

namespace vortlet {

struct Motion {
  Point<> velocity{};  ///< Of the pivot.
  double spin = 0;
};

struct BodyState {
  Point<> position{};  ///< Of the pivot.
  double angle = 0;    ///< By which the outline has turned.
  Point<> velocity{};
  double spin = 0;

  friend bool operator==(const BodyState&, const BodyState&) = default;
};

/// A force at the pivot, and a torque about it.
struct Push {
  Point<> force{};
  double torque = 0;
};

/// One of the three ways in which a free body can move, with a spring and a damper on it.
struct Freedom {
  bool locked = false;  ///< It then follows the body's prescribed motion, if it has any.
  double stiffness = 0;
  double damping = 0;
  double rest = 0;  ///< How far from the start the spring is slack.
};

struct Dynamics {
  double mass = 0;
  std::optional<double> inertia{};          ///< About the centre of mass. [A uniform body's]
  std::optional<Point<>> centre_of_mass{};  ///< [The centroid]
  Point<> gravity{};                        ///< Buoyancy comes with it.
  Freedom x{}, y{}, angle{};
  std::function<Push(double time, const BodyState&)> push{};  ///< Any further force.
};

}  // namespace vortlet
