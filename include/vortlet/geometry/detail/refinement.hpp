#pragma once

// The spacing near sharp edges. The vorticity is singular at a convex corner: it grows as r^(−1/2)
// at the edge of a plate. So the spacing falls towards each edge, as on a graded mesh:
//   h(x) = min(h, min_k (h_k + s_k |x − x_k|)).
// Where h(x) < h is the refined zone.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/containers/sparse_index.hpp"
#include "vortlet/geometry/detail/placement.hpp"

namespace vortlet::detail {

/// A point of a wall towards which the spacing falls. A corner has one, and a tight bend several.
struct Edge {
  Vector position;
  Vector normal;   ///< Into the fluid.
  double spacing;  ///< h_k
  double slope;    ///< s_k
  Index body;
};

class Refinement {
 public:
  // In spacings beyond the refined zone. Within the first, particles are fixed to the body, so that
  // the stencils of the zone see none that moves. Within the second, `nearest` finds an edge.
  static constexpr double fixed_margin = 2, known_margin = 11.5;

  /// The edge that sets the spacing at a point.
  struct Nearest {
    const Edge* edge;  ///< Null if the point is too far from all.
    double beyond;     ///< Its distance from the zone, in spacings. It is negative inside.
    double ratio;      ///< h(x)/h
  };

  explicit Refinement(double spacing, Buffer<Edge> edges = {})
      : spacing_(spacing), edges_(std::move(edges)) {
    if (edges_.empty()) return;
    for (const Edge& edge : edges_) {
      radius_ = std::max(radius_, radius_of(edge));
      slope_ = std::max(slope_, edge.slope);
    }
    const double reach = (radius_ + known_margin) * spacing_;
    per_cell_ = 1 / reach;
    for (Index k = 0; k < edges_.size(); ++k) {
      const Vector p = edges_[k].position;
      box_ = box_.joined({p - Vector(reach, reach), p + Vector(reach, reach)});
      for (int around = 0; around < 9; ++around) {
        const Node own = cell_of(p);
        const Index cell = cells_.insert({own.column + around % 3 - 1, own.row + around / 3 - 1});
        latest_.resize(cells_.size(), no_index);
        entries_.push_back({k, std::exchange(latest_[cell], static_cast<Index>(entries_.size()))});
      }
    }
  }

  /// With each body's edges where its placement takes them.
  [[nodiscard]] Refinement moved(Span<const Placement> placements) const {
    Buffer<Edge> edges = edges_;
    for (Edge& edge : edges) {
      if (placements[edge.body].is_identity()) continue;
      edge.position = placements[edge.body].moved(edge.position);
      edge.normal = placements[edge.body].turned(edge.normal);
    }
    return Refinement(spacing_, std::move(edges));
  }

  [[nodiscard]] bool empty() const { return edges_.empty(); }
  [[nodiscard]] Span<const Edge> edges() const { return edges_; }

  [[nodiscard]] double steepest_slope() const { return slope_; }

  /// How far the zone reaches from its edges at most, in spacings.
  [[nodiscard]] double radius() const { return radius_; }

  [[nodiscard]] Nearest nearest(Vector p) const {
    Nearest found{nullptr, known_margin, 1};
    if (p.x < box_.low.x || p.x > box_.high.x || p.y < box_.low.y || p.y > box_.high.y)
      return found;
    const Index cell = cells_.find(cell_of(p));
    for (Index k = cell == no_index ? no_index : latest_[cell]; k != no_index;
         k = entries_[k].earlier) {
      const Edge& edge = edges_[entries_[k].edge];
      const double beyond = (p - edge.position).length() / spacing_ - radius_of(edge);
      found.ratio = std::min(found.ratio, 1 + edge.slope * beyond);
      if (beyond < found.beyond) found = {&edge, beyond, found.ratio};
    }
    return found;
  }

  [[nodiscard]] bool is_fixed(Vector p) const {
    return !empty() && nearest(p).beyond < fixed_margin;
  }

  /// Whether p is so near an edge that the spacing cannot tell them apart.
  [[nodiscard]] bool is_at_edge(Vector p) const {
    const Edge* const edge = empty() ? nullptr : nearest(p).edge;
    return edge && (p - edge->position).length() < 0.3 * edge->spacing;
  }

  [[nodiscard]] double ratio(Vector p) const { return empty() ? 1 : nearest(p).ratio; }

 private:
  /// Each cell has a linked list of the edges that are in it or beside it.
  struct Entry {
    Index edge, earlier;
  };

  [[nodiscard]] double radius_of(const Edge& edge) const {
    return (1 - edge.spacing / spacing_) / edge.slope;
  }
  [[nodiscard]] Node cell_of(Vector p) const {
    return {node_below(p.x * per_cell_), node_below(p.y * per_cell_)};
  }

  double spacing_, radius_ = 0, slope_ = 0, per_cell_ = 0;
  Buffer<Edge> edges_;
  Box box_;
  SparseIndex cells_;
  Buffer<Index> latest_;
  Buffer<Entry> entries_;
};

}  // namespace vortlet::detail
