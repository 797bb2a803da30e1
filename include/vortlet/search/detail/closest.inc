// Finds the closest neighbour of each segment, a pack of floats at a time.

/// A key holds a candidate's segment, its squared distance and its number, from the top bit down.
/// Subtracting a segment's lowest possible key leaves its own keys the smallest, since those of
/// lower segments wrap around. So one unsigned minimum finds its closest neighbour.
///
/// Each stage is a loop of its own over several particles, because one particle alone is a single
/// chain of dependent steps.
template <DomainPolicy Domain, std::size_t Capacity>
class ClosestSearch {
 public:
  /// A particle with too many candidates to number gets no neighbours.
  VORTLET_INLINE void run(const CellGrid<Domain>& grid, Span<const Index> slots, Ring ring,
                          Buffer<BucketRun>& runs) {
    list_packs(grid, slots, ring, runs);
    make_keys(grid, ring, starts_[slots.size()]);
    for (std::size_t i = 0; i < slots.size(); ++i) rank(i);
  }

  /// The slot of the closest neighbour of particle i in a segment, or `fallback`.
  [[nodiscard]] VORTLET_INLINE Index closest(std::size_t i, std::size_t segment,
                                             Index fallback) const {
    const std::uint32_t key = least_[i][segment], number = key % numbers;
    const Index slot = packs_[starts_[i] + number / lanes].first + number % lanes;
    const Index empty = 0U - Index{key >= farthest * numbers};
    return (slot & ~empty) | (fallback & empty);
  }

 private:
  using V = Pack<float>;
  static constexpr std::uint32_t lanes = width_of<V>;
  using Keys = typename VectorOf<std::uint32_t, lanes>::Type;
  using Whole = typename VectorOf<std::int32_t, lanes>::Type;
  using SegmentKeys = std::array<std::uint32_t, segment_count>;
  static constexpr std::uint32_t numbers = 128, most_packs = numbers / lanes;
  static constexpr std::uint32_t vacant = 1U << 29, farthest = vacant / numbers - 1;

  struct Candidates {
    Index centre, first;
    std::int32_t count;
    std::uint32_t number;
  };

  VORTLET_NOINLINE void list_packs(const CellGrid<Domain>& grid, Span<const Index> slots, Ring ring,
                                   Buffer<BucketRun>& runs) {
    const Index* const start = grid.sorted_particles().start;
    std::size_t size = 0;
    for (std::size_t i = 0; i < slots.size(); ++i) {
      const Index slot = slots[i];
      std::uint32_t own = 0;
      starts_[i] = size;
      const BucketRuns cover = grid.cover(grid.position(slot), grid.ratio(slot), ring, runs);
      for (std::size_t k = 0; k < cover.count; ++k) {
        for (Index at = start[cover[k].first], end = start[cover[k].end]; at < end;
             at += lanes, ++own)
          packs_[size + own % most_packs] = {slot, at, static_cast<std::int32_t>(end - at),
                                             own * lanes};
      }
      size += own <= most_packs ? own : 0;
    }
    starts_[slots.size()] = size;
  }

  /// As a function of its own, g++ 12 takes this for one with no effect.
  VORTLET_INLINE void make_keys(const CellGrid<Domain>& grid, Ring ring, std::size_t packs) {
    using Wide = Pack<double>;
    const SortedParticles sorted = grid.sorted_particles();
    const V floor = splat<V>(ring.squared_floor()), ceiling = splat<V>(ring.squared_ceiling());
    // The tilt may move a distance a little either way. 1.01 keeps it within 22 bits, and the 64
    // below keeps it positive.
    const V to_22_bits = splat<V>(0x1p22 / (1.01 * ring.squared_ceiling())),
            beyond = splat<V>(farthest);
    const Whole places = convert<std::int32_t>(lane_numbers<V>());

    for (std::size_t k = 0; k < packs; ++k) {
      const auto [centre, first, count, number] = packs_[k];
      std::array<Wide, lanes / width_of<Wide>> wide_x, wide_y;
      VORTLET_UNROLL
      for (std::size_t part = 0; part < wide_x.size(); ++part) {
        wide_x[part] = load(sorted.x + first + part * width_of<Wide>) - sorted.x[centre];
        wide_y[part] = load(sorted.y + first + part * width_of<Wide>) - sorted.y[centre];
        to_offset(grid.metric(), wide_x[part], wide_y[part], splat<Wide>(grid.per_spacing(centre)));
      }
      const V dx = narrowed(wide_x), dy = narrowed(wide_y), squared = dx * dx + dy * dy;
      V distance = tilted_squared_length(dx, dy) * to_22_bits + splat<V>(64);
      distance = squared > floor ? distance : beyond;
      distance = squared < ceiling ? distance : beyond;
      distance = places < Whole{} + count ? distance : beyond;
      keys_[k] = segment_code(dx, dy) | bits_as<Keys>(convert<std::int32_t>(distance)) * numbers |
                 (bits_as<Keys>(places) + number);
    }
  }

  /// Turned by half a segment, the borders are the axes and the diagonals: three signs tell which.
  VORTLET_INLINE static Keys segment_code(V dx, V dy) {
    // tan(22.5° + 1e-5), which includes the slight turn of segment_of.
    const V turn = splat<V>(std::numbers::sqrt2 - 1 + 1.17e-5);
    const V x = dx - turn * dy, y = dy + turn * dx;
    constexpr std::uint32_t sign = 1U << 31;
    return (bits_as<Keys>(y) & sign) | (bits_as<Keys>(x) & sign) >> 1 |
           (bits_as<Keys>(x * x - y * y) & sign) >> 2;
  }

  VORTLET_INLINE void rank(std::size_t i) {
    std::array<Keys, segment_count> keys;
    VORTLET_UNROLL
    for (Keys& key : keys) key = Keys{} + vacant;
    // segment_code gives the Gray code of the segment's number.
    for (std::size_t k = starts_[i]; k < starts_[i + 1]; ++k) {
      VORTLET_UNROLL
      for (std::uint32_t segment = 0; segment < segment_count; ++segment)
        keys[segment] = lesser(keys[segment], keys_[k] - (segment ^ segment >> 1) * vacant);
    }
    fold_each(
        keys, [&](Keys a, Keys b) { return lesser(a, b); }, least_[i].data());
  }

  VORTLET_INLINE static Keys lesser(Keys a, Keys b) { return a < b ? a : b; }

  std::array<Keys, Capacity * most_packs> keys_;
  std::array<Candidates, (Capacity + 1) * most_packs> packs_{};
  std::array<std::size_t, Capacity + 1> starts_;  // Each particle's first pack.
  std::array<SegmentKeys, Capacity> least_;
};
