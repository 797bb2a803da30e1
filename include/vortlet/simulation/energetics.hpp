#pragma once

// The integrals of the squared velocity and vorticity.

namespace vortlet {

/// Without walls, the energy falls at 2ν times the enstrophy.
struct Energetics {
  double energy = 0;     ///< ½∫|u − stream|² over the fluid, less what is infinite of it.
  double enstrophy = 0;  ///< ½∫ω²
};

}  // namespace vortlet
