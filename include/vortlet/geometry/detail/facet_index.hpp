#pragma once

// The facets near any point, in O(1). Only cells near a wall are stored.

#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/sparse_index.hpp"
#include "vortlet/geometry/detail/facets.hpp"

namespace vortlet::detail {

class FacetIndex {
 public:
  FacetIndex() = default;

  /// A cell lists the facets within `reach` of it. With no cells per width, it is a whole row.
  FacetIndex(std::span<const Facet> facets, double per_width, double per_height, double reach)
      : per_width_(per_width), per_height_(per_height) {
    const auto around = [&](const Facet& facet) {
      const Box own = Box{facet.from, facet.from}.joined({facet.to, facet.to});
      return Box{{own.low.x - reach, own.low.y - reach}, {own.high.x + reach, own.high.y + reach}};
    };
    for (const Facet& facet : facets) box_ = box_.joined(around(facet));
    if (facets.empty()) return;
    blocks_per_ = {per_width > 0 ? (blocks - 1) / box_.sides().x : 0,
                   (blocks - 1) / box_.sides().y};
    for (const Facet& facet : facets) {
      for_each_node(block_of(around(facet).low), block_of(around(facet).high),
                    [&](Node block) { occupied_[number_of(block)] = true; });
    }

    const auto for_each_entry = [&](auto visit) {
      for (Index f = 0; f < facets.size(); ++f) {
        for_each_node(cell_of(around(facets[f]).low), cell_of(around(facets[f]).high),
                      [&](Node cell) { visit(cells_.insert(cell), f); });
      }
    };
    for_each_entry([&](Index cell, Index) {
      starts_.resize(cells_.size() + 2);
      ++starts_[cell + 2];
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    entries_.resize(starts_.back());
    for_each_entry([&](Index cell, Index f) { entries_[starts_[cell + 1]++] = f; });
  }

  /// Around all the facets and their reach.
  [[nodiscard]] const Box& box() const { return box_; }

  [[nodiscard]] std::span<const Index> around(Vector p) const {
    if (p.x < box_.low.x || p.x > box_.high.x || p.y < box_.low.y || p.y > box_.high.y) return {};
    if (!occupied_[number_of(block_of(p))]) return {};
    const Index cell = cells_.find(cell_of(p));
    if (cell == no_index) return {};
    return std::span(entries_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
  }

 private:
  /// Along each side of the box. A bit for each block spares most points the search for their cell.
  static constexpr std::int64_t blocks = 128;

  template <std::invocable<Node> Visit>
  static void for_each_node(Node low, Node high, Visit visit) {
    for (std::int64_t row = low.row; row <= high.row; ++row) {
      for (std::int64_t column = low.column; column <= high.column; ++column) visit({column, row});
    }
  }

  static std::size_t number_of(Node block) {
    return static_cast<std::size_t>(block.row * blocks + block.column);
  }
  [[nodiscard]] Node block_of(Vector p) const {
    return {static_cast<std::int64_t>((p.x - box_.low.x) * blocks_per_.x),
            static_cast<std::int64_t>((p.y - box_.low.y) * blocks_per_.y)};
  }

  [[nodiscard]] Node cell_of(Vector p) const {
    return {static_cast<std::int64_t>(std::floor(p.x * per_width_)),
            static_cast<std::int64_t>(std::floor(p.y * per_height_))};
  }

  double per_width_ = 1, per_height_ = 1;
  Box box_;
  Vector blocks_per_;
  std::bitset<blocks * blocks> occupied_;
  SparseIndex cells_;
  std::vector<std::size_t> starts_ = {0, 0};
  std::vector<Index> entries_;
};

}  // namespace vortlet::detail
