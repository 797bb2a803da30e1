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
                         Span<const Support<Order>> supports, Span<const Index> slots,
                         Span<Stencil<Order>> stencils, Buffer<Index>& failed) {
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
  using Equations = Moments<Order>;
  static constexpr std::size_t lanes = width_of<V>;
  static constexpr std::size_t rows = Equations::rows;
  using Values = std::array<double, lanes>;

  struct alignas(64) Problem {
    std::array<Values, rows> x, y, weights;
    Values centre_x, centre_y, per_spacing, widening, fourth_moment;
  };

  VORTLET_INLINE static void pose(const CellGrid<Domain>& grid, Index slot,
                                  const Support<Order>& support, Stencil<Order>& stencil,
                                  Problem& problem, std::size_t i) {
    const auto last = static_cast<Index>(grid.size() - 1);
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      const Index target = grid.slot(std::min(support.neighbours[k], last));
      stencil.targets[k] = target;
      problem.x[k][i] = grid.position(target).x;
      problem.y[k][i] = grid.position(target).y;
    }
    problem.centre_x[i] = grid.position(slot).x;
    problem.centre_y[i] = grid.position(slot).y;
    problem.per_spacing[i] = grid.per_spacing(slot);
    problem.widening[i] = support.widening;
    problem.fourth_moment[i] = support.fourth_moment;
  }

  VORTLET_INLINE static void read_weights(const Problem& problem, std::size_t i,
                                          Stencil<Order>& stencil) {
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) stencil.weights[k] = problem.weights[k][i];
    stencil.fourth_moment = static_cast<float>(problem.fourth_moment[i]);
  }

  /// Returns a bit for each lane whose stencil is valid.
  VORTLET_NOINLINE static unsigned solve(const CellGrid<Domain>& grid, Ring ring,
                                         double most_negative, Problem& problem) {
    std::array<V, rows> dx, dy;
    std::array<std::array<V, rows>, rows> columns;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      dx[k] = load(problem.x[k].data()) - load(problem.centre_x.data());
      dy[k] = load(problem.y[k].data()) - load(problem.centre_y.data());
      to_offset(grid.metric(), dx[k], dy[k], load(problem.per_spacing.data()));
      columns[k] = Equations::column(dx[k], dy[k]);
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
      const V squared = dx[k] * dx[k] + dy[k] * dy[k];
      nearest = min(nearest, squared);
      farthest = max(farthest, squared);
      fourth_moment += weight * squared * squared;
      const auto column = Equations::column(dx[k], dy[k], weight);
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
                                     double most_negative, Span<const Support<Order>> supports,
                                     Span<const Index> slots, Span<Stencil<Order>> stencils,
                                     Buffer<Index>& failed) {
  return Reweigher<Order, Domain>::run(grid, ring, most_negative, supports, slots, stencils,
                                       failed);
}
