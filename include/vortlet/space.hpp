#pragma once

// NeighbourSearch, Laplacian and Removal in three dimensions.

#include "vortlet/diffusion/detail/space/removal_weights.hpp"
#include "vortlet/diffusion/detail/space/small_stencils.hpp"
#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/diffusion/removal.hpp"
#include "vortlet/particles/adaptors3.hpp"
#include "vortlet/particles/cloud3.hpp"

namespace vortlet {

/// The policies of a Laplacian or a Removal in three dimensions. Derive from it to change one.
struct SpaceStencils : DefaultStencils {
  using Domain = Space;
  static constexpr double inner_radius = 0.6;
};

#ifdef VORTLET_COMPILED
VORTLET_IN_SPACE class VORTLET_API NeighbourSearch<Space>;
namespace detail {
VORTLET_IN_SPACE struct VORTLET_API
    Factory<Diffuser<double, Space, Solo>, StencilDiffuser<double, 1, Space, Solo, NoWalls>>;
VORTLET_IN_SPACE struct VORTLET_API
    Factory<Remover<double, Space, Solo>, MergingRemover<double, 1, Space, Solo, NoWalls>>;
}  // namespace detail
#endif

}  // namespace vortlet
