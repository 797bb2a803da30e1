#pragma once

// Small square systems A x = b, unrolled.

#include <array>
#include <cstddef>

#include "vortlet/core/detail/simd/lanes.hpp"

#define VORTLET_SIMD_FILE "vortlet/stencil/detail/lu.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
