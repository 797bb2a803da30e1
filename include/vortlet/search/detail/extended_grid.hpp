#pragma once

// A grid as one thread sees it during insertion: with the few particles that this thread has added,
// and that the grid has yet to take in.

#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

/// Its particles have the slots that follow the grid's. Queries are around the grid's own.
template <DomainPolicy Domain>
class ExtendedGrid {
 public:
  ExtendedGrid(const CellGrid<Domain>& grid, Buffer<PointIn<Domain>>& added)
      : grid_(grid), added_(added) {}

  [[nodiscard]] const CellGrid<Domain>& base() const { return grid_; }
  [[nodiscard]] std::size_t size() const { return grid_.size() + added_.size(); }
  [[nodiscard]] double spacing() const { return grid_.spacing(); }
  [[nodiscard]] Index particle(Index slot) const {
    return slot < grid_.size() ? grid_.particle(slot) : slot;
  }
  [[nodiscard]] PointIn<Domain> position(std::size_t slot) const {
    return slot < grid_.size() ? grid_.position(slot) : added_[slot - grid_.size()];
  }

  Index add(PointIn<Domain> p) {
    added_.push_back(p);
    return static_cast<Index>(size() - 1);
  }

  VORTLET_NOINLINE void find_around(std::size_t slot, Ring ring,
                                    NeighboursIn<Domain>& found) const {
    grid_.find_around(slot, ring, found);
    const RingQueryIn<Domain> query{grid_.position(slot), grid_.per_spacing(slot), ring};
    for (std::size_t k = 0; k < added_.size(); ++k)
      grid_.add_if_in_ring(query, added_[k], static_cast<Index>(grid_.size() + k), found);
  }

 private:
  const CellGrid<Domain>& grid_;
  Buffer<PointIn<Domain>>& added_;
};

}  // namespace vortlet::detail
