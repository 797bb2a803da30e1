// The no-slip condition, the loads, regridding and heated walls.

#define VORTLET_IN_WALLS template

#include "vortlet/regridding/detail/lattice_regridder.hpp"
#include "vortlet/simulation/detail/walls/heat/wall_heat_outputs.hpp"
#include "vortlet/simulation/detail/walls/implicit_walls.hpp"
#include "vortlet/simulation/detail/walls/wake_upkeep.hpp"
#include "vortlet/simulation/detail/walls/walled_fields.hpp"
#include "vortlet/simulation/detail/walls/walled_system.hpp"
#include "vortlet/walls/detail/no_slip/fixed_walls.hpp"
#include "vortlet/walls/detail/wall_velocity/methods.hpp"
#include "vortlet/walls/walled.hpp"
