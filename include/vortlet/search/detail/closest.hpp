#pragma once

// The closest neighbour of each segment, straight from the grid. It is SmallNeighbourhood<1>
// without the list of all neighbours, and it ranks in float, so it may settle a near tie the other
// way.

#include <array>
#include <cstdint>
#include <numbers>
#include <span>
#include <vector>

#include "vortlet/core/detail/simd/shuffles.hpp"
#include "vortlet/search/detail/segments.hpp"

#define VORTLET_SIMD_FILE "vortlet/search/detail/closest.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
