// Sorts neighbours into segments, and ranks them by distance.

/// The 45° segment of an offset. Segment k is centred on the direction k·45°, which keeps the
/// neighbours of a square lattice off the borders.
template <Lanes V>
VORTLET_INLINE V segment_of(V dx, V dy) {
  // Inserted particles do sit on the borders: a slight turn keeps rounding from deciding.
  const V turn = splat<V>(1e-5), border = splat<V>(std::numbers::sqrt2 - 1);
  const V x = dx - turn * dy;
  const V y = dy + turn * dx;
  const V eighths = abs(y) < border * abs(x)   ? V{}
                    : abs(x) < border * abs(y) ? splat<V>(2)
                                               : splat<V>(1);
  const V upper = x < V{} ? splat<V>(4) - eighths : eighths;
  return y * upper < V{} ? splat<V>(8) - upper : upper;
}

/// The squared length of an offset, tilted so that symmetric neighbours never tie. Choices then
/// depend on geometry alone, not on rounding or on the order of the particles.
template <Lanes V>
VORTLET_INLINE V tilted_squared_length(V dx, V dy) {
  const V along = dx + splat<V>(0.382) * dy;
  return dx * dx + dy * dy + splat<V>(1e-5) * along * (splat<V>(1) + along);
}

/// Writes the keys of the closest neighbours of the eight segments, then of the second closest.
template <std::size_t PerSegment>
void rank_by_segment(Simd /*simd*/, const Neighbours& all,
                     std::array<std::uint64_t, PerSegment * segment_count>& ranked) {
  using V = Pack<double>;
  constexpr std::size_t lanes = width_of<V>, parts = segment_count / lanes;
  using Keys = typename VectorOf<std::uint64_t, lanes>::Type;
  // For each rank, a key in the lane of each segment.
  std::array<V, PerSegment * parts> closest;
  for (V& key : closest) key = splat<V>(vacant_key);

  for (std::size_t at = 0; at < all.size; at += lanes) {
    const V dx = load(&all.dx[at]);
    const V dy = load(&all.dy[at]);
    const V places = lane_numbers<V>() + static_cast<double>(static_cast<Index>(at));
    const V segments =
        places < splat<V>(static_cast<Index>(all.size)) ? segment_of(dx, dy) : splat<V>(-1);
    const Keys distances = bits_as<Keys>(1.0 + tilted_squared_length(dx, dy)) & ~place_bits;
    const Keys indices = convert<std::uint64_t>(convert<std::int32_t>(places));
    const auto keys = bits_as<V>(distances | indices);
    VORTLET_UNROLL
    for (std::size_t k = 0; k < lanes * parts; ++k) {
      const std::size_t part = k % parts;
      const V own = lane_numbers<V>() + static_cast<double>(part * lanes);
      V contender = own == splat<V>(lane(segments, k / parts)) ? splat<V>(lane(keys, k / parts))
                                                               : splat<V>(vacant_key);
      for (std::size_t place = part; place < closest.size(); place += parts) {
        const V held = replace(closest[place], min(closest[place], contender));
        contender = max(contender, held);
      }
    }
  }
  std::memcpy(ranked.data(), closest.data(), sizeof closest);
}
