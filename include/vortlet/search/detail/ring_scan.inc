// Offsets and ring queries, a pack of particles at a time.

/// Turns the difference of two wrapped positions into an offset in spacings.
template <DomainPolicy Domain, Lanes V>
VORTLET_INLINE void to_offset(const Metric<Domain>& metric, V& dx, V& dy, V per_spacing) {
  if constexpr (Metric<Domain>::periodic) {
    dx -= metric.period().x * round(dx * metric.per_period().x);
    dy -= metric.period().y * round(dy * metric.per_period().y);
  }
  dx *= per_spacing;
  dy *= per_spacing;
}

/// Adds those of the slots from `begin` up to `end` that lie in the ring.
template <DomainPolicy Domain>
VORTLET_INLINE void scan(const Metric<Domain>& metric, SortedParticles sorted, std::size_t begin,
                         std::size_t end, RingQueryIn<Domain> query, NeighboursIn<Domain>& found) {
  using V = Pack<double>;
  const auto [centre, per_spacing, ring] = query;
  found.reserve(found.size + end - begin);
  const V floor = splat<V>(ring.squared_floor());
  const V ceiling = splat<V>(ring.squared_ceiling());
  double* const out_x = found.dx.data();
  double* const out_y = found.dy.data();
  [[maybe_unused]] double* const out_z = found.dz.data();
  double* const out_slot = found.slots.data();
  const V last = splat<V>(static_cast<Index>(end));
  std::size_t count = found.size;
  V slots = lane_numbers<V>() + static_cast<double>(static_cast<Index>(begin));
  // Two packs cover most runs, which makes the length of this loop predictable.
  for (std::size_t at = begin; at < end;) {
    VORTLET_UNROLL
    for (int half = 0; half < 2; ++half, at += width_of<V>, slots += double{width_of<V>}) {
      V dx = load(sorted.x + at) - centre.x;
      V dy = load(sorted.y + at) - centre.y;
      to_offset(metric, dx, dy, splat<V>(per_spacing));
      V squared = dx * dx + dy * dy, dz{};
      if constexpr (dimension_of<Domain> == 3) {
        dz = (load(sorted.z + at) - centre.z) * per_spacing;
        squared += dz * dz;
      }
      const unsigned inside =
          bits_below(V{}, min(min(squared - floor, ceiling - squared), last - slots));
      store_selected(out_x + count, dx, inside);
      store_selected(out_y + count, dy, inside);
      if constexpr (dimension_of<Domain> == 3) store_selected(out_z + count, dz, inside);
      store_selected(out_slot + count, slots, inside);
      count += count_of(inside);
    }
  }
  found.size = count;
}

/// The same as an entry of the kernel, for points that are not in a CellGrid.
template <DomainPolicy Domain>
void scan_run(Simd /*simd*/, const Metric<Domain>& metric, SortedParticles points,
              std::size_t begin, std::size_t end, const RingQuery& query, Neighbours& found) {
  scan(metric, points, begin, end, query, found);
}

/// CellGrid::find_at, in this instruction set. g++ would pass a Point through memory, and stall on
/// it.
template <Class Grid, int Dimension, std::same_as<double>... Coordinates>
VORTLET_NOINLINE void find_in_ring(Simd /*simd*/, const Grid& grid, double local, const Ring& ring,
                                   NeighboursOf<Dimension>& found, Coordinates... coordinates) {
  const PointOf<Dimension> centre{coordinates...};
  const RingQueryOf<Dimension> query{centre, grid.per_spacing_at(local), ring};
  const BucketRuns runs = grid.cover(centre, local, ring, found.runs);
  const SortedParticles sorted = grid.sorted_particles();
  found.size = 0;
  for (std::size_t k = 0; k < runs.count; ++k) {
    const BucketRun run = runs[k];
    scan(grid.metric(), sorted, sorted.start[run.first], sorted.start[run.end], query, found);
  }
  // With copies, the two can stay in registers above.
  if (grid.size() > grid.sorted()) [[unlikely]]
    grid.scan_added(BucketRuns(runs), RingQueryOf<Dimension>(query), found);
}
