// Moment matrices and weights of least norm, with a problem in each lane.

/// Calls visit(k, factor·x^a y^b) for the monomials up to a degree, in the order 1, x, y, x², ...
template <std::size_t Degree, Lanes V, Callable<std::size_t, V> Visit>
VORTLET_INLINE void for_each_monomial(V x, V y, V factor, Visit visit) {
  std::array<V, Degree + 1> row{factor};
  VORTLET_UNROLL
  for (std::size_t n = 0; n <= Degree; ++n) {
    if (n > 0) row[n] = row[n - 1] * y;
    VORTLET_UNROLL
    for (std::size_t b = 0; b <= n; ++b) {
      if (b < n) row[b] *= x;
      visit(n * (n + 1) / 2 + b, row[b]);
    }
  }
}

template <Lanes V>
struct WeightedPoint {
  V x, y, preference, weight;
};

/// Add all points, then factorise, then solve.
template <std::size_t Degree, Lanes V>
class MomentMatrix {
 public:
  static constexpr std::size_t size = (Degree + 1) * (Degree + 2) / 2;
  using Column = std::array<V, size>;

  VORTLET_INLINE void add(V x, V y, V preference) {
    for_each_monomial<2 * Degree>(x, y, preference,
                                  [&](std::size_t k, V value) { sums_[k] += value; });
  }

  /// The same for all points at once, which keeps the sums in registers. It overwrites the weights.
  VORTLET_INLINE void add(Span<WeightedPoint<V>> points) {
    for (WeightedPoint<V>& point : points) point.weight = point.preference;
    VORTLET_UNROLL
    for (std::size_t b = 0; b <= 2 * Degree; ++b) {
      std::array<V, 2 * Degree + 1> sums{};  // Of x^a y^b.
      for (WeightedPoint<V>& point : points) {
        V term = replace(point.weight, point.weight * point.y);
        VORTLET_UNROLL
        for (std::size_t a = 0; a + b <= 2 * Degree; ++a, term *= point.x) sums[a] += term;
      }
      VORTLET_UNROLL
      for (std::size_t a = 0; a + b <= 2 * Degree; ++a)
        sums_[(a + b) * (a + b + 1) / 2 + b] += sums[a];
    }
  }

  /// Σ λ_α r^α, by Horner's rule.
  VORTLET_INLINE static V polynomial(const Column& multipliers, V x, V y) {
    V total{};
    VORTLET_UNROLL
    for (std::size_t done = 0; done <= Degree; ++done) {
      const std::size_t b = Degree - done;
      V along_x{};
      VORTLET_UNROLL
      for (std::size_t k = 0; k <= done; ++k)
        along_x = along_x * x + multipliers[(Degree - k) * (Degree - k + 1) / 2 + b];
      total = total * y + along_x;
    }
    return total;
  }

  /// As L D Lᵀ. A `ridge` on all of the diagonal but its first entry gives up the moments that too
  /// few points cannot hold, but never the sum. No pivot is less than `least_pivot`.
  void factorise(double ridge, double least_pivot) {
    for_each_entry([&](std::size_t i, std::size_t j, V entry) { factors_[i][j] = entry; });
    for (std::size_t k = 0; k < size; ++k) {
      factors_[k][k] = 1.0 / max(factors_[k][k] + (k > 0 ? ridge : 0), splat<V>(least_pivot));
      for (std::size_t i = size; i-- > k + 1;) {
        const V factor = factors_[i][k] * factors_[k][k];
        for (std::size_t j = k + 1; j <= i; ++j) factors_[i][j] -= factor * factors_[j][k];
        factors_[i][k] = factor;
      }
    }
  }

  [[nodiscard]] Column solve(Column x) const {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 0; k < i; ++k) x[i] -= factors_[i][k] * x[k];
    }
    for (std::size_t i = size; i-- > 0;) {
      x[i] *= factors_[i][i];
      for (std::size_t k = i + 1; k < size; ++k) x[i] -= factors_[k][i] * x[k];
    }
    return x;
  }

  /// b − G λ, with no ridge.
  [[nodiscard]] Column residual(Column b, const Column& multipliers) const {
    for_each_entry([&](std::size_t i, std::size_t j, V entry) { b[i] -= entry * multipliers[j]; });
    return b;
  }

 private:
  template <Callable<std::size_t, std::size_t, V> Visit>
  VORTLET_INLINE void for_each_entry(Visit visit) const {
    for (std::size_t n = 0, i = 0; n <= Degree; ++n) {
      for (std::size_t b = 0; b <= n; ++b, ++i) {
        for (std::size_t m = 0, j = 0; m <= Degree; ++m) {
          for (std::size_t c = 0; c <= m; ++c, ++j)
            visit(i, j, sums_[(n + m) * (n + m + 1) / 2 + b + c]);
        }
      }
    }
  }

  std::array<V, (2 * Degree + 1) * (Degree + 1)>
      sums_{};                        // Σ p r^α, for |α| up to twice the degree.
  std::array<Column, size> factors_;  // L, with 1/D on the diagonal.
};

/// By default, the weights that stand in for a unit amount at the origin: b = (1, 0, 0, ...).
template <std::size_t Degree, Lanes V>
class LeastNorm {
 public:
  using Column = typename MomentMatrix<Degree, V>::Column;

  LeastNorm(Span<WeightedPoint<V>> points, double least_pivot,
            const Column& moments = {splat<V>(1)})
      : points_(points), moments_(moments), missing_(moments) {
    for (WeightedPoint<V>& point : points) {
      matrix_.add(point.x, point.y, point.preference);
      point.weight = V{};
    }
    matrix_.factorise(0, least_pivot);
  }

  /// One step of iterative refinement, which starts from weights of zero. G has the square of the
  /// problem's condition number, so it takes two or three. Returns the moments that are still
  /// missing.
  const Column& refine() {
    const Column multipliers = matrix_.solve(missing_);
    Column missing = moments_;
    for (WeightedPoint<V>& point : points_) {
      V weight = point.weight;
      for_each_monomial<Degree>(point.x, point.y, point.preference,
                                [&](std::size_t k, V value) { weight += value * multipliers[k]; });
      for_each_monomial<Degree>(point.x, point.y, weight,
                                [&](std::size_t k, V value) { missing[k] -= value; });
      point.weight = weight;
    }
    return missing_ = missing;
  }

 private:
  Span<WeightedPoint<V>> points_;
  MomentMatrix<Degree, V> matrix_;
  Column moments_, missing_;
};
