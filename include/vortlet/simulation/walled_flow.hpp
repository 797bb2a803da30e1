#pragma once

// All that a Simulation of a Walled scheme needs.

#include "vortlet/geometry/shapes.hpp"
#include "vortlet/simulation.hpp"
#include "vortlet/simulation/detail/walls/wall_boundary.hpp"
#include "vortlet/simulation/detail/walls/wall_fields.hpp"
#include "vortlet/walls/loads.hpp"
#include "vortlet/walls/walled.hpp"
