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

    std::array<std::size_t, 9> places{nearest, second.place};
    constexpr std::array<Point<>, 7> others{
        {{-1, 1}, {-1, 0}, {0, -1}, {1, -1}, {1, 1}, {-2, 1}, {1, -2}}};
    double worst = 0;
    for (std::size_t k = 2; const Point<> steps : others) {
      const Choice choice = at({steps.x * a.x + steps.y * b.x, steps.x * a.y + steps.y * b.y});
      places[k++] = choice.place;
      worst = std::max(worst, choice.cost);
    }
    return worst < tolerance ? std::optional(places) : std::nullopt;
  }

 private:
  struct Choice {
    double cost;
    std::size_t place;
  };

  /// The place goes into the lowest bits of the cost, so one minimum finds both.
  template <Callable<V, V> Cost>
  VORTLET_INLINE static Choice best(const Neighbours& found, Cost cost) {
    using Keys = typename VectorOf<std::uint64_t, width_of<V>>::Type;

    V lowest = splat<V>(unbounded), places = lane_numbers<V>();
    Keys indices = convert<std::uint64_t>(convert<std::int32_t>(places));
    const V end = splat<V>(static_cast<Index>(found.size));
    for (std::size_t k = 0; k < found.size;
         k += width_of<V>, indices += width_of<V>, places += double{width_of<V>}) {
      const V own = 1.0 + cost(load(&found.dx[k]), load(&found.dy[k]));
      const auto key = bits_as<V>((bits_as<Keys>(own) & ~place_bits) | indices);
      lowest = places < end ? min(key, lowest) : lowest;
    }
    const double key = least(lowest);
    return {key - 1, static_cast<std::size_t>(bits_as<std::uint64_t>(key) & place_bits)};
  }
};

template <Lanes V = Pack<double>>
std::optional<std::array<std::size_t, 9>> lattice_support(Simd /*simd*/, const Neighbours& found) {
  return LatticeSupport<V>::among(found);
}
