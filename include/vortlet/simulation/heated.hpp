#pragma once

// The policy that gives a scheme a temperature. With walls, include heated_flow.hpp.

#include "vortlet/simulation.hpp"
#include "vortlet/simulation/detail/heat/heat_outputs.hpp"
#include "vortlet/simulation/detail/heat/heated_system.hpp"

namespace vortlet {

/// A scheme whose particles also carry heat, or a dye. It needs Parameters::diffusivity.
template <SimulationScheme Scheme = DefaultScheme>
struct Heated : Scheme {
  static constexpr bool heated = true;
};

}  // namespace vortlet
