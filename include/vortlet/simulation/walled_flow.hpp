#pragma once

// All that a Simulation of a Walled scheme needs.

#include "vortlet/geometry/shapes.hpp"
#include "vortlet/simulation.hpp"
#include "vortlet/simulation/detail/walls/body_control.hpp"
#include "vortlet/simulation/detail/walls/implicit_walls.hpp"
#include "vortlet/simulation/detail/walls/wake_upkeep.hpp"
#include "vortlet/simulation/detail/walls/walled_fields.hpp"
#include "vortlet/simulation/detail/walls/walled_system.hpp"
#include "vortlet/walls/detail/wall_velocity/methods.hpp"
#include "vortlet/walls/loads.hpp"
#include "vortlet/walls/walled.hpp"
