#pragma once

// The simplex method of the paper's section 4.1: min c·x subject to A x = b and x ≥ 0.

#include <array>
#include <cstddef>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/stencil/detail/lu.hpp"

#define VORTLET_SIMD_FILE "vortlet/stencil/detail/lane_simplex.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
