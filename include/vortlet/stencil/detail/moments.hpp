#pragma once

// The moment equations of the paper's section 3.2, which make Σ_j f_j (φ(r_j) − φ(0)) = Δφ for
// polynomials.

#include <array>
#include <cstddef>

#include "vortlet/core/detail/simd/lanes.hpp"

#define VORTLET_SIMD_FILE "vortlet/stencil/detail/moments.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
