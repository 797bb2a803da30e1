// The choice of supports in space, with a particle in each lane of floats.

template <DomainPolicy Domain>
class SmallStencils {
 public:
  std::size_t run(const CellGrid<Domain>& grid, const StencilRules& rules, Span<const Index> slots,
                  Span<Support<1, 3>> supports, Span<Stencil<1, 3>> stencils, Buffer<Index>& retry,
                  Buffer<Index>& waiting) {
    chosen_.clear();
    size_ = width_ = 0;
    for (const Index slot : slots) {
      grid.find_around(slot, small_ring(rules.ring), found_);
      if (is_one_sided()) {
        waiting.push_back(grid.particle(slot));
      } else if (!rules.small_neighbourhoods || found_.size > most_columns) {
        retry.push_back(slot);
      } else {
        add(slot);
      }
      if (size_ == lanes) choose(grid, rules, supports, retry);
    }
    if (size_ > 0) choose(grid, rules, supports, retry);
    const std::size_t solved =
        Reweigher<1, Domain>::run(grid, rules.ring, 0, supports, chosen_, stencils, retry);
    for (const Index slot : chosen_)
      supports[grid.particle(slot)].fourth_moment = stencils[slot].fourth_moment;
    for (const Index slot : retry) supports[grid.particle(slot)].fourth_moment = 0;
    return solved;
  }

 private:
  using V = Pack<float>;
  using Equations = Moments<1, 3>;
  static constexpr std::size_t lanes = width_of<V>, rows = Equations::rows, most_columns = 40;

  /// Most stencils resemble the seven-point one, so the simplex method starts from its neighbours.
  static constexpr std::array axis_guess{0, 1, 2, 3, 4, 5};

  /// x, y, z, 1/|r|⁴, and the place in targets_.
  using Candidate = std::array<V, 5>;

  /// Swaps to the front those that best stand for +x, +y, +z, −x, −y and −z.
  VORTLET_INLINE static void put_axes_first(Span<Candidate> candidates) {
    VORTLET_UNROLL
    for (std::size_t first = 0; first < axis_guess.size(); ++first) {
      const auto fit = [first](const Candidate& c) {
        return (first < 3 ? c[first % 3] : -c[first % 3]) * c[3];
      };
      Candidate best = candidates[first];
      V best_fit = fit(best);
      for (Candidate& other : candidates.subspan(first + 1)) {
        const V own_fit = fit(other);
        const MaskOf<V> better = own_fit > best_fit;
        best_fit = max(own_fit, best_fit);
        VORTLET_UNROLL
        for (std::size_t k = 0; k < best.size(); ++k) {
          const V held = replace(best[k], better ? other[k] : best[k]);
          other[k] = better ? held : other[k];
        }
      }
      candidates[first] = best;
    }
  }

  /// Whether no neighbour lies 0.4h or more behind the particle, seen from their centroid. Such a
  /// particle is on the rim, where a stencil is poor if there is one at all.
  [[nodiscard]] bool is_one_sided() const {
    Point3<> sum;
    for (std::size_t k = 0; k < found_.size; ++k)
      sum = {sum.x + found_.dx[k], sum.y + found_.dy[k], sum.z + found_.dz[k]};
    const double length = std::sqrt(squared_length(sum));
    if (length < 0.2 * static_cast<double>(found_.size)) return false;
    double behind = 0;
    for (std::size_t k = 0; k < found_.size; ++k)
      behind =
          std::max(behind, -(found_.dx[k] * sum.x + found_.dy[k] * sum.y + found_.dz[k] * sum.z));
    return behind <= 0.4 * length;
  }

  /// A zero offset is a zero column, which pads a lane.
  void add(Index slot) {
    for (; width_ < found_.size; ++width_) offsets_[width_] = {};
    for (std::size_t k = 0; k < found_.size; ++k) {
      offsets_[k][0][size_] = static_cast<float>(found_.dx[k]);
      offsets_[k][1][size_] = static_cast<float>(found_.dy[k]);
      offsets_[k][2][size_] = static_cast<float>(found_.dz[k]);
      targets_[size_][k] = found_.slot(k);
    }
    slots_[size_++] = slot;
  }

  VORTLET_NOINLINE void choose(const CellGrid<Domain>& grid, const StencilRules& rules,
                               Span<Support<1, 3>> supports, Buffer<Index>& retry) {
    for (; width_ < axis_guess.size(); ++width_) offsets_[width_] = {};
    std::array<Candidate, most_columns> candidates{};
    for (std::size_t k = 0; k < width_; ++k) {
      Candidate& own = candidates[k];
      own = {load(offsets_[k][0].data()), load(offsets_[k][1].data()), load(offsets_[k][2].data()),
             V{}, splat<V>(static_cast<Index>(k))};
      const V squared = own[0] * own[0] + own[1] * own[1] + own[2] * own[2];
      own[3] = 1.0F / (squared * squared + 1e-20F);
    }
    put_axes_first({candidates.data(), width_});
    std::array<std::array<V, rows>, most_columns> columns;
    std::array<V, most_columns> costs;
    for (std::size_t k = 0; k < width_; ++k) {
      const auto& [x, y, z, scale, place] = candidates[k];
      columns[k] = Equations::column(std::array{x, y, z}, scale);
      costs[k] = splat<V>(1);
    }
    const LaneSimplex<rows, V> simplex({columns.data(), width_}, Equations::template rhs<V>(),
                                       {costs.data(), rules.least_error ? width_ : 0}, axis_guess);
    const unsigned solved = simplex.solved();
    for (std::size_t i = 0; i < size_; ++i) {
      Support<1, 3>& support = supports[grid.particle(slots_[i])];
      support = {.fourth_moment = 1e30F};
      bool whole = solved >> i & 1;
      for (std::size_t row = 0; row < rows && whole; ++row) {
        const auto column = static_cast<int>(lane(simplex.basis()[row], i));
        whole = column >= 0;
        if (!whole) break;
        const auto place =
            static_cast<std::size_t>(lane(candidates[static_cast<std::size_t>(column)][4], i));
        support.neighbours[row] = grid.particle(targets_[i][place]);
      }
      (whole ? chosen_ : retry).push_back(slots_[i]);
    }
    size_ = width_ = 0;
  }

  NeighboursIn<Domain> found_;
  std::size_t size_ = 0, width_ = 0;
  std::array<Index, lanes> slots_{};
  std::array<std::array<std::array<float, lanes>, 3>, most_columns> offsets_{};
  std::array<std::array<Index, most_columns>, lanes> targets_{};
  Buffer<Index> chosen_;
};

/// Returns how many of the `slots` it has solved. It adds the others to `retry`, or as particles
/// to `waiting` if they need insertion.
template <DomainPolicy Domain>
std::size_t solve_in_space(Simd /*simd*/, const CellGrid<Domain>& grid, const StencilRules& rules,
                           Span<const Index> slots, Span<Support<1, 3>> supports,
                           Span<Stencil<1, 3>> stencils, Buffer<Index>& retry,
                           Buffer<Index>& waiting, KernelScratch& scratch) {
  return scratch.as<SmallStencils<Domain>>().run(grid, rules, slots, supports, stencils, retry,
                                                 waiting);
}
