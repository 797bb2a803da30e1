#pragma once

// SIMD packs, on which one piece of code serves every width.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/pack.hpp"
#include "vortlet/core/scalar.hpp"

#if VORTLET_PACK_BYTES >= 32
#include <immintrin.h>
#endif

namespace vortlet::detail {

template <class T>
concept Number = std::is_arithmetic_v<T>;

#if VORTLET_PACK_BYTES > 0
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

/// One register of T. Arithmetic, comparisons, &&, ||, ! and ?: act lane by lane, so one piece of
/// code serves packs and plain scalars.
template <Real T>
using Pack = typename VectorOf<T, simd_width<T>>::Type;

template <class V>
concept Lanes = Real<V> || std::same_as<V, Pack<float>> || std::same_as<V, Pack<double>>;

template <Lanes V>
using ScalarOf =
    std::conditional_t<std::same_as<V, float> || std::same_as<V, Pack<float>>, float, double>;

template <Lanes V>
inline constexpr std::size_t width_of = sizeof(V) / sizeof(ScalarOf<V>);

template <Lanes V>
using MaskOf = decltype(V{} < V{});

template <Lanes V>
VORTLET_INLINE V splat(double value) {
  return static_cast<ScalarOf<V>>(value) - V{};
}

template <Real T>
VORTLET_INLINE Pack<T> load(const T* values) {
  Pack<T> pack;
  std::memcpy(&pack, values, sizeof pack);
  return pack;
}

template <Lanes V>
VORTLET_INLINE void store(ScalarOf<V>* values, V pack) {
  std::memcpy(values, &pack, sizeof pack);
}

/// Lane `i` of a pack or a mask.
template <std::copyable V>
VORTLET_INLINE auto lane(const V& pack, std::size_t i) {
  if constexpr (Number<V>) {
    return pack;
  } else {
    return pack[i];
  }
}

/// The pack whose lane i holds value(i).
template <Lanes V, std::invocable<std::size_t> Value>
VORTLET_INLINE V generate(Value value) {
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    return V{static_cast<ScalarOf<V>>(value(I))...};
  }
  (std::make_index_sequence<width_of<V>>{});
}

template <Lanes V>
VORTLET_INLINE V lane_numbers() {
  return generate<V>([](std::size_t i) { return i; });
}

template <Lanes V>
VORTLET_INLINE V min(V a, V b) {
  return a < b ? a : b;
}

template <Lanes V>
VORTLET_INLINE V max(V a, V b) {
  return a > b ? a : b;
}

template <Lanes V>
VORTLET_INLINE V abs(V a) {
  return max(a, -a);
}

/// 1 where the sign bits of a and b agree, and -1 elsewhere.
template <Lanes V>
VORTLET_INLINE V same_sign(V a, V b) {
  using Word = std::conditional_t<std::same_as<ScalarOf<V>, float>, std::uint32_t, std::uint64_t>;
  using Bits = typename VectorOf<Word, width_of<V>>::Type;
  constexpr Word sign = Word{1} << (8 * sizeof(Word) - 1);
  return std::bit_cast<V>(((std::bit_cast<Bits>(a) ^ std::bit_cast<Bits>(b)) & sign) |
                          std::bit_cast<Bits>(splat<V>(1)));
}

/// Folds the lanes pairwise, in an order that depends on the width alone.
template <std::copyable V, std::copyable Combine>
VORTLET_INLINE auto fold(V pack, Combine combine) {
  if constexpr (Number<V>) {
    return pack;
  } else {
    using Element = std::remove_cvref_t<decltype(pack[0])>;
    using Half = typename VectorOf<Element, sizeof(V) / sizeof(Element) / 2>::Type;
    const auto halves = std::bit_cast<std::array<Half, 2>>(pack);
    return fold(combine(halves[0], halves[1]), combine);
  }
}

template <Lanes V>
VORTLET_INLINE ScalarOf<V> sum(V pack) {
  return fold(pack, [](auto a, auto b) { return a + b; });
}

template <Lanes V>
VORTLET_INLINE ScalarOf<V> least(V pack) {
  return fold(pack, [](auto a, auto b) { return a < b ? a : b; });
}

template <Lanes V>
VORTLET_INLINE ScalarOf<V> greatest(V pack) {
  return fold(pack, [](auto a, auto b) { return a > b ? a : b; });
}

/// Bit i is set where lane i of a is below lane i of b.
template <Lanes V>
VORTLET_INLINE unsigned bits_below(V a, V b) {
#if VORTLET_PACK_BYTES == 64
  if constexpr (std::same_as<V, Pack<double>>) return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
#elif VORTLET_PACK_BYTES == 32
  if constexpr (std::same_as<V, Pack<double>>) {
    return static_cast<unsigned>(_mm256_movemask_pd(_mm256_cmp_pd(a, b, _CMP_LT_OQ)));
  }
#endif
  unsigned bits = 0;
  VORTLET_UNROLL
  for (std::size_t i = 0; i < width_of<V>; ++i) bits |= unsigned{lane(a, i) < lane(b, i)} << i;
  return bits;
}

/// The bits of the first `count` lanes of a Pack<double>.
VORTLET_INLINE unsigned first_lanes(std::size_t count) {
  return (1U << (count < simd_width<double> ? count : simd_width<double>)) - 1;
}

/// Stores the lanes named by `bits` side by side. It may write a whole pack.
VORTLET_INLINE void store_selected(double* values, Pack<double> pack, unsigned bits) {
#if VORTLET_PACK_BYTES == 64
  store(values, Pack<double>(_mm512_maskz_compress_pd(static_cast<__mmask8>(bits), pack)));
#elif VORTLET_PACK_BYTES == 32
  static constexpr auto shuffles = [] {
    std::array<std::array<std::int32_t, 8>, 16> table{};
    for (std::size_t selection = 0; selection < 16; ++selection) {
      std::size_t next = 0;
      for (std::int32_t half = 0; half < 8; ++half) {
        if (selection >> (half / 2) & 1) table[selection][next++] = half;
      }
    }
    return table;
  }();
  const auto shuffle = std::bit_cast<__m256i>(shuffles[bits]);
  _mm256_storeu_pd(values,
                   _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(pack), shuffle)));
#else
  for (std::size_t i = 0; i < simd_width<double>; ++i) {
    *values = lane(pack, i);
    values += bits >> i & 1;
  }
#endif
}

/// Converts lane by lane, as static_cast would.
template <Number To, Number From>
VORTLET_INLINE To convert(From value) {
  return static_cast<To>(value);
}

#if VORTLET_PACK_BYTES > 0
template <Number To, std::copyable V>
requires(!Number<V>) VORTLET_INLINE auto convert(V pack) {
  using Result = typename VectorOf<To, sizeof(V) / sizeof(pack[0])>::Type;
  return __builtin_convertvector(pack, Result);
}
#endif

/// Rounds to a nearest whole number. The argument must fit 32 bits.
template <Lanes V>
VORTLET_INLINE V round(V a) {
#if VORTLET_PACK_BYTES == 64
  if constexpr (std::same_as<V, Pack<double>>) return _mm512_maskz_roundscale_pd(0xff, a, 8);
  if constexpr (std::same_as<V, Pack<float>>) return _mm512_maskz_roundscale_ps(0xffff, a, 8);
#elif VORTLET_PACK_BYTES == 32
  if constexpr (std::same_as<V, Pack<double>>) return _mm256_round_pd(a, 8);
  if constexpr (std::same_as<V, Pack<float>>) return _mm256_round_ps(a, 8);
#endif
  const V half = a < V{} ? splat<V>(-0.5) : splat<V>(0.5);
  return convert<ScalarOf<V>>(convert<std::int32_t>(a + half));
}

/// 2 to the power of a whole number within the range of exponents.
template <Lanes V>
VORTLET_INLINE V power_of_two(V exponent) {
#if VORTLET_PACK_BYTES == 64
  if constexpr (std::same_as<V, Pack<double>>) {
    return _mm512_maskz_scalef_pd(0xff, splat<V>(1), exponent);
  }
  if constexpr (std::same_as<V, Pack<float>>) {
    return _mm512_maskz_scalef_ps(0xffff, splat<V>(1), exponent);
  }
#endif
  using Limits = std::numeric_limits<ScalarOf<V>>;
  using Bits = std::conditional_t<Limits::digits == 24, std::int32_t, std::int64_t>;
  const auto biased = convert<Bits>(convert<std::int32_t>(exponent) + (Limits::max_exponent - 1));
  return std::bit_cast<V>(biased << (Limits::digits - 1));
}

}  // namespace vortlet::detail
