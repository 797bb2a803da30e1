// The simplex method on a full tableau, a pack of columns at a time.

/// Columns are scaled as in solve_stencils. Artificial variables have none, since they never come
/// back. Two further rows hold the gains of phase I and of phase II.
template <int Order>
class SingleTableau {
  using V = Pack<double>;
  static constexpr std::size_t lanes = width_of<V>, rows = Moments<Order>::rows;

 public:
  static constexpr std::size_t most_columns = 40;

  VORTLET_INLINE explicit SingleTableau(const Neighbours& found) : found_(found) {
    for (std::size_t at = 0; at < found.size; at += lanes) {
      const MaskOf<V> present = lane_numbers<V>() < splat<V>(static_cast<Index>(found.size - at));
      const V dx = present ? load(&found.dx[at]) : V{}, dy = present ? load(&found.dy[at]) : V{};
      const V squared = tilted_squared_length(dx, dy), scale = 1.0 / (squared * squared + 1e-30);
      const std::array<V, rows> column = Moments<Order>::column(dx, dy, scale);
      V total{};
      for (std::size_t i = 0; i < rows; ++i) {
        store(&entries_[i][at], column[i]);
        total += column[i];
      }
      store(&entries_[rows][at], total);
      store(&entries_[rows + 1][at], splat<V>(-1));
      store(&scales_[at], scale);
    }
    basis_.fill(artificial);
    values_[0] = values_[1] = 2;
    values_[rows] = 4;
  }

  VORTLET_INLINE Verdict solve() {
    bool optimising = false;
    for (std::size_t pivots = 0; pivots < 4 * rows; ++pivots) {
      optimising = optimising || values_[rows] < 1e-12;
      const auto [column, gain] = best_of(entries_[rows + optimising]);
      if (gain < 1e-10)
        return optimising             ? Verdict::solved
               : values_[rows] > 1e-4 ? Verdict::infeasible
                                      : Verdict::unsure;
      const std::size_t row = leaving_row(column, optimising);
      if (row == rows || std::abs(entries_[row][column]) < 1e-4) break;
      exchange(row, column);
    }
    return Verdict::unsure;
  }

  /// Returns whether it meets its equations.
  VORTLET_INLINE bool write(Index slot, Stencil<Order>& stencil) const {
    std::array<double, rows> residual = Moments<Order>::template rhs<double>();
    double fourth_moment = 0, error = 0;
    for (std::size_t i = 0; i < rows; ++i) {
      const bool used = basis_[i] != artificial;
      const std::size_t k = used ? basis_[i] : 0;
      const double value = used ? std::max(values_[i], 0.0) : 0;
      stencil.targets[i] = used ? found_.slot(k) : slot;
      stencil.weights[i] = value * scales_[k];
      fourth_moment += value;
      const auto column = Moments<Order>::column(found_.dx[k], found_.dy[k], stencil.weights[i]);
      for (std::size_t row = 0; row < rows; ++row) residual[row] -= column[row];
    }
    for (const double left : residual) error += std::abs(left);
    stencil.fourth_moment = static_cast<float>(fourth_moment);
    return error < 1e-13;
  }

 private:
  static constexpr std::size_t artificial = most_columns;
  using Row = std::array<double, most_columns>;

  struct Best {
    std::size_t column;
    double gain;
  };

  [[nodiscard]] VORTLET_INLINE Best best_of(const Row& gains) const {
    V best = load(gains.data()), places = lane_numbers<V>(), chosen = places;
    for (std::size_t at = lanes; at < found_.size; at += lanes) {
      places += double{lanes};
      chosen = load(&gains[at]) > best ? places : chosen;
      best = max(load(&gains[at]), best);
    }
    const double gain = greatest(best);
    return {static_cast<std::size_t>(
                least(best < splat<V>(gain) ? splat<V>(most_columns - 1) : chosen)),
            gain};
  }

  /// As in LaneSimplex. Returns `rows` if nothing limits the step.
  [[nodiscard]] VORTLET_INLINE std::size_t leaving_row(std::size_t column, bool optimising) const {
    std::size_t row = rows;
    double tightest = 0;
    for (std::size_t i = 0; i < rows; ++i) {
      const double entry = entries_[i][column],
                   rate = optimising && basis_[i] == artificial ? std::abs(entry) : entry;
      const double tightness = (rate - 1e-9) / (std::max(values_[i] - 1e-13, 0.0) + 1e-15);
      row = tightness > tightest ? i : row;
      tightest = std::max(tightness, tightest);
    }
    return row;
  }

  VORTLET_INLINE void exchange(std::size_t row, std::size_t column) {
    std::array<double, rows + 2> factors;
    const double scale = 1 / entries_[row][column], step = std::max(values_[row] * scale, 0.0);
    VORTLET_UNROLL
    for (std::size_t i = 0; i < rows + 2; ++i) {
      factors[i] = entries_[i][column];
      values_[i] -= factors[i] * step;
    }
    for (std::size_t at = 0; at < found_.size; at += lanes) {
      const V own = load(&entries_[row][at]) * scale;
      VORTLET_UNROLL
      for (std::size_t i = 0; i < rows + 2; ++i)
        store(&entries_[i][at], load(&entries_[i][at]) - factors[i] * own);
      store(&entries_[row][at], own);
    }
    values_[row] = step;
    basis_[row] = column;
  }

  alignas(64) std::array<Row, rows + 2> entries_;
  Row scales_;
  std::array<double, rows + 2> values_{};
  std::array<std::size_t, rows> basis_;
  const Neighbours& found_;
};

template <int Order>
VORTLET_NOINLINE Verdict solve_single(Simd /*simd*/, Index slot, const Neighbours& found,
                                      Stencil<Order>& stencil) {
  if (found.size == 0 || found.size > SingleTableau<Order>::most_columns) return Verdict::unsure;
  SingleTableau<Order> tableau(found);
  const Verdict verdict = tableau.solve();
  return verdict != Verdict::solved || tableau.write(slot, stencil) ? verdict : Verdict::unsure;
}
