#pragma once

// The facets near any point, in O(1). Only cells near a wall are stored.

#include <algorithm>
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
    const auto for_each_entry = [&](auto visit) {
      for (Index f = 0; f < facets.size(); ++f) {
        const Box own = Box{facets[f].from, facets[f].from}.joined({facets[f].to, facets[f].to});
        const Box around{{own.low.x - reach, own.low.y - reach},
                         {own.high.x + reach, own.high.y + reach}};
        box_ = box_.joined(around);
        const Node low = cell_of(around.low), high = cell_of(around.high);
        for (std::int64_t row = low.row; row <= high.row; ++row) {
          for (std::int64_t column = low.column; column <= high.column; ++column)
            visit(cells_.insert({column, row}), f);
        }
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
    const Index cell = cells_.find(cell_of(p));
    if (cell == no_index) return {};
    return std::span(entries_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
  }

 private:
  [[nodiscard]] Node cell_of(Vector p) const {
    return {static_cast<std::int64_t>(std::floor(p.x * per_width_)),
            static_cast<std::int64_t>(std::floor(p.y * per_height_))};
  }

  double per_width_ = 1, per_height_ = 1;
  Box box_;
  SparseIndex cells_;
  std::vector<std::size_t> starts_ = {0, 0};
  std::vector<Index> entries_;
};

}  // namespace vortlet::detail
