#pragma once

// Hints to the optimiser, in each compiler's spelling. A program may hold dozens of schemes, so
// what they share is not inlined into each, and what runs once is cold: both save compile time.

#if defined(__GNUC__) && (defined(__clang__) || __GNUC__ >= 12)
#define VORTLET_HAS_SHUFFLE 1
#else
#define VORTLET_HAS_SHUFFLE 0
#endif

#if defined(__GNUC__)
#define VORTLET_INLINE [[gnu::always_inline]] inline
#define VORTLET_NOINLINE [[gnu::noinline]]
#define VORTLET_COLD [[gnu::cold, gnu::noinline]]
#define VORTLET_FLATTEN [[gnu::flatten]]
#define VORTLET_UNROLL _Pragma("GCC unroll 16")
#elif defined(_MSC_VER)
#define VORTLET_INLINE __forceinline
#define VORTLET_NOINLINE __declspec(noinline)
#define VORTLET_COLD
#define VORTLET_FLATTEN
#define VORTLET_UNROLL
#else
#define VORTLET_INLINE inline
#define VORTLET_NOINLINE
#define VORTLET_COLD
#define VORTLET_FLATTEN
#define VORTLET_UNROLL
#endif
