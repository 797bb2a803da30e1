#pragma once

// The shares w_j of a particle among any heirs, with Σ w_j r_j^α = δ_α0 for |α| up to a degree and
// the least Σ w_j²/preference_j. There is a particle in each SIMD lane.

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/search/detail/ring_scan.hpp"

#define VORTLET_SIMD_FILE "vortlet/stencil/detail/least_norm.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
