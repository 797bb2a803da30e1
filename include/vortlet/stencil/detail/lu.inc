// Gaussian elimination, with a system in each lane.

template <std::size_t Rows, Lanes V>
VORTLET_INLINE V dot(const std::array<V, Rows>& a, const std::array<V, Rows>& b) {
  V total = a[0] * b[0];
  VORTLET_UNROLL
  for (std::size_t k = 1; k < Rows; ++k) total += a[k] * b[k];
  return total;
}

/// Solves Σ x[j]·columns[j] = rhs in every lane, by unrolled Gaussian elimination. A singular lane
/// gets an answer that fails its equations, so check the residual.
///
/// Lanes cannot swap rows cheaply. Adding the lower rows to the pivot row, each with the sign that
/// enlarges the pivot, bounds the multipliers by one just as partial pivoting does.
template <std::size_t Rows, Lanes V>
VORTLET_INLINE std::array<V, Rows> solve_square(std::array<std::array<V, Rows>, Rows> columns,
                                                std::array<V, Rows> rhs) {
  const V one = splat<V>(1);
  std::array<V, Rows> reciprocals;
  VORTLET_UNROLL
  for (std::size_t k = 0; k < Rows; ++k) {
    const V diagonal = columns[k][k];
    VORTLET_UNROLL
    for (std::size_t i = k + 1; i < Rows; ++i) {
      const V sign = same_sign(columns[k][i], diagonal);
      VORTLET_UNROLL
      for (std::size_t j = k; j < Rows; ++j) columns[j][k] += sign * columns[j][i];
      rhs[k] += sign * rhs[i];
    }
    reciprocals[k] = one / (columns[k][k] + same_sign(diagonal, one) * splat<V>(1e-20));
    VORTLET_UNROLL
    for (std::size_t i = k + 1; i < Rows; ++i) {
      const V factor = columns[k][i] * reciprocals[k];
      VORTLET_UNROLL
      for (std::size_t j = k + 1; j < Rows; ++j) columns[j][i] -= factor * columns[j][k];
      rhs[i] -= factor * rhs[k];
    }
  }
  VORTLET_UNROLL
  for (std::size_t done = 0; done < Rows; ++done) {
    const std::size_t k = Rows - 1 - done;
    rhs[k] *= reciprocals[k];
    VORTLET_UNROLL
    for (std::size_t i = 0; i < k; ++i) rhs[i] -= columns[k][i] * rhs[k];
  }
  return rhs;
}
