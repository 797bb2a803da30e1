#pragma once

// All that a Simulation of a scheme needs that is both Heated and Walled.

#include "vortlet/simulation/detail/walls/heat/heated_walls.hpp"
#include "vortlet/simulation/detail/walls/heat/wall_heat_outputs.hpp"
#include "vortlet/simulation/heated.hpp"
#include "vortlet/simulation/walled_flow.hpp"
#include "vortlet/walls/heat_transfer.hpp"
