// The room around the candidates for insertion.

/// Lowers each candidate's squared room to its squared distance from the nearest of some particles.
template <std::size_t Count>
void limit_room(Simd /*simd*/, const std::array<double, Count>& candidate_x,
                const std::array<double, Count>& candidate_y,
                std::array<double, Count>& squared_room, const double* x, const double* y,
                std::size_t particles) {
  using V = Pack<double>;
  for (std::size_t candidate = 0; candidate < Count; candidate += width_of<V>) {
    V room = load(&squared_room[candidate]);
    for (std::size_t k = 0; k < particles; ++k) {
      const V dx = load(&candidate_x[candidate]) - x[k], dy = load(&candidate_y[candidate]) - y[k];
      room = min(room, dx * dx + dy * dy);
    }
    store(&squared_room[candidate], room);
  }
}
