#pragma once

// The rows of F in the refined zones. They meet the moment equations up to degree 3 on the visible
// neighbours and their mirror images, as the other rows beside a wall do. But their weights are
// those of least norm, as in generalised finite differences. The simplex method would need new
// particles at an edge, and would let rounding choose between the stencils that a symmetry makes
// equally good. The particles here stay with their body, so the rows of the first stage serve for
// the whole step.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/walls/detail/edges/zone_particles.hpp"
#include "vortlet/walls/detail/regridding/wall_weights.hpp"
#include "vortlet/walls/detail/stencils/mirror_images.hpp"

namespace vortlet::detail {

class ZoneDiffusion {
 public:
  /// `grid` holds the members.
  void start(const Surface& surface, const CellGrid<Plane>& grid, double viscosity) {
    wall_points_.clear();
    rows_.clear();
    for (Index slot = 0; slot < grid.size(); ++slot) {
      wall_points_.push_back(surface.nearest_point(grid.position(slot)));
      if (grid.ratio(slot) < 1) rows_.push_back(slot);
    }
    weights_.clear();
    for (std::size_t first = 0; first < rows_.size(); first += lanes) {
      const Span<const Index> slots =
          Span(rows_).subspan(first, std::min(lanes, rows_.size() - first));
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        batch_.recipients[lane].size = 0;
        batch_.wanted[lane] = {{0, 0, 0, 2, 0, 2}, largest_sum};
        if (lane < slots.size())
          list_recipients(surface, grid, slots[lane], batch_.recipients[lane]);
      }
      batch_.solve(3, fade, (1U << slots.size()) - 1);
      for (std::size_t lane = 0; lane < slots.size(); ++lane)
        add_row(grid, slots[lane], lane, viscosity);
    }
  }

  /// Those of νF.
  [[nodiscard]] Span<const ZoneWeight> weights() const { return weights_; }

 private:
  static constexpr std::size_t lanes = WeightsBatch::lanes;

  /// In local spacings: how far neighbours may be, and where their preference would fade to zero. A
  /// reach from 2.5 to 3.2 serves the plates as well.
  static constexpr double reach = 2.8, fade = 4.4;

  /// Of Σ|f| with the diagonal, which is about 6 on even nodes.
  static constexpr double largest_sum = 16;

  /// The particle itself comes first. It takes up the sum of the other weights.
  void list_recipients(const Surface& surface, const CellGrid<Plane>& grid, Index slot,
                       Neighbours& recipients) {
    const auto wall_point_of = [&](Index other) {
      return wall_points_[other] ? &*wall_points_[other] : nullptr;
    };
    const Ring ring{0.01, reach};
    Buffer<Point<>> none;
    const bool mirrored =
        wall_points_[slot] && wall_points_[slot]->distance < reach / grid.per_spacing(slot);
    if (!mirrored) grid.find_around(slot, ring, found_);
    const Neighbours& found =
        mirrored ? images_.gather(surface, {grid, none}, slot, ring, wall_point_of) : found_;
    recipients.add({}, slot);
    for (std::size_t k = 0; k < found.size; ++k)
      recipients.add({found.dx[k], found.dy[k]}, found.slot(k));
  }

  void add_row(const CellGrid<Plane>& grid, Index slot, std::size_t lane, double viscosity) {
    const Neighbours& recipients = batch_.recipients[lane];
    const double scale = viscosity * grid.per_spacing(slot) * grid.per_spacing(slot);

    for (std::size_t k = 0; k < recipients.size; ++k) {
      if (recipients.slot(k) == slot) continue;
      weights_.push_back({grid.particle(slot), grid.particle(recipients.slot(k)),
                          scale * batch_.weights[lane][k]});
    }
  }

  Buffer<std::optional<WallPoint>> wall_points_;  // By slot.
  Buffer<Index> rows_;
  MirrorImages images_;
  Neighbours found_;
  WeightsBatch batch_;
  Buffer<ZoneWeight> weights_;
};

}  // namespace vortlet::detail
