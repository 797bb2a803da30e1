#pragma once

// Complex numbers. std::complex has neither lanes nor a multiplication free of checks for infinity.

#include <concepts>

#include "vortlet/core/detail/simd/lanes.hpp"

namespace vortlet::detail {

template <Plain V>
struct Complex {
  V re, im;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/core/detail/simd/complex.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
