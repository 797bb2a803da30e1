#pragma once

// The eight segments of a ring, and the small neighbourhoods of section 4.3.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/lanes.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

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
    using Keys = typename VectorOf<std::uint64_t, lanes>::Type;
    Ranks closest;
    for (auto& rank : closest) rank.fill(splat<V>(vacant));
    for (std::size_t at = 0; at < all.size; at += lanes) {
      const V dx = load(&all.dx[at]);
      const V dy = load(&all.dy[at]);
      const V places = lane_numbers<V>() + static_cast<double>(static_cast<Index>(at));
      const V segments =
          places < splat<V>(static_cast<Index>(all.size)) ? segment_of(dx, dy) : splat<V>(-1);
      const Keys distances = std::bit_cast<Keys>(1.0 + tilted_squared_length(dx, dy)) & ~index_bits;
      const Keys indices = convert<std::uint64_t>(convert<std::int32_t>(places));
      const auto keys = std::bit_cast<V>(distances | indices);
      VORTLET_UNROLL
      for (std::size_t k = 0; k < lanes; ++k) offer(closest, lane(segments, k), lane(keys, k));
    }
    keys_ = std::bit_cast<decltype(keys_)>(closest);
  }

  /// Place p < 8 holds the closest of segment p, place p + 8 the second closest, and so on.
  [[nodiscard]] bool has(std::size_t place) const {
    return keys_[place] < std::bit_cast<std::uint64_t>(vacant);
  }
  /// 0 for a place that is vacant.
  [[nodiscard]] std::size_t at(std::size_t place) const { return keys_[place] & index_bits; }

  [[nodiscard]] std::size_t empty_segments() const {
    std::size_t count = 0;
    for (std::size_t segment = 0; segment < segment_count; ++segment) count += !has(segment);
    return count;
  }

 private:
  using V = Pack<double>;
  static constexpr std::size_t lanes = width_of<V>;
  /// For each rank, a key in the lane of each segment. A key is a distance with the neighbour's
  /// index in its lowest bits, so one minimum finds both.
  using Ranks = std::array<std::array<V, segment_count / lanes>, PerSegment>;
  static constexpr std::uint64_t index_bits = (1U << 27) - 1;
  static constexpr double vacant = 0x1p1000;

  VORTLET_INLINE static void offer(Ranks& closest, double segment, double key) {
    VORTLET_UNROLL
    for (std::size_t part = 0; part < segment_count / lanes; ++part) {
      const V segments = lane_numbers<V>() + static_cast<double>(part * lanes);
      V contender = segments == splat<V>(segment) ? splat<V>(key) : splat<V>(vacant);
      for (auto& rank : closest) {
        const V held = std::exchange(rank[part], min(rank[part], contender));
        contender = max(contender, held);
      }
    }
  }

  std::array<std::uint64_t, capacity> keys_;
};

}  // namespace vortlet::detail
