#pragma once

// Hints to the optimiser, in each compiler's spelling. What runs once is cold, which saves compile
// time.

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

// What the compiled library exports. CMake exports everything from a DLL by itself.
#if defined(VORTLET_COMPILED) && defined(__GNUC__) && !defined(_WIN32)
#define VORTLET_API __attribute__((visibility("default")))
#else
#define VORTLET_API
#endif

// A function that is no template, and whose definition is in an -inl.hpp file. A program that links
// the compiled library does not read those.
#ifdef VORTLET_COMPILED
#define VORTLET_LIBRARY_FUNCTION VORTLET_API
#else
#define VORTLET_LIBRARY_FUNCTION inline
#endif

// The library's arrays check their indices in the builds in which those of libstdc++ do.
#ifdef _GLIBCXX_ASSERTIONS
#define VORTLET_CHECK_INDEX(index, size) __glibcxx_assert((index) < (size))
#else
#define VORTLET_CHECK_INDEX(index, size)
#endif
