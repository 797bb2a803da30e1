// Moves values between the lanes of several packs.

/// Swaps every second block of Step lanes in a with the block before it in b.
template <std::size_t Step, Plain V>
VORTLET_INLINE std::array<V, 2> interleave(V a, V b) {
  constexpr std::size_t width = sizeof(V) / sizeof(a[0]);
  return [&]<std::size_t... I>(std::index_sequence<I...>) {
    return std::array<V, 2>{pick<(I & Step ? width + I - Step : I)...>(a, b),
                            pick<(I & Step ? width + I : I + Step)...>(a, b)};
  }
  (std::make_index_sequence<width>{});
}

/// Writes the fold of each of the packs, whose number is a power of two. Each round halves them,
/// with lanes from two side by side.
template <std::size_t Results = 0, std::size_t Step = 1, Plain V, std::size_t Count,
          Callable<V, V> Combine, Number Element>
VORTLET_INLINE void fold_each(const std::array<V, Count>& packs, Combine combine,
                              Element* results) {
  constexpr std::size_t wanted = Results > 0 ? Results : Count;
  if constexpr (Step * sizeof(Element) == sizeof(V)) {
    std::memcpy(results, packs.data(), wanted * sizeof(Element));
  } else {
    std::array<V, (Count + 1) / 2> halved;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < halved.size(); ++k) {
      const std::array<V, 2> both = interleave<Step>(packs[2 * k], packs[(2 * k + 1) % Count]);
      halved[k] = combine(both[0], both[1]);
    }
    fold_each<wanted, 2 * Step>(halved, combine, results);
  }
}

/// Swaps lane j of pack i with lane i of pack j.
template <std::size_t Step = 1, Lanes V>
VORTLET_INLINE void transpose(std::array<V, width_of<V>>& square) {
  if constexpr (Step < width_of<V>) {
    VORTLET_UNROLL
    for (std::size_t i = 0; i < width_of<V>; ++i) {
      if (i & Step) continue;
      const std::array<V, 2> both = interleave<Step>(square[i], square[i + Step]);
      square[i] = both[0];
      square[i + Step] = both[1];
    }
    transpose<2 * Step>(square);
  }
}
