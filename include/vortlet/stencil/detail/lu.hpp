#pragma once

// Small square systems A x = b, unrolled.

#include <array>
#include <cstddef>

#include "vortlet/core/detail/lanes.hpp"

#define VORTLET_SIMD_FILE "vortlet/stencil/detail/lu.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/for_each_simd.inc"
