// Finds the nine neighbours that, with the particle itself, make the lattice's triangle of ten
// points.

template <Lanes V>
class LatticeSupport {
 public:
  /// Places in `found`, or nothing if the neighbours are not near a lattice.
  static std::optional<std::array<std::size_t, 9>> among(const Neighbours& found) {
    if (found.size < 9) return std::nullopt;
    const std::size_t nearest =
        best(found, [&](V dx, V dy) { return tilted_squared_length(dx, dy); }).place;
    const Point<> a{found.dx[nearest], found.dy[nearest]};
    const double tolerance = 0.16 * (a.x * a.x + a.y * a.y);
    const auto at = [&](Point<> p) {
      return best(found,
                  [&](V dx, V dy) { return (dx - p.x) * (dx - p.x) + (dy - p.y) * (dy - p.y); });
    };
    constexpr double sine = std::numbers::sqrt3 / 2;
    const Choice second = at({a.x / 2 - sine * a.y, a.y / 2 + sine * a.x});
    if (second.cost > tolerance) return std::nullopt;
    const Point<> b{found.dx[second.place], found.dy[second.place]};

    // The other seven, in steps along a and b, with one in each lane. The eighth repeats the first.
    static constexpr std::array<double, 8> along_a{-1, -1, 0, 1, 1, -2, 1, -1},
        along_b{1, 0, -1, -1, 1, 1, -2, 1};
    std::array<double, 8> keys;
    for (std::size_t first = 0; first < keys.size(); first += width_of<V>) {
      const V i = load(&along_a[first]), j = load(&along_b[first]);
      const V x = i * a.x + j * b.x, y = i * a.y + j * b.y;
      V lowest = splat<V>(unbounded);
      for (std::size_t k = 0; k < found.size; ++k) {
        const V dx = found.dx[k] - x, dy = found.dy[k] - y;
        lowest = min(lowest, key_of(dx * dx + dy * dy, Keys{} + k));
      }
      store(&keys[first], lowest);
    }

    std::array<std::size_t, 9> places{nearest, second.place};
    double worst = 0;
    for (std::size_t k = 2; k < places.size(); ++k) {
      places[k] = Choice(keys[k - 2]).place;
      worst = std::max(worst, Choice(keys[k - 2]).cost);
    }
    return worst < tolerance ? std::optional(places) : std::nullopt;
  }

 private:
  using Keys = typename VectorOf<std::uint64_t, width_of<V>>::Type;

  /// The place goes into the lowest bits of the cost, so one minimum finds both.
  VORTLET_INLINE static V key_of(V cost, Keys places) {
    return bits_as<V>((bits_as<Keys>(1.0 + cost) & ~place_bits) | places);
  }

  struct Choice {
    double cost;
    std::size_t place;

    VORTLET_INLINE explicit Choice(double key)
        : cost(key - 1),
          place(static_cast<std::size_t>(bits_as<std::uint64_t>(key) & place_bits)) {}
  };

  template <Callable<V, V> Cost>
  VORTLET_INLINE static Choice best(const Neighbours& found, Cost cost) {
    V lowest = splat<V>(unbounded), places = lane_numbers<V>();
    Keys indices = convert<std::uint64_t>(convert<std::int32_t>(places));
    const V end = splat<V>(static_cast<Index>(found.size));
    for (std::size_t k = 0; k < found.size;
         k += width_of<V>, indices += width_of<V>, places += double{width_of<V>}) {
      const V key = key_of(cost(load(&found.dx[k]), load(&found.dy[k])), indices);
      lowest = places < end ? min(key, lowest) : lowest;
    }
    return Choice(least(lowest));
  }
};

template <Lanes V = Pack<double>>
std::optional<std::array<std::size_t, 9>> lattice_support(Simd /*simd*/, const Neighbours& found) {
  return LatticeSupport<V>::among(found);
}
