#pragma once

// The nodes of regridding in the refined zones, where they replace those of the lattice. They are
// fixed to their body, so the error at an edge does not depend on how the lattice lies.
//   1. The rows follow the wall into the zone.
//   2. Rings around each edge fill the rest, a local spacing apart.
//   3. The nodes of the rings push each other apart, which evens out the seams.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/search/detail/cell_grid.hpp"
#include "vortlet/walls/detail/regridding/wall_rows.hpp"

namespace vortlet::detail {

/// Makes the nodes of one body, as if it were alone.
class ZoneFiller {
 public:
  ZoneFiller(const WallLayout& start, Index body)
      : layout_({start.bodies()[body]}, start.spacing(), start.single_precision(), true),
        grid_({Period{}, 0}, start.spacing(), 1) {
    for (const WallSite& site : layout_.sites()) nodes_.push_back(site.position);
    for (int row = 1; row <= wall_rows; ++row) add_row(row);
    first_ring_ = nodes_.size();
    add_rings();
    relax();
  }

  void append_to(Buffer<Vector>& nodes) const {
    for (const Vector p : Span(nodes_).subspan(layout_.sites().size())) {
      if (layout_.refinement().is_fixed(p)) nodes.push_back(p);
    }
  }

 private:
  /// In spacings. Nodes are made this far beyond the zone, so that those that are kept have
  /// neighbours to push against.
  static constexpr double margin = Refinement::fixed_margin + 2.5;

  [[nodiscard]] double beyond(Vector p) const { return layout_.refinement().nearest(p).beyond; }
  [[nodiscard]] double ratio(Vector p) const { return layout_.refinement().ratio(p); }

  /// Nearer to a wall, a node would crowd the wall particles.
  [[nodiscard]] bool is_clear_of_walls(Vector p) const {
    return !layout_.surface().nearest_point(p, 0.7 * ratio(p)) && !layout_.surface().is_solid(p);
  }

  void sort() {
    grid_.build(nodes_.size(), [&](std::size_t i) { return Point<>(nodes_[i]); });
  }

  /// Calls visit(node) for the sorted nodes that p can see within a `radius`, in local spacings.
  template <Callable<Index> Visit>
  void for_each_near(Vector p, double radius, Visit visit) {
    grid_.find(p, {0, radius * ratio(p)}, found_);
    for (std::size_t k = 0; k < found_.size; ++k) {
      const Index node = grid_.particle(found_.slot(k));
      if (!layout_.surface().hides(p, nodes_[node])) visit(node);
    }
  }

  /// Adds those of the `places` that have room. Two that crowd each other become one between them,
  /// which keeps a symmetry.
  void add(Span<const Vector> places, double room) {
    sort();
    const std::size_t first = nodes_.size();
    for (const Vector p : places) {
      bool crowded = false;
      for_each_near(p, room, [&](Index) { crowded = true; });
      if (!crowded) nodes_.push_back(p);
    }
    sort();
    Buffer<bool> merged(nodes_.size());
    Buffer<Vector> kept;
    for (std::size_t i = first; i < nodes_.size(); ++i) {
      if (merged[i]) continue;
      Vector sum;
      double count = 0;
      for_each_near(nodes_[i], least_room, [&](Index other) {
        if (other < i || std::exchange(merged[other], true)) return;
        sum += nodes_[other];
        ++count;
      });
      kept.push_back(count > 0 ? 1 / count * sum : nodes_[i]);
    }
    nodes_.resize(first);
    nodes_.append(kept);
  }

  void add_row(int row) {
    Buffer<Vector> places;
    for (std::size_t site = 0; site < layout_.sites().size(); ++site) {
      // The rings fill the fan around a corner.
      const auto position = [&](int steps) {
        return layout_.sites()[layout_.next_site(site, steps)].position;
      };
      if (row % 2 == 0 && (position(0) - position(-1)).angle_to(position(1) - position(0)) > 0.75)
        continue;
      const auto place = row_place(layout_, site, row);
      if (place && beyond(*place) < margin) places.push_back(*place);
    }
    add(places, least_room);
  }

  /// Each edge fills the part of the zone in which it sets the spacing.
  void add_rings() {
    const double spacing = layout_.spacing();
    Buffer<Vector> places;
    for (const Edge& edge : layout_.refinement().edges()) {
      const auto local = [&](double radius) {
        return std::min(edge.spacing + edge.slope * radius, spacing);
      };
      double radius = 0;
      for (bool odd = true; radius < (layout_.refinement().radius() + margin) * spacing;
           odd = !odd) {
        radius += row_height * local(radius + local(radius) / 2);
        const double count = std::round(2 * std::numbers::pi * radius * row_height / local(radius));
        for (double k = odd ? 0 : 0.5; k < count; ++k) {
          const Vector p =
              edge.position + radius * edge.normal.turned(2 * std::numbers::pi * k / count);
          const Refinement::Nearest nearest = layout_.refinement().nearest(p);
          // Where two edges tie, both add a node, and the two merge.
          const double own = (radius - (spacing - edge.spacing) / edge.slope) / spacing;
          if (own < std::min(nearest.beyond + 1e-6, margin) && is_clear_of_walls(p))
            places.push_back(p);
        }
      }
    }
    add(places, 0.7);
  }

  void relax() {
    for (int pass = 0; pass < repulsion_passes; ++pass) {
      sort();
      Buffer<Vector> next = nodes_;
      for (std::size_t i = first_ring_; i < nodes_.size(); ++i) {
        const Vector p = nodes_[i];
        if (beyond(p) > margin - 1) continue;
        for_each_near(p, 1.3 * repulsion, [&](Index other) {
          next[i] +=
              repelled(p - nodes_[other], ratio(0.5 * (p + nodes_[other])) * layout_.spacing());
        });
        if (!is_clear_of_walls(next[i])) next[i] = p;
      }
      nodes_ = next;
    }
  }

  WallLayout layout_;
  Buffer<Vector> nodes_;  // The sites, the rows, and then the rings.
  std::size_t first_ring_ = 0;
  CellGrid<Plane> grid_;
  Neighbours found_;
};

/// Those of all bodies, and then the coarse nodes of a channel.
class FineNodes {
 public:
  VORTLET_COLD explicit FineNodes(const WallLayout& start)
      : grid_({Period{}, 0}, start.spacing(), 1.5) {
    const Span<const Edge> edges = start.refinement().edges();
    for (std::size_t k = 0; k < edges.size(); ++k) {
      if (k > 0 && edges[k].body == edges[k - 1].body) continue;
      ZoneFiller(start, edges[k].body).append_to(at_start_);
      bodies_.resize(at_start_.size(), edges[k].body);
    }
    place(start);
  }

  /// Moves the nodes with their bodies. Those that another body or its zone covers are left out.
  void place(const WallLayout& layout) {
    positions_.clear();
    for (std::size_t k = 0; k < at_start_.size(); ++k) {
      const Placement& placement = layout.placement(bodies_[k]);
      const Vector p = placement.is_identity() ? at_start_[k] : placement.moved(at_start_[k]);
      if (layout.bodies().size() == 1 || has_room(layout, bodies_[k], p)) positions_.push_back(p);
    }
    positions_.append(layout.coarse_nodes);
    grid_.build(size(), [&](std::size_t k) { return Point<>(positions_[k]); });
  }

  [[nodiscard]] std::size_t size() const { return positions_.size(); }
  [[nodiscard]] Vector position(std::size_t node) const { return positions_[node]; }

  /// Calls visit(node) for those within `reach` spacings of p. `found` is scratch space.
  template <Callable<Index> Visit>
  void for_each_near(Vector p, double reach, Neighbours& found, Visit visit) const {
    if (positions_.empty()) return;
    grid_.find(p, {0, reach}, found);
    for (std::size_t k = 0; k < found.size; ++k) visit(grid_.particle(found.slot(k)));
  }

 private:
  static bool has_room(const WallLayout& layout, Index body, Vector p) {
    const double ratio = layout.refinement().ratio(p);
    const auto wall = layout.surface().nearest_point(p, least_room * ratio);
    if ((wall && wall->body != body) || layout.surface().is_solid(p)) return false;
    // Two zones each keep half of the room from the line on which they meet.
    const Edge* const edge = layout.refinement().nearest(p).edge;
    if (!edge || edge->body != body) return false;
    const Vector outwards = (p - edge->position).unit();
    const Edge* const next =
        layout.refinement().nearest(p + least_room / 2 * ratio * layout.spacing() * outwards).edge;
    return next && next->body == body;
  }

  Buffer<Vector> at_start_, positions_;
  Buffer<Index> bodies_;  // Of those at the start.
  CellGrid<Plane> grid_;
};

}  // namespace vortlet::detail
