#pragma once

// What a simulation says of a run that it can do, but whose result may not be what was meant.

#include <string>

namespace vortlet {

struct Warning {
  /// Later releases may add kinds.
  enum class Kind {
    spacing,         ///< The given particles are not about one spacing apart.
    checkpoint,      ///< The run was saved with another scheme or other policies.
    at_rest,         ///< Nothing moves the fluid.
    cell_reynolds,   ///< It is too high for a scheme that does not regrid.
    outline,         ///< Points that were joined by a curve may have been meant as corners.
    boundary_layer,  ///< The spacing does not resolve it.
    near_wake,       ///< The spacing grows too fast behind a body.
    container,       ///< Its wall cannot cancel an external velocity that comes from outside it.
    feature,         ///< The spacing does not resolve an edge, a crevice or a detail of an outline.
    tracers,         ///< Some have left the fluid through a wall.
    wall_velocity,   ///< A wall velocity is not resolved, or a wall is too near an outlet.
    thermal_layer,   ///< The spacing does not resolve the thermal boundary layer.
  };

  Kind kind{};
  std::string text;
};

}  // namespace vortlet
