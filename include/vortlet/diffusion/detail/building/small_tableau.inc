// The simplex method on a condensed tableau, with a particle in each lane.

/// Basic variable i is values[i] − Σ_j columns[j][i] x_j over the three others. The last row is the
/// cost Σ f |r|⁴ in the same form.
class SmallTableau {
  using V = Pack<double>;
  static constexpr std::size_t rows = 5, others = segment_count - rows;
  using Column = std::array<V, rows + 1>;

 public:
  template <DomainPolicy Domain>
  VORTLET_INLINE void start(const Metric<Domain>& metric, const SmallProblems& problems,
                            std::size_t first) {
    for (std::size_t k = 0; k < segment_count; ++k) {
      Neighbour& own = neighbours_[k % 2 * 4 + k / 2];
      own = {load(&problems.x[k][first]) - load(&problems.centre_x[first]),
             load(&problems.y[k][first]) - load(&problems.centre_y[first]),
             load_widened(&problems.slots[k][first])};
      to_offset(metric, own.dx, own.dy, load(&problems.per_spacing[first]));
    }
    // The four axes and a diagonal come first, with diagonals in place of those that are empty.
    VORTLET_UNROLL
    for (std::size_t k = 0; k < 7; ++k)
      fill_in(neighbours_[std::min<std::size_t>(k, 4)], neighbours_[k < 4 ? k + 4 : k + 1]);
    eliminate();
    running_ = splat<V>(1);
  }

  /// Takes a step in the lanes that can, and returns whether any could. While a value is negative,
  /// the sum of the negative ones stands in for the cost.
  VORTLET_INLINE bool pivot() {
    std::array<V, others> repairs{};
    V lowest{};
    VORTLET_UNROLL
    for (std::size_t i = 0; i < rows; ++i) {
      lowest = min(lowest, values_[i]);
      VORTLET_UNROLL
      for (std::size_t j = 0; j < others; ++j)
        repairs[j] = values_[i] < splat<V>(-negligible) ? repairs[j] - columns_[j][i] : repairs[j];
    }
    V best = splat<V>(least_gain), chosen = splat<V>(-1), entering_slot{};
    Column entering{};
    VORTLET_UNROLL
    for (std::size_t j = 0; j < others; ++j) {
      const V gain = lowest < splat<V>(-negligible) ? repairs[j] : columns_[j][rows];
      const MaskOf<V> better = gain > best;
      best = max(gain, best);
      chosen = better ? splat<V>(static_cast<double>(j)) : chosen;
      entering_slot = better ? outside_[j] : entering_slot;
      VORTLET_UNROLL
      for (std::size_t i = 0; i <= rows; ++i) entering[i] = better ? columns_[j][i] : entering[i];
    }
    running_ = chosen + 1.0;
    if (bits_below(V{}, running_) == 0) return false;
    exchange(leaving_row(entering), chosen, entering, entering_slot);
    return true;
  }

  /// Returns a bit for each lane that has its best stencil.
  VORTLET_INLINE unsigned finish() {
    VORTLET_UNROLL
    for (V& value : values_) value = max(value, V{});
    std::array<V, rows> residual = Moments<1>::rhs<V>();
    for (const Neighbour& neighbour : neighbours_) {
      V weight{};
      VORTLET_UNROLL
      for (std::size_t i = 0; i < rows; ++i)
        weight = basis_[i] == neighbour.slot ? values_[i] : weight;
      const std::array<V, rows> column = Moments<1>::column(neighbour.dx, neighbour.dy, weight);
      VORTLET_UNROLL
      for (std::size_t i = 0; i < rows; ++i) residual[i] -= column[i];
    }
    V error = running_;
    VORTLET_UNROLL
    for (const V& left : residual) error += abs(left);
    return bits_below(error, splat<V>(1e-13));
  }

  [[nodiscard]] VORTLET_INLINE Stencil<1> stencil(std::size_t i) const {
    Stencil<1> result;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      result.weights[k] = lane(values_[k], i);
      result.targets[k] = static_cast<Index>(lane(basis_[k], i));
    }
    result.fourth_moment = static_cast<float>(lane(values_[rows], i));
    return result;
  }

 private:
  static constexpr double negligible = 1e-14, least_gain = 1e-10, least_pivot = 1e-9;

  struct Neighbour {
    V dx, dy, slot;
  };

  VORTLET_INLINE static void fill_in(Neighbour& wanted, Neighbour& spare) {
    const MaskOf<V> empty = abs(wanted.dx) + abs(wanted.dy) == V{};
    const Neighbour a = wanted, b = spare;
    wanted = {empty ? b.dx : a.dx, empty ? b.dy : a.dy, empty ? b.slot : a.slot};
    spare = {empty ? a.dx : b.dx, empty ? a.dy : b.dy, empty ? a.slot : b.slot};
  }

  /// Gauss-Jordan elimination. The rows are in an order that needs no search for pivots.
  VORTLET_INLINE void eliminate() {
    std::array<Column, segment_count + 1> all;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < segment_count; ++k) {
      const auto [x, y, slot] = neighbours_[k];
      const V squared = tilted_squared_length(x, y);
      all[k] = {x, y, x * x, y * y, x * y, -squared * squared};
      (k < rows ? basis_[k % rows] : outside_[k % rows]) = slot;
    }
    all[segment_count] = {V{}, V{}, splat<V>(2), splat<V>(2)};
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      const V scale =
          all[k][k] / (all[k][k] * all[k][k] + 1e-100);  // An empty segment gets no weight.
      VORTLET_UNROLL
      for (std::size_t j = k + 1; j < all.size(); ++j) {
        const V factor = all[j][k] * scale;
        VORTLET_UNROLL
        for (std::size_t i = 0; i <= rows; ++i)
          all[j][i] = i == k ? factor : all[j][i] - factor * all[k][i];
      }
    }
    columns_ = {all[rows], all[rows + 1], all[rows + 2]};
    values_ = all[segment_count];
  }

  /// The value that first reaches zero, from either side. -1 where none does.
  [[nodiscard]] VORTLET_INLINE V leaving_row(const Column& entering) const {
    V row = splat<V>(-1), tightest{};
    VORTLET_UNROLL
    for (std::size_t i = 0; i < rows; ++i) {
      const V room = values_[i] + 1.01 * negligible;
      const V tightness = abs(entering[i]) > splat<V>(least_pivot) ? entering[i] / room : V{};
      row = tightness > tightest ? splat<V>(static_cast<double>(i)) : row;
      tightest = max(tightness, tightest);
    }
    return row;
  }

  VORTLET_INLINE void exchange(V row, V chosen, const Column& entering, V entering_slot) {
    V pivot_value = splat<V>(1), leaving_slot = entering_slot;
    VORTLET_UNROLL
    for (std::size_t i = 0; i < rows; ++i) {
      pivot_value = row == splat<V>(static_cast<double>(i)) ? entering[i] : pivot_value;
      leaving_slot = row == splat<V>(static_cast<double>(i)) ? basis_[i] : leaving_slot;
      basis_[i] = row == splat<V>(static_cast<double>(i)) ? entering_slot : basis_[i];
    }
    const V scale = 1.0 / pivot_value;
    reduce(values_, row, entering, scale);
    chosen = row < V{} ? row : chosen;
    VORTLET_UNROLL
    for (std::size_t j = 0; j < others; ++j) {
      // The column that leaves the basis is a unit one.
      const MaskOf<V> replaced = chosen == splat<V>(static_cast<double>(j));
      outside_[j] = replaced ? leaving_slot : outside_[j];
      VORTLET_UNROLL
      for (std::size_t i = 0; i <= rows; ++i)
        columns_[j][i] = replaced ? (row == splat<V>(static_cast<double>(i)) ? splat<V>(1) : V{})
                                  : columns_[j][i];
      reduce(columns_[j], row, entering, scale);
    }
  }

  VORTLET_INLINE static void reduce(Column& column, V row, const Column& entering, V scale) {
    V factor{};
    VORTLET_UNROLL
    for (std::size_t i = 0; i < rows; ++i)
      factor = row == splat<V>(static_cast<double>(i)) ? column[i] : factor;
    factor *= scale;
    VORTLET_UNROLL
    for (std::size_t i = 0; i <= rows; ++i)
      column[i] =
          row == splat<V>(static_cast<double>(i)) ? factor : column[i] - factor * entering[i];
  }

  std::array<Neighbour, segment_count> neighbours_;
  std::array<Column, others> columns_;
  Column values_;
  std::array<V, rows> basis_;  // Slots.
  std::array<V, others> outside_;
  V running_;
};

/// Returns a bit for each particle that has an empty segment.
template <DomainPolicy Domain>
VORTLET_NOINLINE unsigned pose_small(const CellGrid<Domain>& grid, Span<const Index> slots,
                                     const ClosestSearch<Domain, SmallProblems::capacity>& search,
                                     SmallProblems& problems) {
  const SortedParticles sorted = grid.sorted_particles();
  unsigned gaps = 0;
  for (std::size_t i = 0; i < slots.size(); ++i) {
    const Index slot = slots[i];
    bool gap = false;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < segment_count; ++k) {
      const Index other = search.closest(i, k, slot);
      gap |= other == slot;
      problems.x[k][i] = sorted.x[other];
      problems.y[k][i] = sorted.y[other];
      problems.slots[k][i] = static_cast<std::int32_t>(other);
    }
    problems.centre_x[i] = sorted.x[slot];
    problems.centre_y[i] = sorted.y[slot];
    problems.per_spacing[i] = grid.per_spacing(slot);
    gaps |= unsigned{gap} << i;
  }
  return gaps;
}

/// Writes the stencils of the slots that it solves, and moves those to the front. Returns how many.
template <DomainPolicy Domain>
VORTLET_NOINLINE std::size_t solve_small(Simd /*simd*/, const CellGrid<Domain>& grid, Ring ring,
                                         bool every_segment, Span<Index> slots,
                                         Span<Stencil<1>> stencils, Buffer<BucketRun>& runs) {
  constexpr std::size_t lanes = pack_width<double>, capacity = SmallProblems::capacity,
                        most_pivots = 10;
  std::size_t solved = 0;
  SmallProblems problems{};
  ClosestSearch<Domain, capacity> search;
  std::array<SmallTableau, capacity / lanes> tableaux;
  for (std::size_t at = 0; at < slots.size(); at += capacity) {
    const std::size_t count = std::min(capacity, slots.size() - at),
                      packs = chunk_count(count, lanes);
    search.run(grid, slots.subspan(at, count), ring, runs);
    const unsigned gaps = pose_small(grid, slots.subspan(at, count), search, problems);
    unsigned good = 0;
    for (std::size_t k = 0; k < packs; ++k) tableaux[k].start(grid.metric(), problems, k * lanes);
    // A pivot is a long chain, so those of several packs take turns.
    unsigned running = (1U << packs) - 1;
    for (std::size_t pivots = 0; pivots < most_pivots && running != 0; ++pivots) {
      for (std::size_t k = 0; k < packs; ++k) {
        if ((running >> k & 1) && !tableaux[k].pivot()) running ^= 1U << k;
      }
    }
    for (std::size_t k = 0; k < packs; ++k) good |= tableaux[k].finish() << k * lanes;
    for (good &= ((1U << count) - 1) & ~(every_segment ? gaps : 0); good != 0; good &= good - 1) {
      const auto i = static_cast<std::size_t>(std::countr_zero(good));
      stencils[slots[at + i]] = tableaux[i / lanes].stencil(i % lanes);
      std::swap(slots[at + i], slots[solved++]);
    }
  }
  return solved;
}
