// Packs of one instruction set, and what they can do. The few instructions that have no operator
// are called as builtins, which g++ and clang share: <immintrin.h> takes as long to parse as Eigen.

template <Real T>
inline constexpr std::size_t pack_width = Simd::bytes > 0 ? Simd::bytes / sizeof(T) : 1;

/// One register of T. Arithmetic, comparisons, &&, ||, ! and ?: act lane by lane, so one piece of
/// code serves packs and plain scalars.
template <Real T>
using Pack = typename VectorOf<T, pack_width<T>>::Type;

template <class V>
concept Lanes = Real<V> || std::same_as<V, Pack<float>> || std::same_as<V, Pack<double>>;

template <Lanes V>
using ScalarOf =
    std::conditional_t<std::same_as<V, float> || std::same_as<V, Pack<float>>, float, double>;

template <Lanes V>
inline constexpr std::size_t width_of = sizeof(V) / sizeof(ScalarOf<V>);

template <Lanes V>
using MaskOf = decltype(V{} < V{});

/// std::bit_cast and std::exchange, in this instruction set.
template <Plain To, Plain From>
VORTLET_INLINE To bits_as(const From& from) {
#if VORTLET_CHOICES == 0
  return std::bit_cast<To>(from);
#else
  return __builtin_bit_cast(To, from);
#endif
}

template <Plain V>
VORTLET_INLINE V replace(V& held, std::type_identity_t<V> next) {
  const V before = held;
  held = next;
  return before;
}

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
template <Plain V>
VORTLET_INLINE auto lane(const V& pack, std::size_t i) {
  if constexpr (Number<V>) {
    return pack;
  } else {
    return pack[i];
  }
}

/// The pack whose lane i holds value(i).
template <Lanes V, Callable<std::size_t> Value>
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
  return bits_as<V>(((bits_as<Bits>(a) ^ bits_as<Bits>(b)) & sign) | bits_as<Bits>(splat<V>(1)));
}

/// Lane k of the result is lane I_k of a and b, laid end to end.
template <std::size_t... I, Plain V>
VORTLET_INLINE auto pick(V a, V b) {
#if VORTLET_HAS_SHUFFLE
  return __builtin_shufflevector(a, b, I...);
#else
  constexpr std::size_t width = sizeof(V) / sizeof(a[0]);
  using Result = typename VectorOf<std::remove_cvref_t<decltype(a[0])>, sizeof...(I)>::Type;
  return Result{(I < width ? a : b)[I % width]...};
#endif
}

/// Folds the lanes pairwise, in an order that depends on the width alone.
template <Plain V, Plain Combine>
VORTLET_INLINE auto fold(V pack, Combine combine) {
  if constexpr (Number<V>) {
    return pack;
  } else {
    constexpr std::size_t half = sizeof(V) / sizeof(pack[0]) / 2;
    if constexpr (half == 1) {
      return combine(pack[0], pack[1]);
    } else {
      return [&]<std::size_t... I>(std::index_sequence<I...>) {
        return fold(combine(pick<I...>(pack, pack), pick<half + I...>(pack, pack)), combine);
      }
      (std::make_index_sequence<half>{});
    }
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
#if VORTLET_SIMD_BYTES == 64
  if constexpr (std::same_as<V, Pack<double>>)
    return __builtin_ia32_cmppd512_mask(a, b, x86::less_than, 0xff, x86::usual_rounding);
#elif VORTLET_SIMD_BYTES == 32
  if constexpr (std::same_as<V, Pack<double>>) {
    return static_cast<unsigned>(__builtin_ia32_movmskpd256(bits_as<V>(a < b)));
  }
#elif VORTLET_SIMD_BYTES == 16 && defined(__x86_64__)
  if constexpr (std::same_as<V, Pack<double>>)
    return static_cast<unsigned>(__builtin_ia32_movmskpd(__builtin_ia32_cmpltpd(a, b)));
#endif
  unsigned bits = 0;
  VORTLET_UNROLL
  for (std::size_t i = 0; i < width_of<V>; ++i) bits |= unsigned{lane(a, i) < lane(b, i)} << i;
  return bits;
}

/// The bits of the first `count` lanes of a Pack<double>.
VORTLET_INLINE unsigned first_lanes(std::size_t count) {
  return (1U << (count < pack_width<double> ? count : pack_width<double>)) - 1;
}

/// How many lanes `bits` names.
VORTLET_INLINE std::size_t count_of(unsigned bits) {
  if constexpr (pack_width<double> <= 2) return bits - bits / 2;  // SSE2 has no instruction for it.
  return static_cast<std::size_t>(std::popcount(bits));
}

/// The lanes named by `bits`, side by side. Some other lanes of the pack, or zeros, follow them.
VORTLET_INLINE Pack<double> selected(Pack<double> pack, unsigned bits) {
#if VORTLET_SIMD_BYTES == 64
  return __builtin_ia32_compressdf512_mask(pack, Pack<double>{}, static_cast<unsigned char>(bits));
#elif VORTLET_SIMD_BYTES == 32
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
  const auto shuffle = bits_as<VectorOf<std::int32_t, 8>::Type>(shuffles[bits]);
  return bits_as<Pack<double>>(__builtin_ia32_permvarsf256(bits_as<Pack<float>>(pack), shuffle));
#else
  return generate<Pack<double>>(
      [&](std::size_t i) { return lane(pack, i == 0 && (bits & 1) ? 0 : pack_width<double> - 1); });
#endif
}

/// It writes a whole pack.
VORTLET_INLINE void store_selected(double* values, Pack<double> pack, unsigned bits) {
  store(values, selected(pack, bits));
}

/// Converts lane by lane, as static_cast would.
template <Number To, Number From>
VORTLET_INLINE To convert(From value) {
  return static_cast<To>(value);
}

#if VORTLET_SIMD_BYTES > 0
template <Number To, Plain V>
requires(!Number<V>) VORTLET_INLINE auto convert(V pack) {
  using Result = typename VectorOf<To, sizeof(V) / sizeof(pack[0])>::Type;
  return __builtin_convertvector(pack, Result);
}
#endif

template <Number Narrow>
VORTLET_INLINE Pack<double> load_widened(const Narrow* values) {
  typename VectorOf<Narrow, pack_width<double>>::Type pack;
  std::memcpy(&pack, values, sizeof pack);
  return convert<double>(pack);
}

template <Real Narrow>
VORTLET_INLINE void store_narrowed(Narrow* values, Pack<double> pack) {
  const auto converted = convert<Narrow>(pack);
  std::memcpy(values, &converted, sizeof converted);
}

/// As many doubles as make a pack of floats.
template <Lanes V, std::size_t Count>
VORTLET_INLINE Pack<float> narrowed(const std::array<V, Count>& wide) {
  if constexpr (Count == 1) {
    return convert<float>(wide[0]);
  } else {
    return [&]<std::size_t... I>(std::index_sequence<I...>) {
      return pick<I...>(convert<float>(wide[0]), convert<float>(wide[1]));
    }
    (std::make_index_sequence<pack_width<float>>{});
  }
}

/// Rounds to a nearest whole number. The argument must fit 32 bits.
template <Lanes V>
VORTLET_INLINE V round(V a) {
#if VORTLET_SIMD_BYTES == 64
  if constexpr (std::same_as<V, Pack<double>>)
    return __builtin_ia32_rndscalepd_mask(a, x86::to_nearest, a, x86::eight_lanes,
                                          x86::usual_rounding);
  if constexpr (std::same_as<V, Pack<float>>)
    return __builtin_ia32_rndscaleps_mask(a, x86::to_nearest, a, x86::sixteen_lanes,
                                          x86::usual_rounding);
#elif VORTLET_SIMD_BYTES == 32
  if constexpr (std::same_as<V, Pack<double>>) return __builtin_ia32_roundpd256(a, x86::to_nearest);
  if constexpr (std::same_as<V, Pack<float>>) return __builtin_ia32_roundps256(a, x86::to_nearest);
#endif
  const V half = a < V{} ? splat<V>(-0.5) : splat<V>(0.5);
  return convert<ScalarOf<V>>(convert<std::int32_t>(a + half));
}

/// 2 to the power of a whole number within the range of exponents.
template <Lanes V>
VORTLET_INLINE V power_of_two(V exponent) {
#if VORTLET_SIMD_BYTES == 64
  if constexpr (std::same_as<V, Pack<double>>) {
    return __builtin_ia32_scalefpd512_mask(splat<V>(1), exponent, V{}, 0xff, x86::usual_rounding);
  }
  if constexpr (std::same_as<V, Pack<float>>) {
    return __builtin_ia32_scalefps512_mask(splat<V>(1), exponent, V{}, x86::sixteen_lanes,
                                           x86::usual_rounding);
  }
#endif
  using Limits = std::numeric_limits<ScalarOf<V>>;
  using Bits = std::conditional_t<Limits::digits == 24, std::int32_t, std::int64_t>;
  const auto biased = convert<Bits>(convert<std::int32_t>(exponent) + (Limits::max_exponent - 1));
  return bits_as<V>(biased << (Limits::digits - 1));
}
