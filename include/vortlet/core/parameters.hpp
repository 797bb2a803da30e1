#pragma once

#include <cstddef>
#include <optional>

#include "vortlet/core/domain.hpp"

namespace vortlet {

/// The run-time settings of a Simulation, a Laplacian or a Removal. Only the spacing is required.
struct Parameters {
  double spacing = 0;                        ///< h, the typical distance between particles.
  double viscosity = 0;                      ///< ν. Only a Simulation reads it.
  std::optional<double> time_step{};         ///< A fixed step, in place of the scheme's control.
  Period period{};                           ///< The sides of the box, in the Periodic domain.
  double length_scale = 1;                   ///< L: tolerances tighten with h/L.
  double reduction_constant = 1;             ///< The paper's C_diff.
  std::optional<double> undiffused_share{};  ///< In place of C_diff·(h/L)^(n+2). 0 is no reduction.
  std::optional<double> inner_radius{};      ///< r, in units of h, in place of the scheme's.
  std::optional<double> outer_radius{};      ///< R, in units of h, in place of the scheme's.
  std::size_t max_particles = 100'000'000;   ///< Growth past this is an error.
};

}  // namespace vortlet
