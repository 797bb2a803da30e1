// The search, the Laplacian and removal in periodic domains.

#define VORTLET_IN_PERIODIC template

#include "vortlet/diffusion/detail/removal/merging_remover.hpp"
#include "vortlet/diffusion/detail/stencil_diffuser.hpp"
#include "vortlet/search/neighbour_search.hpp"
