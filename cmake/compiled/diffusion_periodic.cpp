// The search, the Laplacian and removal in periodic domains.

#include "vortlet/diffusion/detail/removal/merging_remover.hpp"
#include "vortlet/diffusion/detail/stencil_diffuser.hpp"
#include "vortlet/search/neighbour_search.hpp"

namespace vortlet::detail {

template struct Factory<Diffuser<double, Periodic, Solo>,
                        StencilDiffuser<double, 1, Periodic, Solo, NoWalls>>;
template struct Factory<Diffuser<double, Periodic, Solo>,
                        StencilDiffuser<double, 2, Periodic, Solo, NoWalls>>;
template struct Factory<Remover<double, Periodic, Solo>,
                        MergingRemover<double, 1, Periodic, Solo, NoWalls>>;
template struct Factory<Remover<double, Periodic, Solo>,
                        MergingRemover<double, 2, Periodic, Solo, NoWalls>>;

}  // namespace vortlet::detail

namespace vortlet {

template class NeighbourSearch<Periodic>;

}  // namespace vortlet
