// Splits and measures the tree's cells, a pack of particles at a time.

/// Packs the lower particles in place and the upper ones behind them, by way of `upper`.
inline Index partition(Simd /*simd*/, SourceArrays& particles, const Cell& cell, bool along_x,
                       double middle, SourceArrays& upper) {
  using V = Pack<double>;
  constexpr std::size_t lanes = width_of<V>;
  if (upper.x.size() < cell.size() + widest_pack) upper.resize(cell.size());
  const std::array own{particles.x.data(), particles.y.data(), particles.gamma.data()};
  const std::array spare{upper.x.data(), upper.y.data(), upper.gamma.data()};
  const double* const key = own[along_x ? 0 : 1];
  const std::size_t end = cell.end;
  std::size_t at = cell.begin;
  std::size_t lower_end = cell.begin;
  for (; at + lanes <= end; at += lanes) {
    const unsigned lower = bits_below(load(key + at), splat<V>(middle));
    VORTLET_UNROLL
    for (std::size_t field = 0; field < 3; ++field) {
      const V values = load(own[field] + at);
      store_selected(own[field] + lower_end, values, lower);
      store_selected(spare[field] + (at - lower_end), values, lower ^ first_lanes(lanes));
    }
    lower_end += count_of(lower);
  }
  for (; at < end; ++at) {
    const bool lower = key[at] < middle;
    VORTLET_UNROLL
    for (std::size_t field = 0; field < 3; ++field) {
      own[field][lower_end] = spare[field][at - lower_end] = own[field][at];
    }
    lower_end += lower;
  }
  for (std::size_t field = 0; field < 3; ++field) {
    std::copy_n(spare[field], end - lower_end, own[field] + lower_end);
  }
  return static_cast<Index>(lower_end);
}

inline Cell cell_around(Simd /*simd*/, const SourceArrays& particles, Index begin, Index end) {
  using V = Pack<double>;
  constexpr std::size_t lanes = width_of<V>;
  const auto extent = [&](const Buffer<double>& values) {
    if (end - begin < lanes) {
      const auto [low, high] = std::minmax_element(values.data() + begin, values.data() + end);
      return std::array{*low, *high};
    }
    V low = load(&values[end - lanes]);
    V high = low;
    for (std::size_t at = begin; at + lanes < end; at += lanes) {
      low = min(low, load(&values[at]));
      high = max(high, load(&values[at]));
    }
    return std::array{least(low), greatest(high)};
  };
  const auto x = extent(particles.x);
  const auto y = extent(particles.y);
  return Cell::around({{x[0], y[0]}, {x[1], y[1]}}, begin, end);
}

/// The corners of a small box are mostly empty, and a smaller disc has fewer others near it.
inline void tighten_disc(Simd /*simd*/, const SourceArrays& particles, Cell& cell) {
  using V = Pack<double>;
  const double scale = 1 / cell.disc.radius;
  V farthest{};
  for (Index at = cell.begin; at < cell.end; at += width_of<V>) {
    const V dx = (load(&particles.x[at]) - cell.disc.centre.x) * scale,
            dy = (load(&particles.y[at]) - cell.disc.centre.y) * scale;
    farthest =
        lane_numbers<V>() < splat<V>(cell.end - at) ? max(farthest, dx * dx + dy * dy) : farthest;
  }
  cell.disc.radius *= std::sqrt(greatest(farthest));
}
