#pragma once

// SIMD packs, on which one piece of code serves every width.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#include "vortlet/core/detail/simd/dispatch.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

template <class T>
concept Number = std::is_arithmetic_v<T>;

#if defined(__GNUC__)
template <Number T, std::size_t Width>
struct VectorOf {
  // NOLINTNEXTLINE(modernize-use-using): g++ drops the attribute from a dependent alias.
  typedef T Type __attribute__((vector_size(Width * sizeof(T))));
};
#else
template <Number T, std::size_t Width>
struct VectorOf;
#endif

template <Number T>
struct VectorOf<T, 1> {
  using Type = T;
};

/// Operands of x86's instructions.
namespace x86 {
inline constexpr int less_than = 0x11, usual_rounding = 4, to_nearest = 8;
#ifdef __clang__
inline constexpr unsigned char eight_lanes = 0xff;
inline constexpr unsigned short sixteen_lanes = 0xffff;
#else
inline constexpr char eight_lanes = -1;
inline constexpr short sixteen_lanes = -1;
#endif
}  // namespace x86

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/core/detail/simd/lanes.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
