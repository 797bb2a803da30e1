#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include "vortlet/core/pack.hpp"
#include "vortlet/search/cell_grid.hpp"

namespace vortlet::detail {

inline constexpr std::size_t segment_count = 8;

/// The 45° segment of an offset. Segment k is centred on the direction k·45°, which keeps the
/// neighbours of a square lattice off the borders.
template <Lanes V>
VORTLET_INLINE V segment_of(V dx, V dy) {
  // Inserted particles do sit on the borders: a slight turn keeps rounding from deciding.
  constexpr double turn = 1e-5;
  constexpr double border = std::numbers::sqrt2 - 1;
  const V x = dx - turn * dy;
  const V y = dy + turn * dx;
  const V eighths = abs(y) < border * abs(x)   ? V{}
                    : abs(x) < border * abs(y) ? splat<V>(2)
                                               : splat<V>(1);
  const V upper = x < V{} ? 4.0 - eighths : eighths;
  return (y < V{} && upper > V{}) ? 8.0 - upper : upper;
}

/// The squared length of an offset, tilted so that symmetric neighbours never tie. Choices then
/// depend on geometry alone, not on rounding or on the order of the particles.
template <Lanes V>
VORTLET_INLINE V tilted_squared_length(V dx, V dy) {
  const V along = dx + 0.382 * dy;
  return dx * dx + dy * dy + 1e-5 * along * (1.0 + along);
}

/// The closest neighbours of each segment, as indices into the list that they came from.
template <std::size_t PerSegment>
class SmallNeighbourhood {
 public:
  static constexpr std::size_t capacity = segment_count * PerSegment;

  explicit SmallNeighbourhood(const Neighbours& all) {
    using V = Pack<double>;
    using Keys = typename VectorOf<Key, width_of<V>>::Type;
    keys_.fill(vacant);
    for (std::size_t at = 0; at < all.size; at += width_of<V>) {
      const V dx = load(&all.dx[at]);
      const V dy = load(&all.dy[at]);
      const auto segments = convert<std::int32_t>(segment_of(dx, dy));
      const auto keys = std::bit_cast<Keys>(1.0 + tilted_squared_length(dx, dy)) & ~index_bits;
      for (std::size_t k = 0; k < std::min(width_of<V>, all.size - at); ++k) {
        offer(static_cast<std::size_t>(lane(segments, k)), lane(keys, k) | (at + k));
      }
    }
  }

  /// Place p < 8 holds the closest of segment p, place p + 8 the second closest, and so on.
  [[nodiscard]] bool has(std::size_t place) const { return keys_[place] != vacant; }
  [[nodiscard]] std::size_t at(std::size_t place) const { return keys_[place] & index_bits; }

  [[nodiscard]] std::size_t empty_segments() const {
    return static_cast<std::size_t>(
        std::count(keys_.begin(), keys_.begin() + segment_count, vacant));
  }

 private:
  /// Positive doubles order as their bits do, so distance and index share one integer.
  using Key = std::uint64_t;
  static constexpr Key index_bits = (Key{1} << 27) - 1;
  static constexpr Key vacant = ~Key{0};

  VORTLET_INLINE void offer(std::size_t segment, Key key) {
    for (std::size_t rank = 0; rank < PerSegment; ++rank) {
      Key& held = keys_[rank * segment_count + segment];
      const Key farther = std::max(held, key);
      held = std::min(held, key);
      key = farther;
    }
  }

  std::array<Key, capacity> keys_;
};

}  // namespace vortlet::detail
