// New weights on old supports, with a particle in each lane.

/// Solves for new weights on old supports, a particle in each SIMD lane. Every result is checked
/// against the present positions, so a stale or even a wrong support costs time, never accuracy.
template <int Order, DomainPolicy Domain>
class Reweigher {
 public:
  /// A support is chosen afresh once its Σ f |r|⁴ has grown by this factor. At second order the
  /// correction cancels that error only as far as it is isotropic, so less is tolerated.
  static constexpr double tolerated_growth = Order == 1 ? 1.2 : 1.03;

  /// Fills in the stencils of `slots` and returns how many are valid. The others go to `failed`.
  /// At second order, negative weights may sum to `most_negative` times the positive ones.
  static std::size_t run(const CellGrid<Domain>& grid, Ring ring, double most_negative,
                         Span<const SupportIn<Order, Domain>> supports, Span<const Index> slots,
                         Span<StencilIn<Order, Domain>> stencils, Buffer<Index>& failed) {
    const std::size_t failed_before = failed.size();
    std::array<Problem, 64 / lanes> problems;
    // Filling several packs before solving any keeps the loads from waiting for the stores.
    for (std::size_t at = 0; at < slots.size(); at += problems.size() * lanes) {
      const std::size_t count = std::min(problems.size() * lanes, slots.size() - at);
      for (std::size_t k = 0; k < chunk_count(count, lanes) * lanes; ++k) {
        const Index slot = slots[at + std::min(k, count - 1)];
        pose(grid, slot, supports[grid.particle(slot)], stencils[slot], problems[k / lanes],
             k % lanes);
      }
      // With no branch on their results, the solves overlap in the processor.
      std::uint64_t invalid = 0;
      for (std::size_t k = 0; k < count; k += lanes) {
        invalid |= std::uint64_t{~solve(grid, ring, most_negative, problems[k / lanes]) &
                                 first_lanes(count - k)}
                   << k;
      }
      for (std::size_t k = 0; k < count; ++k)
        read_weights(problems[k / lanes], k % lanes, stencils[slots[at + k]]);
      for (; invalid != 0; invalid &= invalid - 1) {
        failed.push_back(slots[at + static_cast<std::size_t>(std::countr_zero(invalid))]);
      }
    }
    return slots.size() - (failed.size() - failed_before);
  }

 private:
  using V = Pack<double>;
  static constexpr std::size_t dimension = dimension_of<Domain>;
  using Equations = Moments<Order, dimension_of<Domain>>;
  static constexpr std::size_t lanes = width_of<V>;
  static constexpr std::size_t rows = Equations::rows;
  using Values = std::array<double, lanes>;

  struct alignas(64) Problem {
    std::array<std::array<Values, dimension>, rows> neighbours;
    std::array<Values, rows> weights;
    std::array<Values, dimension> centre;
    Values per_spacing, widening, fourth_moment;
  };

  VORTLET_INLINE static void put(PointIn<Domain> p, std::array<Values, dimension>& coordinates,
                                 std::size_t i) {
    coordinates[0][i] = p.x;
    coordinates[1][i] = p.y;
    if constexpr (dimension == 3) coordinates[2][i] = p.z;
  }

  VORTLET_INLINE static void pose(const CellGrid<Domain>& grid, Index slot,
                                  const SupportIn<Order, Domain>& support,
                                  StencilIn<Order, Domain>& stencil, Problem& problem,
                                  std::size_t i) {
    const auto last = static_cast<Index>(grid.size() - 1);
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      const Index target = grid.slot(std::min(support.neighbours[k], last));
      stencil.targets[k] = target;
      put(grid.position(target), problem.neighbours[k], i);
    }
    put(grid.position(slot), problem.centre, i);
    problem.per_spacing[i] = grid.per_spacing(slot);
    problem.widening[i] = support.widening;
    problem.fourth_moment[i] = support.fourth_moment;
  }

  VORTLET_INLINE static void read_weights(const Problem& problem, std::size_t i,
                                          StencilIn<Order, Domain>& stencil) {
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) stencil.weights[k] = problem.weights[k][i];
    stencil.fourth_moment = static_cast<float>(problem.fourth_moment[i]);
  }

  /// Returns a bit for each lane whose stencil is valid.
  VORTLET_NOINLINE static unsigned solve(const CellGrid<Domain>& grid, Ring ring,
                                         double most_negative, Problem& problem) {
    std::array<std::array<V, dimension>, rows> offsets;
    std::array<std::array<V, rows>, rows> columns;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      std::array<V, dimension>& r = offsets[k];
      VORTLET_UNROLL
      for (std::size_t axis = 0; axis < dimension; ++axis)
        r[axis] = load(problem.neighbours[k][axis].data()) - load(problem.centre[axis].data());
      to_offset(grid.metric(), r[0], r[1], load(problem.per_spacing.data()));
      if constexpr (dimension == 3) r[2] *= load(problem.per_spacing.data());
      columns[k] = Equations::column(r, splat<V>(1));
    }
    std::array<V, rows> residual = Equations::template rhs<V>();
    const std::array<V, rows> solution = solve_square(columns, residual);

    V nearest = splat<V>(unbounded);
    V farthest{};
    V fourth_moment{}, positive{}, negative{};
    const V least_weight = splat<V>(Order == 2 && most_negative > 0 ? -1e30 : 0);
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      // A forbidden weight then shows in the residual, unless it was only rounding.
      const V weight = min(max(solution[k], least_weight), splat<V>(1e30));
      if constexpr (Order == 2) {
        positive += max(weight, V{});
        negative -= min(weight, V{});
      }
      store(problem.weights[k].data(), weight);
      const std::array<V, dimension>& r = offsets[k];
      V squared = r[0] * r[0] + r[1] * r[1];
      if constexpr (dimension == 3) squared += r[2] * r[2];
      nearest = min(nearest, squared);
      farthest = max(farthest, squared);
      fourth_moment += weight * squared * squared;
      const auto column = Equations::column(r, weight);
      VORTLET_UNROLL
      for (std::size_t row = 0; row < rows; ++row) residual[row] -= column[row];
    }
    V error{};
    for (const V& left : residual) error += abs(left);
    const V when_chosen = load(problem.fourth_moment.data());
    const V wider = load(problem.widening.data());
    store(problem.fourth_moment.data(), fourth_moment);
    return bits_below(error, splat<V>(1e-12)) & ~bits_below(most_negative * positive, negative) &
           bits_below(V{}, fourth_moment) & bits_below(splat<V>(ring.squared_floor()), nearest) &
           bits_below(farthest, wider * wider * ring.squared_ceiling()) &
           bits_below(fourth_moment, tolerated_growth * when_chosen);
  }
};

template <int Order, DomainPolicy Domain>
VORTLET_NOINLINE std::size_t reweigh(Simd /*simd*/, const CellGrid<Domain>& grid, Ring ring,
                                     double most_negative,
                                     Span<const SupportIn<Order, Domain>> supports,
                                     Span<const Index> slots,
                                     Span<StencilIn<Order, Domain>> stencils,
                                     Buffer<Index>& failed) {
  return Reweigher<Order, Domain>::run(grid, ring, most_negative, supports, slots, stencils,
                                       failed);
}
