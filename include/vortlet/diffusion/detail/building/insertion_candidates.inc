// The room around the candidates for insertion.

/// Lowers each candidate's squared room to its squared distance from the nearest of some particles.
template <std::size_t Count, std::size_t Dimension>
void limit_room(Simd /*simd*/, const std::array<std::array<double, Count>, Dimension>& places,
                Span<double> squared_room, const std::array<const double*, 3>& offsets,
                std::size_t particles) {
  using V = Pack<double>;
  for (std::size_t candidate = 0; candidate < squared_room.size(); candidate += width_of<V>) {
    V room = load(&squared_room[candidate]);
    for (std::size_t k = 0; k < particles; ++k) {
      const V dx = load(&places[0][candidate]) - offsets[0][k],
              dy = load(&places[1][candidate]) - offsets[1][k];
      V squared = dx * dx + dy * dy;
      if constexpr (Dimension == 3) {
        const V dz = load(&places[2][candidate]) - offsets[2][k];
        squared += dz * dz;
      }
      room = min(room, squared);
    }
    store(&squared_room[candidate], room);
  }
}
