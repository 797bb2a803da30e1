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
template <int Dimension>
struct NeighboursOf {
  std::size_t size = 0;
  PackBuffer<double> dx, dy, slots;
  PackBuffer<double> dz;  ///< It stays empty in the plane.
  Buffer<BucketRun> runs;

  /// With room for a usual query, so that steady work allocates nothing.
  NeighboursOf() {
    reserve(64);
    runs.reserve(32);
  }

  [[nodiscard]] Index slot(std::size_t k) const { return static_cast<Index>(slots[k]); }
  [[nodiscard]] double squared_distance(std::size_t k) const { return squared_length(offset(k)); }
  [[nodiscard]] PointOf<Dimension> offset(std::size_t k) const {
    if constexpr (Dimension == 3) {
      return {dx[k], dy[k], dz[k]};
    } else {
      return {dx[k], dy[k]};
    }
  }

  void reserve(std::size_t count) {
    if (count + widest_pack > dx.size()) [[unlikely]]
      grow(count);
  }

  VORTLET_NOINLINE void grow(std::size_t count) {
    for (auto* values : {&dx, &dy, &slots}) values->make_room(count + widest_pack);
    if constexpr (Dimension == 3) dz.make_room(count + widest_pack);
  }

  void add(PointOf<Dimension> offset, Index slot) {
    reserve(size + 1);
    dx[size] = offset.x;
    dy[size] = offset.y;
    if constexpr (Dimension == 3) dz[size] = offset.z;
    slots[size++] = slot;
  }
};

template <int Dimension>
struct RingQueryOf {
  PointOf<Dimension> centre;
  double per_spacing;
  Ring ring;
};

template <DomainPolicy Domain>
using NeighboursIn = NeighboursOf<dimension_of<Domain>>;
template <DomainPolicy Domain>
using RingQueryIn = RingQueryOf<dimension_of<Domain>>;
using Neighbours = NeighboursOf<2>;
using RingQuery = RingQueryOf<2>;

/// Coordinates by slot, with two packs of slack, and the first slot of each bucket.
struct SortedParticles {
  const double *x, *y;
  const Index* start;
  const double* z = nullptr;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/search/detail/ring_scan.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
