#pragma once

// The particles that are no part of a cloud: those with fewer than five others within four
// spacings.

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

class LoneParticles {
 public:
  static constexpr double reach = 4;

  /// Among the first `own` particles of the grid. The others only count as neighbours.
  template <DomainPolicy Domain>
  VORTLET_NOINLINE void find(const CellGrid<Domain>& grid, std::size_t own) {
    constexpr std::size_t chunk = 1024;
    is_lone_.resize(grid.size());
    scratch_.run(chunk_count(grid.size(), chunk), [&](std::size_t task, Scratch& scratch) {
      const std::size_t end = std::min(grid.size(), (task + 1) * chunk);
      for (std::size_t slot = task * chunk; slot < end; ++slot)
        is_lone_[slot] = !has_neighbours_in_order(grid, slot) && grid.particle(slot) < own &&
                         !has_neighbours(grid, slot, scratch.found);
    });
    particles_.clear();
    for (std::size_t slot = 0; slot < grid.size(); ++slot) {
      if (is_lone_[slot]) particles_.push_back(grid.particle(slot));
    }
  }

  [[nodiscard]] Span<const Index> particles() const { return particles_; }

 private:
  static constexpr std::size_t fewest_neighbours = 5;

  struct Scratch {
    Scratch() { found.reserve(256); }
    Neighbours found;
  };

  /// In a cloud, the next slots are mostly neighbours enough, which saves the search.
  template <DomainPolicy Domain>
  static bool has_neighbours_in_order(const CellGrid<Domain>& grid, std::size_t slot) {
    const std::size_t first = slot - std::min(slot, fewest_neighbours / 2),
                      last = first + fewest_neighbours;
    if (last >= grid.size()) return false;
    double farthest = 0;
    for (std::size_t other = first; other <= last; ++other) {
      const Point<> d = grid.offset(slot, grid.position(other));
      farthest = std::max(farthest, d.x * d.x + d.y * d.y);
    }
    return farthest < reach * reach;
  }

  template <DomainPolicy Domain>
  static bool has_neighbours(const CellGrid<Domain>& grid, std::size_t slot, Neighbours& found) {
    grid.find_around(slot, {0, reach}, found);
    return found.size > fewest_neighbours;  // It finds itself.
  }

  Buffer<std::uint8_t> is_lone_;  // By slot.
  Buffer<Index> particles_;
  PerThread<Scratch> scratch_;
};

}  // namespace vortlet::detail
