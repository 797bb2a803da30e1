#pragma once

#include <cstddef>

#include "clouds.hpp"
#include "vortlet/simulation.hpp"

namespace suite {

struct Rk4Scheme : vortlet::DefaultScheme {
  using Integrator = vortlet::Rk4;
};

/// For the jittered cloud. The viscous and the convective limit of the step are then about equal.
inline vortlet::Parameters stepping_parameters(std::size_t size) {
  return {.spacing = spacing_for(size), .viscosity = 0.005 * spacing_for(size)};
}

template <vortlet::Real T, vortlet::SimulationScheme Scheme>
void take_step(vortlet::Simulation<T, Scheme>& simulation) {
  simulation.advance_to(1e9, [](const auto&) { return false; });
}

}  // namespace suite
