// Finds the nodes near a point, a pack at a time.

inline void add_within(Simd /*simd*/, NodeRows nodes, Vector p, double per_spacing, double reach,
                       Neighbours& found) {
  using V = Pack<double>;
  found.reserve(found.size + nodes.size);
  double* const out_x = found.dx.data();
  double* const out_y = found.dy.data();
  double* const out_slot = found.slots.data();
  std::size_t count = found.size;
  V numbers = lane_numbers<V>() + static_cast<double>(static_cast<Index>(nodes.first));
  for (std::size_t k = 0; k < nodes.size; k += width_of<V>, numbers += double{width_of<V>}) {
    const V dx = (load(nodes.x + k) - p.x) * per_spacing,
            dy = (load(nodes.y + k) - p.y) * per_spacing;
    const unsigned inside = bits_below(dx * dx + dy * dy, splat<V>(reach * reach)) &
                            static_cast<unsigned>(nodes.present >> k);
    store_selected(out_x + count, dx, inside);
    store_selected(out_y + count, dy, inside);
    store_selected(out_slot + count, numbers, inside);
    count += count_of(inside);
  }
  found.size = count;
}
