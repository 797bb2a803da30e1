#pragma once

// The SIMD width of this build.

#include <cstddef>

#include "vortlet/core/scalar.hpp"

#if defined(VORTLET_NO_SIMD) || !defined(__GNUC__)
#define VORTLET_PACK_BYTES 0
// On Windows, g++ does not align its stack for wider packs (GCC bug 54412).
#elif defined(_WIN32) && !defined(__clang__) && defined(__AVX2__)
#define VORTLET_PACK_BYTES 16
#elif defined(__AVX512F__)
#define VORTLET_PACK_BYTES 64
#elif defined(__AVX2__)
#define VORTLET_PACK_BYTES 32
// SSE2 alone has no blend of 64-bit lanes, and g++ 12 crashes at -O1 when it needs one.
#elif defined(__SSE4_2__) || defined(__aarch64__)
#define VORTLET_PACK_BYTES 16
#else
#define VORTLET_PACK_BYTES 0
#endif

namespace vortlet {

/// How many values of T one instruction works on, by this build's flags.
template <Real T>
inline constexpr std::size_t simd_width = VORTLET_PACK_BYTES ? VORTLET_PACK_BYTES / sizeof(T) : 1;

}  // namespace vortlet
