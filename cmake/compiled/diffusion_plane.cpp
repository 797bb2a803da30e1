// The search, the Laplacian and removal in the plane, with and without walls.

#include "vortlet/diffusion/detail/removal/merging_remover.hpp"
#include "vortlet/diffusion/detail/stencil_diffuser.hpp"
#include "vortlet/search/neighbour_search.hpp"
#include "vortlet/walls/walled.hpp"

namespace vortlet::detail {

template struct Factory<Diffuser<double, Plane, Solo>,
                        StencilDiffuser<double, 1, Plane, Solo, NoWalls>>;
template struct Factory<Diffuser<double, Plane, Solo>,
                        StencilDiffuser<double, 2, Plane, Solo, NoWalls>>;
template struct Factory<Remover<double, Plane, Solo>,
                        MergingRemover<double, 1, Plane, Solo, NoWalls>>;
template struct Factory<Remover<double, Plane, Solo>,
                        MergingRemover<double, 2, Plane, Solo, NoWalls>>;
template struct Factory<Diffuser<double, Plane, Solo>,
                        StencilDiffuser<double, 1, Plane, Solo, SolidWalls>>;
template struct Factory<Diffuser<double, Plane, Solo>,
                        StencilDiffuser<double, 2, Plane, Solo, SolidWalls>>;
template struct Factory<Remover<double, Plane, Solo>,
                        MergingRemover<double, 1, Plane, Solo, SolidWalls>>;
template struct Factory<Remover<double, Plane, Solo>,
                        MergingRemover<double, 2, Plane, Solo, SolidWalls>>;

}  // namespace vortlet::detail

namespace vortlet {

template class NeighbourSearch<Plane>;

}  // namespace vortlet
