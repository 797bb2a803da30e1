#pragma once

// The warnings that any flow can get. walls/detail/wall_warnings.hpp has those of walls.

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "vortlet/core/warning.hpp"
#include "vortlet/simulation/detail/engine.hpp"

namespace vortlet::detail {

/// It is collective.
template <Real T, DomainPolicy Domain, TeamPolicy Team>
VORTLET_COLD std::vector<Warning> flow_warnings(Engine<T, Domain, Team>& engine, bool regridded,
                                                bool walls_drive) {
  std::vector<Warning> warnings;
  const auto& flow = engine.flow();

  const auto& heat = engine.state().heat;
  const bool has_heat = std::any_of(heat.begin(), heat.end(), [](T amount) { return amount != 0; });
  // Each member of the team has a compact region, so their mean spacing stands for the whole.
  std::array sums{engine.given_spacing().value_or(0), engine.given_spacing() ? 1.0 : 0.0,
                  static_cast<double>(engine.state().particles.size()),
                  flow.outer.external_velocity || flow.outer.stream_at || has_heat ? 1.0 : 0.0};
  engine.team().sum(sums);
  const auto [spacings, measured, particles, driven] = sums;

  const double assumed = engine.parameters().spacing,
               found = measured > 0 ? spacings / measured : assumed;
  if (found <= 0.5 * assumed || found >= 1.4 * assumed) {
    warnings.push_back(
        {Warning::Kind::spacing,
         message("the particles are about ", rounded(found), " apart, but the spacing is ",
                 rounded(assumed), ". ",
                 found > assumed
                     ? "They then act as separate vortices, not as a smooth field."
                     : "That is slow, and no more accurate than particles at that spacing.")});
  }

  if (const auto& saved = engine.saved_code()) {
    for (const std::string& difference : saved->differences(engine.code()))
      warnings.push_back(
          {Warning::Kind::checkpoint, "this may not be the flow that was saved: " + difference});
  }

  const double reynolds = flow.statistics.cell_reynolds;
  if (reynolds == 0 && driven == 0 && !walls_drive && engine.parameters().stream == Point<>{}) {
    warnings.push_back(
        {Warning::Kind::at_rest,
         "nothing moves the fluid: give a stream, particles, or a body that moves."});
  }

  // A dozen particles are point vortices, and no field that shear could disorder.
  if (!regridded && reynolds > 20 && particles > spacing_neighbours) {
    warnings.push_back(
        {Warning::Kind::cell_reynolds,
         message("the cell Reynolds number max|gamma|/viscosity is ",
                 reynolds < unbounded ? rounded(reynolds) : "infinite",
                 ". Above 20, a scheme that does not regrid loses accuracy as vortices turn.")});
  }
  return warnings;
}

}  // namespace vortlet::detail
