#pragma once

// The SIMD width that the kernels run at.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/simd/dispatch.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet {

/// How many values of T one instruction of the hot kernels works on. Unlike simd_width, it counts
/// the instruction set that is chosen at run time, or pinned by VORTLET_SIMD.
template <Real T>
std::size_t active_simd_width() {
  return detail::with_simd(
      [](auto simd) { return std::max<std::size_t>(simd.bytes / sizeof(T), 1); });
}

#ifdef VORTLET_COMPILED
VORTLET_IN_FILES VORTLET_API std::size_t active_simd_width<float>();
VORTLET_IN_FILES VORTLET_API std::size_t active_simd_width<double>();
#endif

}  // namespace vortlet
