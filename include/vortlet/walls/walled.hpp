#pragma once

// The policy that gives a scheme walls.

#include <algorithm>
#include <vector>

#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/geometry/body.hpp"
#include "vortlet/walls/detail/solid_walls.hpp"
#include "vortlet/walls/detail/wall_shares.hpp"
#include "vortlet/walls/detail/wall_stencils.hpp"

namespace vortlet {

/// A scheme, or a set of stencil policies, for a fluid with solid walls. Whatever is built with it
/// takes a std::vector<Body>, and its spacing may vary.
template <StencilScheme Scheme = DefaultStencils>
struct Walled : Graded<Scheme> {
  using Walls = detail::SolidWalls;

  /// Walls leave a larger error than this, and a tighter sum takes three times as long.
  static auto velocity(const Parameters& parameters) requires requires {
    Scheme::velocity(parameters);
  }
  {
    auto blobs = Scheme::velocity(parameters);
    blobs.tolerance = std::max(blobs.tolerance, 1e-6);
    return blobs;
  }
};

}  // namespace vortlet
