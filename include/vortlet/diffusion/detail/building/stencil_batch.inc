// The linear programs of a batch of stencils, with one in each lane.

template <int Order, int Dimension>
struct SimplexScratch {
  using Column = std::array<Pack<double>, Moments<Order, Dimension>::rows>;
  PackBuffer<Column> columns;
  PackBuffer<Pack<double>> unit_costs;
};

/// Dividing column j by |r_j|⁴ makes unknown j its share of the error, so all costs are one and
/// phase I already leans towards close neighbours.
template <int Order, int Dimension>
VORTLET_NOINLINE void solve_stencils(Simd /*simd*/, Span<StencilCandidate<Dimension>> candidates,
                                     std::size_t size, bool least_error, bool by_segment,
                                     KernelScratch& scratch,
                                     StencilAnswers<Order, Dimension>& answers) {
  using V = Pack<double>;
  using Equations = Moments<Order, Dimension>;
  // The segments on the axes, for the rows x², y², x and y: most stencils resemble the five-point
  // one.
  static constexpr std::array five_point_guess{0, 2, -1, 4, 6};
  auto& [columns, unit_costs] = scratch.as<SimplexScratch<Order, Dimension>>();
  const std::size_t width = candidates.size();
  if (columns.size() < width) {
    columns.resize(std::max(2 * width, usual_candidates));
    unit_costs.resize(columns.size());
    for (V& cost : unit_costs) cost = splat<V>(1);
  }
  answers.exact = answers.nearly_exact = 0;
  for (std::size_t first = 0; first < size; first += width_of<V>) {
    for (std::size_t k = 0; k < width; ++k) {
      std::array<V, std::size_t{Dimension}> r;
      VORTLET_UNROLL
      for (std::size_t axis = 0; axis < r.size(); ++axis)
        r[axis] = load(&candidates[k].offset[axis][first]);
      V squared = tilted_squared_length(r[0], r[1]);
      if constexpr (Dimension == 3) squared += r[2] * (r[2] + 0.618e-5);
      const V scale = 1.0 / (squared * squared + 1e-30);
      store(&candidates[k].scale[first], scale);
      columns[k] = Equations::column(r, scale);
    }
    const LaneSimplex<Equations::rows, V> simplex(
        {columns.data(), width}, Equations::template rhs<V>(),
        {unit_costs.data(), least_error ? width : 0},
        {five_point_guess.data(), by_segment ? five_point_guess.size() : 0});
    for (std::size_t k = 0; k < Equations::rows; ++k) {
      store(&answers.basis[k][first], simplex.basis()[k]);
      store(&answers.scaled_weights[k][first], simplex.values()[k]);
    }
    answers.exact |= (simplex.solved() & first_lanes(size - first)) << first;
    answers.nearly_exact |= (simplex.solved(1e-7) & first_lanes(size - first)) << first;
  }
}
