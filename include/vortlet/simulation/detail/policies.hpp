#pragma once

// From a scheme to the instances of its policies, and to words that describe it.

#include <concepts>
#include <string>

#include "vortlet/core/detail/checks.hpp"
#include "vortlet/simulation/schemes.hpp"

namespace vortlet::detail {

template <SimulationScheme Scheme>
VelocityParameters velocity_parameters(const Parameters& parameters) {
  VelocityParameters result = Scheme::velocity(parameters);
  if (const auto radius = parameters.blob_radius) {
    require_positive("blob_radius", *radius);
    result.core_radius = *radius * parameters.spacing;
  }
  return result;
}

template <SimulationScheme Scheme>
typename Scheme::Velocity default_velocity(const VelocityParameters& parameters,
                                           const typename Scheme::Team& team) {
  using Velocity = typename Scheme::Velocity;
  if constexpr (std::constructible_from<Velocity, VelocityParameters, typename Scheme::Team>) {
    return Velocity(parameters, team);
  } else if constexpr (std::constructible_from<Velocity, VelocityParameters>) {
    return Velocity(parameters);
  } else if constexpr (std::default_initializable<Velocity>) {
    return {};
  } else {
    throw ParameterError("this scheme's Velocity has no defaults: pass one as {.velocity = ...}");
  }
}

template <StencilScheme Scheme>
std::string describe_stencils() {
  return message("order ", Scheme::order, ", ring ", Scheme::inner_radius, " to ",
                 Scheme::outer_radius, Scheme::corrected ? ", corrected" : "",
                 Scheme::corrected && Scheme::corrected_twice ? " twice" : "",
                 Scheme::small_neighbourhoods ? ", small neighbourhoods" : "",
                 Scheme::fill_every_segment ? ", every segment filled" : "",
                 Scheme::least_error ? ", least error" : "",
                 Scheme::keep_supports ? ", kept supports" : "");
}

}  // namespace vortlet::detail
