// The revised simplex method, with a problem in each lane.

/// The revised simplex method for A x = b, x ≥ 0, with one problem in each lane of V.
///
/// It keeps the inverse of the basis, so a pivot is a fixed sequence of multiplications and blends
/// with no branch that depends on a lane. A lane's result does not depend on the other lanes.
template <std::size_t Rows, Lanes V>
class LaneSimplex {
 public:
  using Column = std::array<V, Rows>;

  /// With costs, one for each column, phase II then minimises cost·x. Zero columns never enter, so
  /// they can pad the lanes that have fewer columns.
  /// `guess` names for each row a column that is likely to be basic, or -1, and only saves pivots.
  LaneSimplex(Span<const Column> columns, const Column& rhs, Span<const V> costs = {},
              Span<const int> guess = {})
      : columns_(columns), costs_(costs), running_(splat<V>(1)) {
    start(rhs, guess);
    const std::size_t greedy_pivots = 6 * Rows;
    const std::size_t most_pivots = 40 * Rows + 2 * columns.size();
    // Dantzig's rule is fast but can cycle on degenerate problems. Bland's cannot. A problem
    // usually takes one to three pivots a row, so the two limits only catch cycling.
    for (std::size_t pivots = 0; pivots < most_pivots; ++pivots) {
      if (!pivot(pivots < greedy_pivots ? Rule::dantzig : Rule::bland)) break;
    }
    refine_and_check(rhs);
  }

  /// The basic columns; -1 marks a place that holds none.
  [[nodiscard]] const Column& basis() const { return basis_; }
  [[nodiscard]] const Column& values() const { return values_; }
  /// Bit i is set if lane i holds a solution, checked against the equations.
  [[nodiscard]] unsigned solved() const { return solved(most_residual); }
  [[nodiscard]] unsigned solved(double residual) const {
    return bits_below(squared_error_, splat<V>(residual * residual));
  }
  [[nodiscard]] unsigned unbounded() const { return bits_below(V{}, unbounded_); }
  [[nodiscard]] unsigned stalled() const { return bits_below(V{}, running_); }

 private:
  enum class Rule { dantzig, bland };
  static constexpr bool single = std::same_as<ScalarOf<V>, float>;
  static constexpr double least_pivot = single ? 1e-4 : 1e-9;
  static constexpr double least_gain = single ? 1e-5 : 1e-10;
  static constexpr double negligible = single ? 1e-6 : 1e-13;
  static constexpr double most_residual = single ? 2e-4 : 2e-11;

  /// With many rows and few lanes, it is faster to fetch the entering column after the pricing than
  /// to blend it in on the way.
  static constexpr bool fetches = Rows > 5 && width_of<V> <= 4;

  struct Entering {
    Column column;
    V number, cost;
  };

  /// A crash basis: takes the guessed columns in with no pricing and no ratio test. Where that
  /// leaves a value negative, the negated column stands in as an artificial variable.
  VORTLET_INLINE void start(const Column& rhs, Span<const int> guess) {
    values_ = rhs;
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) {
      inverse_[i].fill(V{});
      inverse_[i][i] = splat<V>(1);
      basis_[i] = splat<V>(-1);
    }
    for (std::size_t row = 0; row < guess.size(); ++row) {
      if (guess[row] >= 0) take_guess(row, static_cast<std::size_t>(guess[row]));
    }
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) {
      const MaskOf<V> negative = values_[i] < splat<V>(-negligible / 100);
      basis_[i] = negative ? splat<V>(-1) : basis_[i];
      values_[i] = abs(values_[i]);
      VORTLET_UNROLL
      for (V& entry : inverse_[i]) entry = negative ? -entry : entry;
    }
  }

  VORTLET_INLINE void take_guess(std::size_t row, std::size_t j) {
    Column direction;
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) direction[i] = dot(inverse_[i], columns_[j]);
    const MaskOf<V> sound = abs(direction[row]) > splat<V>(0.02);
    const V scale = sound ? splat<V>(1) / (sound ? direction[row] : splat<V>(1)) : V{};
    basis_[row] = sound ? splat<V>(static_cast<Index>(j)) : basis_[row];
    basic_costs_[row] = costs_.empty() ? V{} : costs_[j];
    direction[row] -= splat<V>(1);
    const Column pivot_row = inverse_[row];
    const V step = values_[row];
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) {
      const V factor = direction[i] * scale;
      values_[i] -= factor * step;
      VORTLET_UNROLL
      for (std::size_t k = 0; k < Rows; ++k) inverse_[i][k] -= factor * pivot_row[k];
    }
  }

  /// Returns whether any lane is still running.
  VORTLET_INLINE bool pivot(Rule rule) {
    V infeasibility{};
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) infeasibility += basis_[i] < V{} ? values_[i] : V{};
    optimising_ = infeasibility < splat<V>(10 * negligible) ? splat<V>(1) : optimising_;
    if (costs_.empty()) running_ = optimising_ > V{} ? V{} : running_;
    if (stalled() == 0) return false;

    const Entering entering = price(rule);
    running_ = entering.number < V{} ? V{} : running_;
    if (stalled() == 0) return false;

    Column direction;
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) direction[i] = dot(inverse_[i], entering.column);
    const V row = leaving_row(rule, direction);
    unbounded_ = row < V{} ? max(unbounded_, running_ * optimising_) : unbounded_;
    running_ = row < V{} ? V{} : running_;
    exchange(running_ > V{} ? row : splat<V>(-1), direction, entering);
    return true;
  }

  /// Picks the entering column. A gain is minus the reduced cost.
  VORTLET_INLINE Entering price(Rule rule) const {
    Column duals{};
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) {
      const V cost = basis_[i] < V{} ? splat<V>(1) - optimising_ : basic_costs_[i] * optimising_;
      VORTLET_UNROLL
      for (std::size_t k = 0; k < Rows; ++k) duals[k] += cost * inverse_[i][k];
    }
    Entering best{{}, splat<V>(-1), V{}};
    V best_gain = splat<V>(least_gain);
    V number{};
    for (std::size_t j = 0; j < columns_.size(); ++j, number += splat<V>(1)) {
      const V cost = costs_.empty() ? V{} : costs_[j];
      V gain = dot(duals, columns_[j]) - cost * optimising_;
      // All gains count the same, so the first wins.
      if (rule == Rule::bland) [[unlikely]]
        gain = gain > splat<V>(least_gain) ? splat<V>(1) : V{};
      const MaskOf<V> better = gain > best_gain;
      best_gain = max(gain, best_gain);
      best.number = better ? number : best.number;
      best.cost = better ? cost : best.cost;
      VORTLET_UNROLL
      for (std::size_t k = 0; k < Rows && !fetches; ++k)
        best.column[k] = better ? columns_[j][k] : best.column[k];
    }
    for (std::size_t k = 0; k < Rows && fetches; ++k) {
      best.column[k] = generate<V>([&](std::size_t i) {
        const auto j = static_cast<int>(lane(best.number, i));
        return j < 0 ? 0 : lane(columns_[static_cast<std::size_t>(j)][k], i);
      });
    }
    return best;
  }

  /// The ratio test. Returns -1 where nothing limits the step.
  VORTLET_INLINE V leaving_row(Rule rule, const Column& direction) const {
    V row = splat<V>(-1);
    V tightest{};
    V lowest_column{};
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) {
      // In phase II an artificial variable must stay at zero, so it blocks both directions.
      const V rate = basis_[i] * optimising_ < V{} ? abs(direction[i]) : direction[i];
      const V room = values_[i] > splat<V>(negligible) ? values_[i] : V{};
      // The offset makes the largest pivot win among degenerate rows.
      V tightness = rate > splat<V>(least_pivot) ? rate / (room + splat<V>(negligible / 100)) : V{};
      if (rule == Rule::bland) [[unlikely]] {
        tightness = (room == V{} && tightness > V{}) ? splat<V>(1e30) : tightness;
        const MaskOf<V> wins = tightness > tightest ||
                               (tightness == tightest && row >= V{} && basis_[i] < lowest_column);
        row = wins ? splat<V>(static_cast<double>(i)) : row;
        lowest_column = wins ? basis_[i] : lowest_column;
      } else {
        row = tightness > tightest ? splat<V>(static_cast<double>(i)) : row;
      }
      tightest = max(tightness, tightest);
    }
    return row;
  }

  /// Leaves the lanes whose row is -1 as they are.
  VORTLET_INLINE void exchange(V row, const Column& direction, const Entering& entering) {
    Column pivot_row{};
    V pivot_value = splat<V>(1);
    V step{};
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) {
      const MaskOf<V> leaves = row == splat<V>(static_cast<double>(i));
      pivot_value = leaves ? direction[i] : pivot_value;
      step = leaves ? values_[i] : step;
      VORTLET_UNROLL
      for (std::size_t k = 0; k < Rows; ++k) pivot_row[k] = leaves ? inverse_[i][k] : pivot_row[k];
    }
    const V scale = splat<V>(1) / pivot_value;
    step = max(step * scale, V{});
    VORTLET_UNROLL
    for (std::size_t k = 0; k < Rows; ++k) pivot_row[k] *= scale;
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i) {
      const MaskOf<V> leaves = row == splat<V>(static_cast<double>(i));
      basis_[i] = leaves ? entering.number : basis_[i];
      basic_costs_[i] = leaves ? entering.cost : basic_costs_[i];
      values_[i] = leaves ? step : values_[i] - direction[i] * step;
      VORTLET_UNROLL
      for (std::size_t k = 0; k < Rows; ++k) {
        inverse_[i][k] = leaves ? pivot_row[k] : inverse_[i][k] - direction[i] * pivot_row[k];
      }
    }
  }

  /// Where the pivots piled up rounding, one step of iterative refinement takes it out.
  void refine_and_check(const Column& rhs) {
    VORTLET_UNROLL
    for (std::size_t i = 0; i < Rows; ++i)
      values_[i] = basis_[i] < V{} ? V{} : max(values_[i], V{});
    Column error = residual(rhs);
    const V exact = splat<V>(negligible * negligible / 1000);
    if (bits_below(exact, dot(error, error)) != 0) {
      const MaskOf<V> rough = dot(error, error) > exact;
      VORTLET_UNROLL
      for (std::size_t i = 0; i < Rows; ++i) {
        values_[i] = (rough && basis_[i] >= V{}) ? max(values_[i] + dot(inverse_[i], error), V{})
                                                 : values_[i];
      }
      error = residual(rhs);
    }
    squared_error_ = dot(error, error);
  }

  [[nodiscard]] Column residual(Column rhs) const {
    V number{};
    for (const Column& column : columns_) {
      V value{};
      VORTLET_UNROLL
      for (std::size_t i = 0; i < Rows; ++i) value = basis_[i] == number ? values_[i] : value;
      VORTLET_UNROLL
      for (std::size_t k = 0; k < Rows; ++k) rhs[k] -= value * column[k];
      number += splat<V>(1);
    }
    return rhs;
  }

  Span<const Column> columns_;
  Span<const V> costs_;
  std::array<Column, Rows> inverse_;
  Column values_{};
  Column basis_{};
  Column basic_costs_{};
  // Flags are lanes of 0 and 1, which compilers keep in registers better than masks.
  V running_;
  V optimising_{};
  V unbounded_{};
  V squared_error_{};
};
