#pragma once

// Stencils in space from the small neighbourhood, in mixed precision. The simplex method only has
// to choose nine neighbours, so it runs in float, with twice as many lanes. supports.hpp then finds
// their weights in double, and checks them.

#include <algorithm>
#include <array>
#include <cstddef>

#include "vortlet/diffusion/detail/building/stencil_batch.hpp"
#include "vortlet/diffusion/detail/building/supports.hpp"
#include "vortlet/diffusion/detail/stencil_rules.hpp"

#define VORTLET_SIMD_FILE "vortlet/diffusion/detail/space/small_stencils.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
