// The columns and the right-hand side of the moment equations.

/// The moment equations Σ f r^α = b_α of a stencil of the given order, for 1 ≤ |α| ≤ Order + 1.
template <int Order>
requires(Order == 1 || Order == 2) struct Moments {
  static constexpr std::size_t rows = Order == 1 ? 5 : 9;

  /// The monomials of one neighbour's offset, times `scale`.
  template <Lanes V>
  VORTLET_INLINE static std::array<V, rows> column(V x, V y, V scale = splat<V>(1)) {
    const V sx = scale * x;
    const V sy = scale * y;
    const V xx = sx * x;
    const V yy = sy * y;
    if constexpr (Order == 1) {
      return {xx, yy, sx * y, sx, sy};
    } else {
      return {xx, yy, sx * y, sx, sy, xx * x, xx * y, yy * x, yy * y};
    }
  }

  template <Lanes V>
  VORTLET_INLINE static std::array<V, rows> rhs() {
    return {splat<V>(2), splat<V>(2)};
  }
};
