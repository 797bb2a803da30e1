// The distance from the nearest of some points, a pack at a time.

template <std::size_t Size>
double least_squared_distance(Simd /*simd*/, const std::array<double, Size>& x,
                              const std::array<double, Size>& y, Vector p) {
  auto nearest = splat<Pack<double>>(unbounded);
  for (std::size_t k = 0; k < Size; k += pack_width<double>) {
    const auto dx = load(&x[k]) - p.x, dy = load(&y[k]) - p.y;
    nearest = min(nearest, dx * dx + dy * dy);
  }
  return least(nearest);
}
