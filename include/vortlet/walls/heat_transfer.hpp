#pragma once

// The heat that walls give to the fluid, at a heat capacity of 1 and per unit of depth. It includes
// what the fluid carries through an inlet, an outlet or a jet.

#include <cstddef>

#include "vortlet/core/scalar.hpp"

namespace vortlet {

struct HeatTransfer {
  double rate = 0;   ///< In unit time, at the end of the last step. It is zero before the first.
  double total = 0;  ///< Since the start.
};

/// At one wall particle.
struct WallHeat {
  std::size_t body = 0;
  Point<> position{};
  double temperature = 0;
  double flux = 0;    ///< Into the fluid, in unit time and length.
  double length = 0;  ///< Of wall that has this flux. Σ flux · length is the body's rate.
};

}  // namespace vortlet
