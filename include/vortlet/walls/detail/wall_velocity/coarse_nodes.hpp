#pragma once

// The nodes of regridding in a channel with coarse walls, wherever the spacing is above the finest.
// Nested lattices cannot meet a wall, so these nodes replace them:
//   1. rows follow the walls, as everywhere;
//   2. one lattice fills the part that has the widest spacing;
//   3. an advancing front fills the rest with equilateral triangles, as in mesh generation;
//   4. the nodes push each other apart, which evens out the seams.

#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/containers/sparse_index.hpp"
#include "vortlet/regridding/detail/lattice.hpp"
#include "vortlet/walls/detail/regridding/wall_rows.hpp"

namespace vortlet::detail {

class CoarseNodes {
 public:
  /// `widest` is the greatest ratio of the layout's grading.
  CoarseNodes(const WallLayout& layout, double widest)
      : layout_(layout), cell_(2 * layout.spacing()) {
    for (const WallSite& site : layout.sites()) add(site.position, Kind::other);
    for (int row = 1; row <= wall_rows; ++row) {
      for (std::size_t site = 0; site < layout.sites().size(); ++site) {
        const auto place = row_place(layout, site, row);
        if (place && has_room(*place, least_room))
          add(*place, ratio(*place) > 1 ? Kind::row : Kind::other);
      }
    }
    add_lattice(1, Kind::other);
    add_lattice(widest, Kind::loose);
    for (std::size_t front = 0; front < nodes_.size(); ++front) advance_from(front);
    for (int pass = 0; pass < 3 * repulsion_passes; ++pass) relax();
  }

  [[nodiscard]] Buffer<Vector> nodes() const {
    Buffer<Vector> own;
    for (const Entry& node : nodes_) {
      if (node.kind != Kind::other) own.push_back(node.position);
    }
    return own;
  }

 private:
  /// The others are wall particles and nodes at the finest spacing, which only serve as neighbours.
  enum class Kind { other, row, loose };

  struct Entry {
    Vector position;
    double spacing;
    Kind kind;
    Index earlier;  ///< In the same cell.
  };

  /// Of the triangles of a hexagonal lattice, in spacings.
  static constexpr double side = 1 / row_height;
  /// A new node needs this much room, in local spacings. It is about two thirds of a side.
  static constexpr double room = 0.72;

  [[nodiscard]] double ratio(Vector p) const { return layout_.grading->ratio(p); }
  [[nodiscard]] double spacing_at(Vector p) const { return ratio(p) * layout_.spacing(); }
  [[nodiscard]] Node cell_of(Vector p) const {
    return {node_below(p.x / cell_), node_below(p.y / cell_)};
  }

  void add(Vector p, Kind kind) {
    const Index cell = cells_.insert(cell_of(p));
    latest_.resize(cells_.size(), no_index);
    nodes_.push_back({p, spacing_at(p), kind, latest_[cell]});
    latest_[cell] = static_cast<Index>(nodes_.size() - 1);
  }

  template <Callable<Entry> Visit>
  void for_each_near(Vector p, double radius, Visit visit) const {
    const Node low = cell_of(p - Vector(radius, radius)),
               high = cell_of(p + Vector(radius, radius));
    for (Node at = low; at.row <= high.row; at = {low.column, at.row + 1}) {
      for (; at.column <= high.column; ++at.column) {
        const Index cell = cells_.find(at);
        for (Index k = cell == no_index ? no_index : latest_[cell]; k != no_index;
             k = nodes_[k].earlier) {
          if ((nodes_[k].position - p).length() < radius) visit(nodes_[k]);
        }
      }
    }
  }

  [[nodiscard]] bool has_room(Vector p, double spacings) const {
    bool crowded = false;
    for_each_near(p, spacings * spacing_at(p), [&](const Entry&) { crowded = true; });
    return !crowded;
  }

  [[nodiscard]] bool is_in_open_fluid(Vector p) const {
    return !layout_.surface().nearest_point(p, 1) && !layout_.surface().is_solid(p);
  }

  /// The nodes of a lattice with this ratio, wherever the grading has it too.
  void add_lattice(double own_ratio, Kind kind) {
    const Placement frame = layout_.lattice_frame();
    const HexagonalLattice lattice =
        HexagonalLattice(own_ratio * layout_.spacing(), {}).placed(frame.to, frame.axis);
    Box box;
    for (const Facet& facet : layout_.surface().wall(layout_.container()))
      box = box.joined({lattice.coordinates(facet.from), lattice.coordinates(facet.from)});
    const Node low{node_below(box.low.x), node_below(box.low.y)};
    for (Node at = low; at.row <= node_below(box.high.y); at = {low.column, at.row + 1}) {
      for (; at.column <= node_below(box.high.x); ++at.column) {
        const Vector p = lattice.position(at);
        if (ratio(p) == own_ratio && is_in_open_fluid(p) && has_room(p, room)) add(p, kind);
      }
    }
  }

  /// Puts a node on the tip of each triangle that a node and a neighbour span, if there is room.
  void advance_from(std::size_t node) {
    const Entry own = nodes_[node];
    Buffer<Vector> tips;
    for_each_near(own.position, 1.6 * own.spacing, [&](const Entry& other) {
      const Vector half = 0.5 * (other.position - own.position);
      const double height = std::sqrt(std::pow(side * own.spacing, 2) - half.dot(half));
      for (const double sign : {1.0, -1.0})
        tips.push_back(own.position + half + sign * height * half.unit().left());
    });
    for (const Vector p : tips) {
      if (ratio(p) > 1 && has_room(p, room) && is_in_open_fluid(p)) add(p, Kind::loose);
    }
  }

  void relax() {
    Buffer<Entry> moved = nodes_;
    for (Entry& node : moved) {
      if (node.kind != Kind::loose) continue;
      Vector next = node.position;
      for_each_near(node.position, 1.2 * repulsion * node.spacing, [&](const Entry& other) {
        next += repelled(node.position - other.position, (node.spacing + other.spacing) / 2);
      });
      if (ratio(next) > 1 && is_in_open_fluid(next)) node.position = next;
    }
    nodes_.clear();
    std::fill(latest_.begin(), latest_.end(), no_index);
    for (const Entry& node : moved) add(node.position, node.kind);
  }

  const WallLayout& layout_;
  double cell_;
  Buffer<Entry> nodes_;
  SparseIndex cells_;
  Buffer<Index> latest_;  // By cell.
};

}  // namespace vortlet::detail
