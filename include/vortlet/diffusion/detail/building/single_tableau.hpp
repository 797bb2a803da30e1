#pragma once

// The stencil of least error for one particle alone, as insertion needs it. A full simplex tableau
// has its columns in the lanes, where a batch would leave all but one lane idle. It answers only
// where its pivots were sound, and leaves the rest to the general method.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/search/detail/segments.hpp"

namespace vortlet::detail {

enum class Verdict { solved, infeasible, unsure };

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/diffusion/detail/building/single_tableau.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
