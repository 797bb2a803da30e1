#pragma once

// A Barnes-Hut tree code for Σ Γ ln r² and the vorticity on one leaf of targets, on the FMM's
// forest: from the multipoles of cells that are far enough, and pair by pair from the others.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <utility>
#include <vector>

#include "vortlet/core/detail/simd/logarithm.hpp"
#include "vortlet/velocity/detail/blob_profile.hpp"
#include "vortlet/velocity/detail/fmm/traversal.hpp"

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/fmm/potential_walk.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
