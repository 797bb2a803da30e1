#pragma once

// What the parameters of a simulation must meet if it has walls.

#include "vortlet/walls/detail/no_slip/slip.hpp"

namespace vortlet::detail {

VORTLET_COLD inline void require_fit_for_walls(const WallLayout& layout,
                                               const Parameters& parameters, bool stream_varies) {
  require("viscosity", parameters.viscosity, parameters.viscosity > 0 || layout.bodies().empty(),
          "greater than 0 for the fluid not to slip along a wall");
  require_no_stream_in_container(layout, stream_varies ? Point<>{1, 0} : parameters.stream);
  for (const Body& body : layout.bodies()) {
    if (!BodyAccess::gives_heat(body)) continue;
    if (!parameters.diffusivity)
      throw ParameterError("a wall with a temperature or a heat flux needs a Heated scheme");
    require("diffusivity", *parameters.diffusivity, *parameters.diffusivity > 0,
            "greater than 0 for a wall to heat the fluid");
  }
}

}  // namespace vortlet::detail
