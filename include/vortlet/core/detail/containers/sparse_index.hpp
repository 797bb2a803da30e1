#pragma once

// A hash table with linear probing, which numbers the nodes of an unbounded grid in the order of
// insertion. Unlike std::unordered_map, it allocates nothing in steady work.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

struct Node {
  std::int64_t column, row;
  friend bool operator==(Node, Node) = default;
};

/// Cuts a grid into square tiles. A tile is named by its first node, and its nodes have places row
/// by row.
template <std::int64_t Side>
requires(std::has_single_bit(std::uint64_t{Side})) struct Tiling {
  static Node corner_of(Node node) { return {node.column & -Side, node.row & -Side}; }

  static std::size_t place_of(Node node) {
    return static_cast<std::size_t>(Side * (node.row & (Side - 1)) + (node.column & (Side - 1)));
  }

  static Node node_at(Node corner, std::size_t place) {
    return {corner.column + static_cast<std::int64_t>(place % Side),
            corner.row + static_cast<std::int64_t>(place / Side)};
  }
};

/// Without SSE4, std::floor is a call.
inline std::int64_t node_below(double coordinate) {
  const auto whole = static_cast<std::int64_t>(coordinate);
  return whole - (static_cast<double>(whole) > coordinate);
}

/// For finding a point by its exact position. Both signs of zero give one key.
inline Node key_of(Point<> p) {
  const auto bits = [](double value) {
    return value == 0 ? 0 : std::bit_cast<std::int64_t>(value);
  };
  return {bits(p.x), bits(p.y)};
}

class SparseIndex {
 public:
  void clear() {
    nodes_.clear();
    std::fill(table_.begin(), table_.end(), no_index);
  }

  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] Node node(std::size_t number) const { return nodes_[number]; }

  /// no_index if there is no such node.
  [[nodiscard]] Index find(Node node) const { return table_[entry_for(node)]; }

  Index insert(Node node) {
    if (2 * size() >= table_.size()) grow();
    Index& number = table_[entry_for(node)];
    if (number != no_index) return number;
    nodes_.push_back(node);
    return number = static_cast<Index>(size() - 1);
  }

 private:
  [[nodiscard]] VORTLET_INLINE std::size_t entry_for(Node node) const {
    // Multiplicative hashing, by two odd constants whose bits have no pattern.
    const std::uint64_t hash = static_cast<std::uint64_t>(node.column) * 0x9e3779b97f4a7c15 +
                               static_cast<std::uint64_t>(node.row) * 0xc2b2ae3d27d4eb4f;
    auto entry = static_cast<std::size_t>(hash >> (64 - std::countr_zero(table_.size())));
    while (table_[entry] != no_index && nodes_[table_[entry]] != node)
      entry = (entry + 1) & (table_.size() - 1);
    return entry;
  }

  void grow() {
    table_.assign(2 * table_.size(), no_index);
    for (Index number = 0; number < size(); ++number) table_[entry_for(nodes_[number])] = number;
  }

  Buffer<Node> nodes_;
  Buffer<Index> table_ = Buffer<Index>(256, no_index);
};

}  // namespace vortlet::detail
