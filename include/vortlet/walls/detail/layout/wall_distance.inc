// The distance from the nearest particle of a tree, with a point in each lane.

VORTLET_INLINE Pack<double> squared_gaps(const Box& box, Pack<double> x, Pack<double> y) {
  const auto dx = max(max(box.low.x - x, x - box.high.x), Pack<double>{}),
             dy = max(max(box.low.y - y, y - box.high.y), Pack<double>{});
  return dx * dx + dy * dy;
}

/// Lowers the `squared` distances to those within a cell. A lane that is below `enough` may stay.
inline Pack<double> lowered_within(const Tree& tree, const Cell& cell, Pack<double> x,
                                   Pack<double> y, double enough, Pack<double> squared) {
  if (cell.leaf()) {
    for (Index k = cell.begin; k < cell.end; ++k) {
      const auto dx = tree.particles.x[k] - x, dy = tree.particles.y[k] - y;
      squared = min(squared, dx * dx + dy * dy);
    }
    return squared;
  }

  const Cell* const children = &tree.cells[cell.children];
  const std::array gaps{squared_gaps(children[0].box, x, y), squared_gaps(children[1].box, x, y)};
  const std::size_t nearer = lane(gaps[1], 0) < lane(gaps[0], 0);
  for (const std::size_t k : {nearer, 1 - nearer}) {
    if (bits_below(max(gaps[k], splat<Pack<double>>(enough)), squared) != 0)
      squared = lowered_within(tree, children[k], x, y, enough, squared);
  }
  return squared;
}

inline void find_distances(Simd /*simd*/, const Tree& tree, Span<const Point<>> points,
                           double least, Span<double> distances) {
  using V = Pack<double>;
  for (std::size_t first = 0; first < points.size(); first += width_of<V>) {
    const std::size_t count = std::min(width_of<V>, points.size() - first);
    const auto point = [&](std::size_t i) { return points[first + std::min(i, count - 1)]; };
    const V squared = lowered_within(
        tree, tree.cells[0], generate<V>([&](std::size_t i) { return point(i).x; }),
        generate<V>([&](std::size_t i) { return point(i).y; }), least * least, splat<V>(unbounded));
    for (std::size_t i = 0; i < count; ++i)
      distances[first + i] = lane(squared, i) > least * least ? std::sqrt(lane(squared, i)) : least;
  }
}
