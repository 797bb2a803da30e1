// The room around insertion sites.

/// Lowers each site's squared room to its squared distance from the nearest of some particles.
template <std::size_t Sites>
void limit_room(Simd /*simd*/, const std::array<double, Sites>& site_x,
                const std::array<double, Sites>& site_y, std::array<double, Sites>& squared_room,
                const double* x, const double* y, std::size_t particles) {
  using V = Pack<double>;
  for (std::size_t site = 0; site < Sites; site += width_of<V>) {
    V room = load(&squared_room[site]);
    for (std::size_t k = 0; k < particles; ++k) {
      const V dx = load(&site_x[site]) - x[k], dy = load(&site_y[site]) - y[k];
      room = min(room, dx * dx + dy * dy);
    }
    store(&squared_room[site], room);
  }
}
