#pragma once

// The facets near any point, in O(1). Only cells near a wall are stored.

#include <algorithm>
#include <bitset>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/sparse_index.hpp"
#include "vortlet/geometry/detail/facets.hpp"

namespace vortlet::detail {

/// Facets that follow each other, as those near a point mostly do.
struct FacetRun {
  Index first, end;
};

class FacetIndex {
 public:
  FacetIndex() = default;

  /// A cell lists the facets within `reach` of it, even once they have moved by `slack`. If
  /// `per_width` is 0, each cell is a whole horizontal strip. The `scales`, if there are any,
  /// multiply the reach of each facet.
  FacetIndex(Span<const Facet> facets, double per_width, double per_height, double reach,
             double slack, Span<const double> scales = {})
      : per_width_(per_width), per_height_(per_height) {
    const auto around = [&](const Facet& facet) {
      const Box own = Box{facet.from, facet.from}.joined({facet.to, facet.to});
      const double scale =
          scales.empty() ? 1 : scales[static_cast<std::size_t>(&facet - facets.data())];
      const Vector margin{scale * reach + slack, scale * reach + slack};
      return Box{own.low - margin, own.high + margin};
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
                      [&](Node cell) {
                        visit(number_in(tiles_.insert(CellTiling::corner_of(cell)), cell), f);
                      });
      }
    };
    for_each_entry([&](Index cell, Index) {
      starts_.resize(tiles_.size() * tile_cells + 2);
      ++starts_[cell + 2];
    });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    entries_.resize(starts_.back());
    for_each_entry([&](Index cell, Index f) { entries_[starts_[cell + 1]++] = f; });
    if (per_width > 0) shortlist(facets, slack);
  }

  /// Around all the facets and their reach.
  [[nodiscard]] const Box& box() const { return box_; }

  /// False for most points that are beyond the reach, after a few comparisons.
  [[nodiscard]] VORTLET_INLINE bool may_reach(Vector p) const {
    return p.x >= box_.low.x && p.x <= box_.high.x && p.y >= box_.low.y && p.y <= box_.high.y &&
           occupied_[number_of(block_of(p))];
  }

  [[nodiscard]] Span<const Index> around(Vector p) const {
    const Index cell = find(p);
    if (cell == no_index) return {};
    return Span(entries_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
  }

  /// A subset of around(p) that holds the facet nearest to p, if that is within `distance`. This
  /// may not exceed the reach.
  [[nodiscard]] VORTLET_INLINE Span<const FacetRun> nearest_within(Vector p,
                                                                   double distance) const {
    const Index cell = find(p);
    if (cell == no_index || shortlists_[cell].clearance > distance) return {};
    return Span(shortlisted_).subspan(shortlists_[cell].first, shortlists_[cell].size);
  }

 private:
  /// Along each side of the box. A bit for each block spares most points the search for their cell.
  static constexpr std::int64_t blocks = 128;
  /// Cells are stored in tiles of 4 × 4, so that neighbouring points read the same cache lines.
  using CellTiling = Tiling<4>;
  static constexpr Index tile_cells = 16;

  struct Shortlist {
    double clearance;  ///< No facet is nearer to any point of the cell.
    Index first, size;
  };

  [[nodiscard]] VORTLET_INLINE Index find(Vector p) const {
    if (!may_reach(p)) return no_index;
    const Node cell = cell_of(p);
    const Index tile = tiles_.find(CellTiling::corner_of(cell));
    return tile == no_index ? no_index : number_in(tile, cell);
  }

  void shortlist(Span<const Facet> facets, double slack) {
    const double doubt = 1.001 * std::hypot(0.5 / per_width_, 0.5 / per_height_) + slack;
    for (std::size_t cell = 0; cell < tiles_.size() * tile_cells; ++cell) {
      const Vector centre = centre_of(cell);
      const auto all = Span(entries_).subspan(starts_[cell], starts_[cell + 1] - starts_[cell]);
      double least = unbounded;
      for (const Index f : all) least = std::min(least, squared_distance(facets[f], centre));
      const double nearest = std::sqrt(least), farthest = nearest + 2 * doubt;
      const auto first = static_cast<Index>(shortlisted_.size());
      for (const Index f : all) {
        if (squared_distance(facets[f], centre) > farthest * farthest) continue;
        if (shortlisted_.size() == first || shortlisted_.back().end != f)
          shortlisted_.push_back({f, f});
        ++shortlisted_.back().end;
      }
      shortlists_.push_back(
          {nearest - doubt, first, static_cast<Index>(shortlisted_.size()) - first});
    }
  }

  template <Callable<Node> Visit>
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
    return {node_below(p.x * per_width_), node_below(p.y * per_height_)};
  }

  [[nodiscard]] Vector centre_of(std::size_t cell) const {
    const Node own = CellTiling::node_at(tiles_.node(cell / tile_cells), cell % tile_cells);
    return {(static_cast<double>(own.column) + 0.5) / per_width_,
            (static_cast<double>(own.row) + 0.5) / per_height_};
  }

  static Index number_in(Index tile, Node cell) {
    return tile * tile_cells + static_cast<Index>(CellTiling::place_of(cell));
  }

  double per_width_ = 1, per_height_ = 1;
  Box box_;
  Vector blocks_per_;
  std::bitset<blocks * blocks> occupied_;
  SparseIndex tiles_;
  Buffer<std::size_t> starts_ = {0, 0};
  Buffer<Index> entries_;
  Buffer<FacetRun> shortlisted_;
  Buffer<Shortlist> shortlists_;
};

}  // namespace vortlet::detail
