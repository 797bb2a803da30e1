// The weights of regridding near a wall, with a particle in each lane.

/// Returns a bit for each lane whose weights keep the moments, and are not so large as to amplify
/// noise.
template <std::size_t Degree>
unsigned try_degree(Span<WeightedPoint<Pack<double>>> recipients, Span<const WantedWeights> wanted,
                    double reach) {
  using V = Pack<double>;
  using Matrix = MomentMatrix<Degree, V>;
  typename Matrix::Column moments{};
  for (std::size_t k = 0; k < std::min(moments.size(), wanted[0].moments.size()); ++k)
    moments[k] = generate<V>([&](std::size_t i) { return wanted[i].moments[k]; }) /
                 (k == 0  ? 1
                  : k < 3 ? reach
                          : reach * reach);
  Matrix matrix;
  matrix.add(recipients);
  matrix.factorise(0, 1e-14);
  const typename Matrix::Column multipliers = matrix.solve(moments);

  V error{}, magnitude{};
  for (const V& missing : matrix.residual(moments, multipliers)) error += abs(missing);
  for (WeightedPoint<V>& recipient : recipients) {
    recipient.weight =
        recipient.preference * Matrix::polynomial(multipliers, recipient.x, recipient.y);
    magnitude += abs(recipient.weight);
  }
  return bits_below(error, splat<V>(1e-9)) &
         bits_below(magnitude, generate<V>([&](std::size_t i) { return wanted[i].most; }));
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
    // The preference (1 − r²)¹⁶/r² fades smoothly to zero at the reach. With the power 6, the
    // started cylinder has about 1.5 times the force error. Its pole makes a particle that is on a
    // node stay there.
    V faded = 1.0 - x * x - y * y;
    for (int squaring = 0; squaring < 4; ++squaring) faded *= faded;
    packed[k] = {x, y, faded / (x * x + y * y + 1e-5), V{}};
  }
  return {packed.data(), most};
}

/// Writes the weights of the particles whose bits are set in `needed`, at the highest degree that
/// works, from `degree` down. That is at most 4.
inline void find_wall_weights(Simd /*simd*/, std::size_t degree, Span<const Neighbours> recipients,
                              Span<const WantedWeights> wanted, double reach, unsigned needed,
                              Span<Buffer<double>> weights, KernelScratch& scratch) {
  constexpr std::size_t lanes = pack_width<double>;
  for (std::size_t first = 0; first < widest_pack; first += lanes) {
    unsigned open = needed >> first & first_lanes(lanes);
    if (open == 0) continue;
    const Span<WeightedPoint<Pack<double>>> packed =
        pack_recipients(recipients.subspan(first, lanes), reach, scratch);

    constexpr std::array attempts{try_degree<4>, try_degree<3>, try_degree<2>, try_degree<1>};
    for (const auto attempt : Span(attempts).last(degree)) {
      const unsigned solved =
          open != 0 ? attempt(packed, wanted.subspan(first, lanes), reach) & open : 0;
      for (std::size_t i = 0; i < lanes; ++i) {
        for (std::size_t k = 0; (solved >> i & 1) && k < recipients[first + i].size; ++k)
          weights[first + i][k] = lane(packed[k].weight, i);
      }
      open &= ~solved;
    }
  }
}
