// Finds the nodes near a point, a pack at a time.

inline void add_within(Simd /*simd*/, NodeRows nodes, Vector p, double per_spacing, double reach,
                       Neighbours& found) {
  using V = Pack<double>;
  found.reserve(found.size + nodes.size);
  for (std::size_t k = 0; k < nodes.size; k += width_of<V>) {
    const V dx = (load(nodes.x + k) - p.x) * per_spacing,
            dy = (load(nodes.y + k) - p.y) * per_spacing;
    const unsigned inside = bits_below(dx * dx + dy * dy, splat<V>(reach * reach)) &
                            static_cast<unsigned>(nodes.present >> k);
    store_selected(&found.dx[found.size], dx, inside);
    store_selected(&found.dy[found.size], dy, inside);
    store_selected(&found.slots[found.size],
                   lane_numbers<V>() + static_cast<double>(nodes.first + k), inside);
    found.size += count_of(inside);
  }
}
