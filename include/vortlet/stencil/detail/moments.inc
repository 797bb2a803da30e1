// The columns and the right-hand side of the moment equations.

/// The moment equations Σ f r^α = b_α of a stencil of the given order, for 1 ≤ |α| ≤ Order + 1.
template <int Order, int Dimension = 2>
requires(Order == 1 || (Order == 2 && Dimension == 2)) struct Moments {
  static constexpr std::size_t rows = Order == 1 && Dimension == 2 ? 5 : 9;

  /// In space. The squares come first, as in the plane.
  template <Lanes V>
  VORTLET_INLINE static std::array<V, rows> column(const std::array<V, 3>& r, V scale) {
    const V sx = scale * r[0], sy = scale * r[1], sz = scale * r[2];
    return {sx * r[0], sy * r[1], sz * r[2], sx, sy, sz, sx * r[1], sx * r[2], sy * r[2]};
  }

  template <Lanes V>
  VORTLET_INLINE static std::array<V, rows> column(const std::array<V, 2>& r, V scale) {
    return column(r[0], r[1], scale);
  }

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
    return {splat<V>(2), splat<V>(2), splat<V>(Dimension == 3 ? 2 : 0)};
  }
};
