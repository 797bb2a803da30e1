#pragma once

// Weights of least norm that keep moments, by which removal and regridding hand a particle to
// others. For points at the offsets r_j, with preferences p_j > 0:
//   min Σ w_j²/p_j   subject to   Σ w_j r_j^α = b_α   for all |α| up to a degree.
// The solution is w_j = p_j Σ_α λ_α r_j^α. The multipliers λ solve G λ = b, with the moment matrix
// G_αβ = Σ_j p_j r_j^(α+β).

#include <array>
#include <cstddef>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"

#define VORTLET_SIMD_FILE "vortlet/stencil/detail/least_norm.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
