// The search, the Laplacian and removal in the plane, with and without walls.

#define VORTLET_IN_PLANE template

#include "vortlet/diffusion/detail/removal/merging_remover.hpp"
#include "vortlet/diffusion/detail/stencil_diffuser.hpp"
#include "vortlet/search/neighbour_search.hpp"
#include "vortlet/walls/walled.hpp"
