#pragma once

// Where particles stay with their body, while the fluid passes them. That is so in the refined
// zones, and beside a permeable wall, which no particle may cross.

#include <algorithm>
#include <cmath>
#include <optional>

#include "vortlet/geometry/detail/facet_index.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

class ZoneMap {
 public:
  /// Distances are in spacings, or in those of a coarse wall. They are at most about the `reach`.
  struct Nearest {
    Index body;
    double beyond;     ///< From the nearest zone or permeable wall. It is negative in a zone.
    double from_wall;  ///< From the nearest permeable wall.
  };

  /// It refers to its arguments.
  ZoneMap(const WallLayout& layout, Span<const Facet> permeable, double reach)
      : layout_(layout), permeable_(permeable), reach_(reach) {
    const double per_cell = 0.5 / layout.spacing();
    for (const Facet& facet : permeable)
      scales_.push_back(layout.surface().coarseness(facet.from_spacing));
    if (!permeable.empty())
      index_.emplace(permeable, per_cell, per_cell, reach * layout.spacing(), 0, scales_);
  }

  [[nodiscard]] Nearest nearest(Vector p) const {
    const Refinement::Nearest zone = layout_.refinement().nearest(p);
    Nearest found{zone.edge ? zone.edge->body : no_index, zone.beyond, reach_};
    if (!index_) return found;
    for (const FacetRun run : index_->nearest_within(p, unbounded)) {
      for (Index f = run.first; f < run.end; ++f) {
        const Facet& facet = permeable_[f];
        const double distance =
            std::sqrt(squared_distance(facet, p)) / (scales_[f] * layout_.spacing());
        found.from_wall = std::min(found.from_wall, distance);
        if (distance < found.beyond) found = {facet.body, distance, found.from_wall};
      }
    }
    return found;
  }

 private:
  const WallLayout& layout_;
  Span<const Facet> permeable_;
  double reach_;
  Buffer<double> scales_;
  std::optional<FacetIndex> index_;
};

}  // namespace vortlet::detail
