#pragma once

// The natural logarithm, lane by lane.

#include <bit>
#include <concepts>
#include <cstdint>
#include <limits>
#include <numbers>
#include <type_traits>

#include "vortlet/core/detail/simd/lanes.hpp"

#define VORTLET_SIMD_FILE "vortlet/core/detail/simd/logarithm.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
