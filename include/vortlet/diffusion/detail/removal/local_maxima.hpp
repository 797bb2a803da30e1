#pragma once

// The local maximum that a particle belongs to, by steepest ascent from neighbour to neighbour.

#include <algorithm>
#include <concepts>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

/// It remembers its paths, so all the particles together cost one query each.
template <DomainPolicy Domain>
class LocalMaxima {
 public:
  void forget(std::size_t slots) {
    maximum_.resize(slots);
    std::fill(maximum_.begin(), maximum_.end(), no_index);
  }

  template <Callable<Index> Height>
  Index above(Index slot, const CellGrid<Domain>& grid, Ring ring, Height height) {
    path_.clear();
    while (maximum_[slot] == no_index) {
      path_.push_back(slot);
      grid.find_around(slot, ring, found_);
      Index highest = slot;
      for (std::size_t k = 0; k < found_.size; ++k) {
        if (height(found_.slot(k)) > height(highest)) highest = found_.slot(k);
      }
      if (highest == slot) maximum_[slot] = slot;
      slot = highest;
    }
    for (const Index passed : path_) maximum_[passed] = maximum_[slot];
    return maximum_[slot];
  }

 private:
  Buffer<Index> maximum_;  // By slot.
  Buffer<Index> path_;
  NeighboursIn<Domain> found_;
};

}  // namespace vortlet::detail
