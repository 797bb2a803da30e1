#pragma once

// The policy that gives a scheme walls.

#include <algorithm>
#include <vector>

#include "vortlet/diffusion/detail/removal/merging_remover.hpp"
#include "vortlet/diffusion/detail/stencil_diffuser.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/geometry/body.hpp"
#include "vortlet/regridding/detail/lattice_regridder.hpp"
#include "vortlet/walls/detail/regridding/wall_interpolation.hpp"
#include "vortlet/walls/detail/solid_walls.hpp"
#include "vortlet/walls/detail/stencils/wall_stencils.hpp"

namespace vortlet {

/// A scheme, or a set of stencil policies, for a fluid with solid walls. Whatever is built with it
/// takes a std::vector<Body>, and its spacing may vary.
template <StencilScheme Scheme = DefaultStencils>
struct Walled : Graded<Scheme> {
  using Walls = detail::SolidWalls;

  /// Walls leave an error of second order, which is over ten times this tolerance.
  static auto velocity(const Parameters& parameters) requires requires {
    Scheme::velocity(parameters);
  }
  {
    auto blobs = Scheme::velocity(parameters);
    const double resolution = parameters.spacing / parameters.length_scale;
    blobs.tolerance =
        std::max(blobs.tolerance, std::clamp(resolution * resolution / 4, 1e-6, 3e-4));
    // The series are then short, and a wider angle saves more pairs than it adds terms.
    if (blobs.tolerance > 1e-5) blobs.opening_angle = std::max(blobs.opening_angle, 0.65);
    return blobs;
  }
};

#ifdef VORTLET_COMPILED
namespace detail {
VORTLET_IN_WALLS struct VORTLET_API Resolver<SolidWalls, Solo, true>;
VORTLET_IN_PLANE struct VORTLET_API
    Factory<Diffuser<double, Plane, Solo>, StencilDiffuser<double, 1, Plane, Solo, SolidWalls>>;
VORTLET_IN_PLANE struct VORTLET_API
    Factory<Diffuser<double, Plane, Solo>, StencilDiffuser<double, 2, Plane, Solo, SolidWalls>>;
VORTLET_IN_PLANE struct VORTLET_API
    Factory<Remover<double, Plane, Solo>, MergingRemover<double, 1, Plane, Solo, SolidWalls>>;
VORTLET_IN_PLANE struct VORTLET_API
    Factory<Remover<double, Plane, Solo>, MergingRemover<double, 2, Plane, Solo, SolidWalls>>;
VORTLET_IN_WALLS struct VORTLET_API
    Factory<Regridder<double, Solo>, LatticeRegridder<double, Plane, Solo, SolidWalls, true>>;
}  // namespace detail
#endif

}  // namespace vortlet
