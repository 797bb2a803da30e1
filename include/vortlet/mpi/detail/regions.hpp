#pragma once

// Which ranks are near each other, and turns in which no two such work at once. Every rank colours
// the same graph greedily, so all agree without another message.

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/mpi/detail/exchange.hpp"

namespace vortlet::detail {

/// Around the particles of one rank.
struct Region {
  Box box;
  double reach = 0;  ///< Of work on any of them.
};

/// Ranks with near numbers have near regions, so a tree over the numbers finds a rank's peers in
/// O(log P).
class Regions {
 public:
  Regions() = default;

  Regions(std::span<const Region> regions, const Period& period)
      : period_(period),
        leaves_(std::bit_ceil(regions.size())),
        tree_(2 * leaves_),
        turns_(regions.size()) {
    std::copy(regions.begin(), regions.end(), &tree_[leaves_]);
    for (std::size_t node = leaves_; node-- > 1;) {
      const Region &left = tree_[2 * node], &right = tree_[2 * node + 1];
      tree_[node] = {left.box.joined(right.box), std::max(left.reach, right.reach)};
    }
    std::vector<std::size_t> peers;
    for (std::size_t rank = 0; rank < turns_.size(); ++rank) {
      list_peers(rank, peers);
      const auto clashes = [&](std::size_t peer) {
        return peer < rank && turns_[peer] == turns_[rank];
      };
      while (std::any_of(peers.begin(), peers.end(), clashes)) ++turns_[rank];
      count_ = std::max(count_, turns_[rank] + 1);
    }
  }

  [[nodiscard]] const Region& of(std::size_t rank) const { return tree_[leaves_ + rank]; }
  [[nodiscard]] int turn_of(std::size_t rank) const { return turns_[rank]; }
  [[nodiscard]] int turns() const { return count_; }

  /// In ascending order. A rank is a peer of its peers.
  void list_peers(std::size_t rank, std::vector<std::size_t>& peers) const {
    peers.clear();
    descend(rank, 1, peers);
  }

 private:
  VORTLET_NOINLINE void descend(std::size_t rank, std::size_t node,
                                std::vector<std::size_t>& peers) const {
    // Both ranks of a pair put the same question, so that rounding cannot part them.
    const std::size_t first = std::min(node, leaves_ + rank),
                      second = std::max(node, leaves_ + rank);
    const double slack = node < leaves_ ? 1.001 : 1;
    if (!come_within(tree_[first].box, tree_[second].box,
                     slack * std::max(tree_[first].reach, tree_[second].reach), period_))
      return;
    if (node >= leaves_) {
      if (node != leaves_ + rank) peers.push_back(node - leaves_);
      return;
    }
    descend(rank, 2 * node, peers);
    descend(rank, 2 * node + 1, peers);
  }

  Period period_;
  std::size_t leaves_ = 0;
  std::vector<Region> tree_;  // Node k has the children 2k and 2k + 1.
  std::vector<int> turns_;
  int count_ = 1;
};

}  // namespace vortlet::detail
