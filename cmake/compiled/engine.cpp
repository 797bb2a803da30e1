// The engine and the integrators.

#define VORTLET_IN_ENGINE template

#include "vortlet/simulation/detail/engine.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/simulation/detail/flow.hpp"
#include "vortlet/simulation/detail/stepping.hpp"
