#pragma once

// The inner loop of the search: which of a run of sorted particles lie in a ring.

#include <bit>
#include <concepts>
#include <cstddef>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/core/domain.hpp"
#include "vortlet/search/detail/buckets.hpp"

namespace vortlet::detail {

/// What a query found: offsets from its centre in units of the spacing, and grid slots. Each array
/// has a pack of slack at its end. Slots are doubles so that they travel in the same packs.
struct Neighbours {
  std::size_t size = 0;
  PackBuffer<double> dx, dy, slots;
  Buffer<BucketRun> runs;

  /// With room for a usual query, so that steady work allocates nothing.
  Neighbours() {
    reserve(64);
    runs.reserve(32);
  }

  [[nodiscard]] Index slot(std::size_t k) const { return static_cast<Index>(slots[k]); }
  [[nodiscard]] double squared_distance(std::size_t k) const {
    return dx[k] * dx[k] + dy[k] * dy[k];
  }

  void reserve(std::size_t count) {
    if (count + widest_pack > dx.size()) [[unlikely]]
      grow(count);
  }

  VORTLET_NOINLINE void grow(std::size_t count) {
    for (auto* values : {&dx, &dy, &slots}) values->make_room(count + widest_pack);
  }

  void add(Point<> offset, Index slot) {
    reserve(size + 1);
    dx[size] = offset.x;
    dy[size] = offset.y;
    slots[size++] = slot;
  }
};

struct RingQuery {
  Point<> centre;
  double per_spacing;
  Ring ring;
};

/// Coordinates by slot, with two packs of slack, and the first slot of each bucket.
struct SortedParticles {
  const double *x, *y;
  const Index* start;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/search/detail/ring_scan.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
