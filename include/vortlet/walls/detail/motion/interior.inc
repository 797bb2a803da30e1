// The integrals along the wall of a turning body, a pack of points at a time.

inline Vector velocity_of_stretches(Simd /*simd*/, Span<const WallStretch> stretches, Vector p) {
  using V = Pack<double>;

  V real{}, imaginary{};
  for (std::size_t next = 0; next < stretches.size();) {
    const WallStretch& stretch = stretches[next++];
    if ((p - stretch.centre).dot(p - stretch.centre) < stretch.squared_reach) continue;
    next = stretch.after;
    for (std::size_t k = 0; k < WallStretch::ring; k += width_of<V>) {
      const V dx = p.x - load(&stretch.x[k]), dy = p.y - load(&stretch.y[k]);
      const V b_real = load(&stretch.b_real[k]), b_imaginary = load(&stretch.b_imaginary[k]);
      const V top_real = load(&stretch.a_real[k]) - p.x * b_real - p.y * b_imaginary;
      const V top_imaginary = load(&stretch.a_imaginary[k]) - p.x * b_imaginary + p.y * b_real;
      const V scale = 1.0 / (dx * dx + dy * dy + stretch.floor);
      real += scale * (top_real * dx + top_imaginary * dy);
      imaginary += scale * (top_imaginary * dx - top_real * dy);
    }
  }
  return 1 / (2 * std::numbers::pi) * Vector(-sum(real), sum(imaginary));
}

/// `facets` are the x and y of their middles, and of their normals times their lengths.
inline double stream_function_of_facets(Simd /*simd*/, std::size_t size,
                                        std::array<const double*, 4> facets, double scale,
                                        Vector p) {
  const auto [x, y, normal_x, normal_y] = facets;
  Pack<double> total{};
  for (std::size_t k = 0; k < size; k += pack_width<double>) {
    const auto dx = load(x + k) - p.x, dy = load(y + k) - p.y;
    total += (logarithm((dx * dx + dy * dy) * scale + 1e-300) - 1.0) *
             (dx * load(normal_x + k) + dy * load(normal_y + k));
  }
  return -sum(total) / (4 * std::numbers::pi);
}
