// The natural logarithm, lane by lane.

/// For positive normal numbers, to about 1e-7 in float and 1e-13 in double.
template <Lanes V>
VORTLET_INLINE V logarithm(V x) {
  using Scalar = ScalarOf<V>;
  using Word = std::conditional_t<std::same_as<Scalar, float>, std::int32_t, std::int64_t>;
  using Bits = typename VectorOf<Word, width_of<V>>::Type;
  constexpr int digits = std::numeric_limits<Scalar>::digits - 1;
  // x = 2^exponent m, with m between √½ and √2. Then ln m = 2 (s + s³/3 + s⁵/5 + ...), with s = (m
  // − 1)/(m + 1).
  const Bits exponent =
      (bits_as<Bits>(x) - bits_as<Word>(std::numbers::sqrt2_v<Scalar> / 2)) >> digits;
  const V m = bits_as<V>(bits_as<Bits>(x) - exponent * (Word{1} << digits));
  const V s = (m - splat<V>(1)) / (m + splat<V>(1));
  V series{};
  VORTLET_UNROLL
  for (int n = digits < 30 ? 7 : 15; n > 0; n -= 2) series = series * (s * s) + splat<V>(2.0 / n);
  return convert<Scalar>(convert<std::int32_t>(exponent)) * splat<V>(std::numbers::ln2) +
         s * series;
}
