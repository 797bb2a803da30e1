// The Gaussian kernels (1 − P(z) e^−z)/z, lane by lane, with z = r²/ε². P is 1, 1 − z or 1 − 2z +
// z²/2 for the orders 2, 4 and 6.

/// e^-z and 1 − e^-z for moderate z ≥ 0, the second without cancellation near z = 0.
template <Lanes V>
VORTLET_INLINE std::array<V, 2> exp_and_complement(V z) {
  constexpr std::size_t degree = std::same_as<ScalarOf<V>, float> ? 6 : 12;
  constexpr auto inverse_factorials = [] {
    std::array<double, degree + 1> terms{1};
    for (std::size_t n = 1; n <= degree; ++n) terms[n] = terms[n - 1] / static_cast<double>(n);
    return terms;
  }();
  const V exponent = round(z * splat<V>(-std::numbers::log2e));
  const V reduced = exponent * splat<V>(-std::numbers::ln2) - z;
  V series = splat<V>(inverse_factorials[degree]);
  VORTLET_UNROLL
  for (std::size_t n = degree - 1; n >= 1; --n)
    series = series * reduced + splat<V>(inverse_factorials[n]);
  const V scale = power_of_two(exponent);
  const V scaled = scale * reduced;
  return {scale + scaled * series, (splat<V>(1) - scale) - scaled * series};
}

template <int Order, Lanes V>
VORTLET_INLINE V gaussian_velocity(V z) {
  const V capped = min(z, splat<V>(std::same_as<ScalarOf<V>, float> ? 30 : 50));
  const auto [decay, complement] = exp_and_complement(capped);
  if constexpr (Order == 2) return complement / z;
  if constexpr (Order == 4) return complement / z + decay;
  return complement / z + (splat<V>(2) - splat<V>(0.5) * capped) * decay;
}
