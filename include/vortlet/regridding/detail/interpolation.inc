// Works out weights and adds them to a patch, a pack of nodes at a time.

/// For a point that lies the fraction f from node weight_reach − 1 to the next.
VORTLET_INLINE RowWeights weights_at(double f) {
  using V = Pack<double>;
  const double blend = f * f * (3 - 2 * f);
  RowWeights weights{};
  VORTLET_UNROLL
  for (std::size_t k = 0; k < weight_count; k += width_of<V>) {
    V left{}, right{};
    VORTLET_UNROLL
    for (std::size_t n = 1; n <= WeightsAboutNode::nodes; ++n) {
      left = left * f + load(&weight_sides[0].powers[WeightsAboutNode::nodes - n][k]);
      right = right * f + load(&weight_sides[1].powers[WeightsAboutNode::nodes - n][k]);
    }
    store(&weights[k], left + blend * (right - left));
  }
  return weights;
}

/// The same, but taking away `more` of the shortest wave.
VORTLET_INLINE RowWeights weights_at(double f, double more) {
  using V = Pack<double>;
  static constexpr std::array<RowWeights, 2> differences{
      {{-1, 8, -28, 56, -70, 56, -28, 8, -1, 0}, {0, -1, 8, -28, 56, -70, 56, -28, 8, -1}}};
  const double right = more / 256 * f * f * (3 - 2 * f), left = more / 256 - right;
  RowWeights weights = weights_at(f);
  for (std::size_t k = 0; k < weight_count; k += width_of<V>)
    store(&weights[k],
          load(&weights[k]) + left * load(&differences[0][k]) + right * load(&differences[1][k]));
  return weights;
}

/// Where in a patch the weights of a coordinate start.
inline std::size_t first_in_patch(double coordinate, std::int64_t corner) {
  return static_cast<std::size_t>(node_below(coordinate) - corner + 1 +
                                  std::int64_t{tile_side - weight_reach});
}

/// Interpolates the members of the tile at `corner`.
VORTLET_FLATTEN inline void fill_patch(Simd /*simd*/, Node corner, Span<const Index> members,
                                       Span<const Point<>> coordinates, Span<const double> amounts,
                                       Span<const double> more_damping, WeightedPatch& patch) {
  patch = {};

  for (const Index i : members) {
    const Point<> at = coordinates[i];
    const auto weights = [&](double coordinate) {
      const double f = coordinate - static_cast<double>(node_below(coordinate));
      return more_damping.empty() ? weights_at(f) : weights_at(f, more_damping[i]);
    };
    const RowWeights across = weights(at.y);
    const std::size_t first_row = first_in_patch(at.y, corner.row);
    VORTLET_UNROLL
    for (std::size_t parity = 0; parity < 2; ++parity) {
      const double x =
          at.x - HexagonalLattice::indent(static_cast<std::int64_t>(first_row + parity));
      const RowWeights along = weights(x);
      const std::size_t first_column = first_in_patch(x, corner.column);
      for (std::size_t row = parity; row < weight_count; row += 2) {
        double* const nodes = &patch[first_row + row][first_column];
        const double amount = amounts[i] * across[row];
        VORTLET_UNROLL
        for (std::size_t k = 0; k < weight_count; k += pack_width<double>)
          store(nodes + k, load(nodes + k) + amount * load(&along[k]));
      }
    }
  }
}
