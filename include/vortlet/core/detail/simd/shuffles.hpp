#pragma once

// Transposes packs, and folds several at once.

#include <array>
#include <concepts>
#include <cstddef>
#include <cstring>
#include <utility>

#include "vortlet/core/detail/simd/lanes.hpp"

#define VORTLET_SIMD_FILE "vortlet/core/detail/simd/shuffles.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
