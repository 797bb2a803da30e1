#pragma once

// The eight segments of a ring, and the small neighbourhoods of the paper's section 4.3.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

inline constexpr std::size_t segment_count = 8;

/// A key is a distance with the neighbour's place in its lowest bits, so one minimum finds both.
inline constexpr std::uint64_t place_bits = (1U << 27) - 1;
inline constexpr double vacant_key = 0x1p1000;

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/search/detail/segments.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

/// The small neighbourhood in space. With R = 2 it holds about 18 particles, and those have a
/// stencil on any cubic lattice whose points are moved by up to a quarter of the spacing.
inline Ring small_ring(Ring ring) { return {ring.inner, std::max(0.82 * ring.outer, ring.inner)}; }

/// The closest neighbours of each segment, as indices into the list that they came from.
template <std::size_t PerSegment>
class SmallNeighbourhood {
 public:
  static constexpr std::size_t capacity = segment_count * PerSegment;

  explicit SmallNeighbourhood(const Neighbours& all) {
    with_simd([&](auto simd) { rank_by_segment<PerSegment>(simd, all, keys_); });
  }

  /// Place p < 8 holds the closest of segment p, place p + 8 the second closest, and so on.
  [[nodiscard]] bool has(std::size_t place) const {
    return keys_[place] < std::bit_cast<std::uint64_t>(vacant_key);
  }
  /// 0 for a place that is vacant.
  [[nodiscard]] std::size_t at(std::size_t place) const { return keys_[place] & place_bits; }

  [[nodiscard]] std::size_t empty_segments() const {
    std::size_t count = 0;
    for (std::size_t segment = 0; segment < segment_count; ++segment) count += !has(segment);
    return count;
  }

 private:
  std::array<std::uint64_t, capacity> keys_;
};

}  // namespace vortlet::detail
