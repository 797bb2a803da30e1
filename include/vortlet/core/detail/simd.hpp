#pragma once

// The instruction sets that the hot kernels are compiled for, and the choice among them.

#include <concepts>
#include <cstddef>
#include <string_view>
#include <utility>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/core/pack.hpp"

#define VORTLET_BYTES_sse2 16
#define VORTLET_BYTES_avx2 32
#define VORTLET_BYTES_avx512 64
#define VORTLET_PASTE(prefix, name) prefix##name
#define VORTLET_BYTES_OF(name) VORTLET_PASTE(VORTLET_BYTES_, name)

// The sum of the pack sizes to choose from at run time. With none, the build's flags decide.
#if defined(VORTLET_NO_SIMD) || !defined(__GNUC__) || !defined(__x86_64__)
#define VORTLET_CHOICES 0
#elif defined(VORTLET_SIMD)
#define VORTLET_CHOICES VORTLET_BYTES_OF(VORTLET_SIMD)
#if VORTLET_CHOICES == 0
#error "VORTLET_SIMD must be sse2, avx2 or avx512"
#endif
#elif defined(__AVX2__)
#define VORTLET_CHOICES 0
#elif defined(_WIN32)  // There g++ does not align its stack for wider packs.
#define VORTLET_CHOICES 16
#else
#define VORTLET_CHOICES (16 + 32 + 64)
#endif

#if VORTLET_PACK_BYTES >= 32 || VORTLET_CHOICES >= 32
#include <immintrin.h>
#elif defined(__GNUC__) && defined(__x86_64__)
#include <emmintrin.h>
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
template <std::copy_constructible Work>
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

/// Scratch space whose type only a kernel knows. It is made at its first use, and a copy is empty.
class KernelScratch {
 public:
  KernelScratch() = default;
  KernelScratch(const KernelScratch& /*other*/) {}
  KernelScratch(KernelScratch&& other) noexcept
      : held_(std::exchange(other.held_, nullptr)), destroy_(other.destroy_) {}
  KernelScratch& operator=(KernelScratch other) noexcept {
    std::swap(held_, other.held_);
    std::swap(destroy_, other.destroy_);
    return *this;
  }
  ~KernelScratch() {
    if (held_) destroy_(held_);
  }

  /// Every call must name the same type.
  template <std::default_initializable Scratch>
  Scratch& as() {
    if (!held_) [[unlikely]]
      make<Scratch>();
    return *static_cast<Scratch*>(held_);
  }

 private:
  template <std::default_initializable Scratch>
  VORTLET_COLD void make() {
    held_ = new Scratch;
    destroy_ = [](void* held) { delete static_cast<Scratch*>(held); };
  }

  void* held_ = nullptr;
  void (*destroy_)(void*) = nullptr;
};

}  // namespace vortlet::detail
