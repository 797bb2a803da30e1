#pragma once

// The instruction sets that the hot kernels are compiled for, and the choice among them.

#include <concepts>
#include <cstddef>
#include <string_view>
#include <utility>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/core/pack.hpp"

// The sum of the pack sizes to choose from at run time. With none, the build's flags decide.
#if defined(VORTLET_NO_SIMD) || !defined(__GNUC__) || !defined(__x86_64__)
#define VORTLET_CHOICES 0
#elif defined(VORTLET_SIMD)
#define VORTLET_CHOICES VORTLET_BYTES_OF(VORTLET_SIMD)
#if VORTLET_CHOICES == 0
#error "VORTLET_SIMD must be sse2, avx2 or avx512"
#endif
#elif defined(_WIN32) && !(defined(__clang__) && defined(__AVX2__))
#define VORTLET_CHOICES 16  // There g++ does not align its stack for wider packs (GCC bug 54412).
#elif defined(__AVX2__)
#define VORTLET_CHOICES 0
#else
#define VORTLET_CHOICES (16 + 32 + 64)
#endif

namespace vortlet::detail {

/// The most doubles in a pack. Arrays that kernels work on have this much slack at their end.
inline constexpr std::size_t widest_pack = 8;

// Each namespace holds a copy of the kernels. One that takes a Simd is found through it.
namespace as_built {
struct Simd {
  static constexpr std::size_t bytes = VORTLET_PACK_BYTES;
};
}  // namespace as_built
namespace sse2 {
struct Simd {
  static constexpr std::size_t bytes = 16;
};
}  // namespace sse2
namespace avx2 {
struct Simd {
  static constexpr std::size_t bytes = 32;
};
}  // namespace avx2
namespace avx512 {
struct Simd {
  static constexpr std::size_t bytes = 64;
};
}  // namespace avx512

using namespace as_built;  // NOLINT(google-build-using-namespace): it must not take part in ADL.

#if VORTLET_CHOICES >= 32
VORTLET_COLD inline std::size_t find_widest_bytes() {
  __builtin_cpu_init();  // A program's static initialisers may come before the compiler's.
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2"))
    return 16;
  return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                 __builtin_cpu_supports("avx512vl")
             ? 64
             : 32;
}

/// Of this processor's packs.
inline std::size_t widest_bytes() {
  static const std::size_t bytes = find_widest_bytes();
  return bytes;
}

[[noreturn]] VORTLET_COLD inline void refuse_processor(std::string_view pinned) {
  throw RunError(message("VORTLET_SIMD is ", pinned, ", which this processor does not have"));
}
#endif

/// Calls work(simd) with the widest instruction set that the build and the processor allow.
template <Plain Work>
VORTLET_INLINE decltype(auto) with_simd(Work work) {
#if VORTLET_CHOICES & 64
  if (widest_bytes() >= 64) return work(avx512::Simd{});
#endif
#if VORTLET_CHOICES & 32
  if (widest_bytes() >= 32) return work(avx2::Simd{});
#endif
#if VORTLET_CHOICES & 16
  return work(sse2::Simd{});
#elif VORTLET_CHOICES > 0
  refuse_processor(VORTLET_CHOICES == 64 ? "avx512" : "avx2");
#else
  return work(as_built::Simd{});
#endif
}

}  // namespace vortlet::detail
