#pragma once

// What the engine needs to know of a scheme besides its parts, as values.

#include <string>

#include "vortlet/time/step_control.hpp"
#include "vortlet/velocity/velocity_policy.hpp"

namespace vortlet::detail {

struct VelocityTraits {
  VelocityParameters blobs;  ///< For the vorticity, the stream function and the energy.
  double noise;              ///< Velocities may jump by this share of the fastest.
  double core_radius;        ///< Sources about this close are summed pair by pair.
  std::string description;   ///< For checkpoints.
};

struct SchemeValues {
  double (*step)(const StepLimits&);

  bool has_spacing_function;
  std::string stencils;  ///< A description, for checkpoints.
  VelocityTraits velocity;
};

}  // namespace vortlet::detail
