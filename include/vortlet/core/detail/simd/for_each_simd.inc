// Compiles VORTLET_SIMD_FILE once for each instruction set, in its namespace. That file includes
// nothing. It may call any code, but passes packs by value only to code that is compiled this way:
// elsewhere they travel in other registers. Packs on the heap need a PackBuffer.

// With a choice at run time, only scalar code and users' kernels need the build's own copy.
#if VORTLET_CHOICES == 0 || defined(VORTLET_ALSO_AS_BUILT)
#define VORTLET_SIMD_BYTES VORTLET_PACK_BYTES
namespace vortlet::detail::as_built {
#include VORTLET_SIMD_FILE
}
#undef VORTLET_SIMD_BYTES
#endif

#if VORTLET_CHOICES & 16
#define VORTLET_SIMD_BYTES 16
#pragma push_macro("VORTLET_UNROLL")
#if VORTLET_CHOICES > 16  // Few machines run this copy, but all compile it.
#undef VORTLET_UNROLL
#define VORTLET_UNROLL
#endif
namespace vortlet::detail::sse2 {
#include VORTLET_SIMD_FILE
}
#pragma pop_macro("VORTLET_UNROLL")
#undef VORTLET_SIMD_BYTES
#endif

#if VORTLET_CHOICES & 32
#define VORTLET_SIMD_BYTES 32
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,fma,bmi2"))), apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx2,fma,bmi2")
#endif
namespace vortlet::detail::avx2 {
#include VORTLET_SIMD_FILE
}
#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
#undef VORTLET_SIMD_BYTES
#endif

#if VORTLET_CHOICES & 64
#define VORTLET_SIMD_BYTES 64
#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx512f,avx512dq,avx512vl,fma,bmi2"))), \
                             apply_to = function)
#else
#pragma GCC push_options
#pragma GCC target("avx512f,avx512dq,avx512vl,fma,bmi2")
#endif
namespace vortlet::detail::avx512 {
#include VORTLET_SIMD_FILE
}
#ifdef __clang__
#pragma clang attribute pop
#else
#pragma GCC pop_options
#endif
#undef VORTLET_SIMD_BYTES
#endif

#undef VORTLET_SIMD_FILE
#undef VORTLET_ALSO_AS_BUILT
