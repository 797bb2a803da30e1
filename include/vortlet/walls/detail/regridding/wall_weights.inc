// The weights of regridding near a wall, with a particle in each lane.

/// Returns a bit for each lane whose weights keep the moments, and are not so large as to amplify
/// noise.
template <std::size_t Degree>
unsigned try_degree(Span<WeightedPoint<Pack<double>>> recipients) {
  using V = Pack<double>;
  LeastNorm<Degree, V> problem(recipients, 1e-14);
  problem.refine();
  V error{}, magnitude{};
  for (const V& missing : problem.refine()) error += abs(missing);
  for (const WeightedPoint<V>& recipient : recipients) magnitude += abs(recipient.weight);
  return bits_below(error, splat<V>(1e-10)) & bits_below(magnitude, splat<V>(3));
}

/// Returns the recipients in lanes, with offsets in units of their `reach`. Lanes with fewer are
/// padded with a preference of zero.
inline Span<WeightedPoint<Pack<double>>> pack_recipients(Span<const Neighbours> recipients,
                                                         double reach, KernelScratch& scratch) {
  using V = Pack<double>;
  auto& packed = scratch.as<PackBuffer<WeightedPoint<Pack<double>>>>();
  std::size_t most = 0;
  for (const Neighbours& own : recipients) most = std::max(most, own.size);
  packed.make_room(most);
  for (std::size_t k = 0; k < most; ++k) {
    const V x = generate<V>([&](std::size_t i) {
                  return k < recipients[i].size ? recipients[i].dx[k] : reach;
                }) /
                reach;
    const V y = generate<V>([&](std::size_t i) {
                  return k < recipients[i].size ? recipients[i].dy[k] : 0;
                }) /
                reach;
    // The preference (1 − r²)⁶/r² fades smoothly to zero at the reach. Its pole makes a particle
    // that is on a node stay there.
    const V fading = (1.0 - x * x - y * y) * (1.0 - x * x - y * y);
    const V faded = fading * fading * fading;
    packed[k] = {x, y, faded / (x * x + y * y + 1e-5), V{}};
  }
  return {packed.data(), most};
}

/// Writes the weights of the particles whose bits are `wanted`, at the highest degree that works:
/// Degree, its half or its quarter.
template <std::size_t Degree>
void find_wall_weights(Simd /*simd*/, Span<const Neighbours> recipients, double reach,
                       unsigned wanted, Span<Buffer<double>> weights, KernelScratch& scratch) {
  constexpr std::size_t lanes = pack_width<double>;
  for (std::size_t first = 0; first < widest_pack; first += lanes) {
    unsigned open = wanted >> first & first_lanes(lanes);
    if (open == 0) continue;
    const Span<WeightedPoint<Pack<double>>> packed =
        pack_recipients(recipients.subspan(first, lanes), reach, scratch);
    for (const auto attempt :
         {try_degree<Degree>, try_degree<Degree / 2>, try_degree<Degree / 4>}) {
      const unsigned solved = open != 0 ? attempt(packed) & open : 0;
      for (std::size_t i = 0; i < lanes; ++i) {
        for (std::size_t k = 0; (solved >> i & 1) && k < recipients[first + i].size; ++k)
          weights[first + i][k] = lane(packed[k].weight, i);
      }
      open &= ~solved;
    }
  }
}
