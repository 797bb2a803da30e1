// Products of the columns of a dense matrix, a pack of rows at a time. Every length is a multiple
// of widest_pack.

inline double dot_product(Simd /*simd*/, const double* a, const double* b, std::size_t length) {
  Pack<double> total{};
  for (std::size_t k = 0; k < length; k += pack_width<double>) total += load(a + k) * load(b + k);
  return sum(total);
}

/// y −= factor · x
inline void subtract_multiple(Simd /*simd*/, double factor, const double* x, double* y,
                              std::size_t length) {
  for (std::size_t k = 0; k < length; k += pack_width<double>)
    store(y + k, load(y + k) - factor * load(x + k));
}

/// Adds sign · (a_i · b_j) to sums[i·a.sum_stride + j·b.sum_stride], for the columns a_i and b_j.
/// Those of b are read again and again, so they should fit into the cache.
inline void add_dot_products(Simd /*simd*/, ColumnRange a, ColumnRange b, std::size_t length,
                             double sign, double* sums) {
  // As many sums at a time as leave registers for their factors.
  constexpr std::size_t height = 4, width = pack_width<double> == 8 ? 4 : 2;
  for (std::size_t i = 0; i < a.count; i += height) {
    for (std::size_t j = 0; j < b.count; j += width) {
      std::array<Pack<double>, height * width> tile{};
      for (std::size_t k = 0; k < length; k += pack_width<double>) {
        VORTLET_UNROLL
        for (std::size_t t = 0; t < tile.size(); ++t)
          tile[t] += load(a[i + t / width] + k) * load(b[j + t % width] + k);
      }
      VORTLET_UNROLL
      for (std::size_t t = 0; t < tile.size(); ++t)
        sums[(i + t / width) * a.sum_stride + (j + t % width) * b.sum_stride] +=
            sign * sum(tile[t]);
    }
  }
}
