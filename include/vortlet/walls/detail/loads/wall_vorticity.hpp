#pragma once

// The vorticity, or the temperature, at points near a wall, where plain blobs would reach into the
// solid or through it. It is the sum of blobs over the visible particles and their mirror images.
// Mirroring turns the slope of the vorticity into a kink |d| ∂ω/∂n, which the blobs round off. That
// known error is subtracted.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/geometry/detail/visibility.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/search/detail/cell_grid.hpp"
#include "vortlet/velocity/kernels.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

class WallVorticity {
 public:
  /// Every member of the team gets all the particles near the walls.
  template <Real T, TeamPolicy Team>
  WallVorticity(const WallLayout& layout, const Cloud<T>& particles, Buffer<double> slopes,
                const Team& team)
      : layout_(&layout),
        slopes_(std::move(slopes)),
        grid_({Period{}, 0}, layout.spacing(), reach) {
    for (std::size_t i = 0; i < particles.size(); ++i) {
      if (layout.surface().is_near_wall(particles.position(i)))
        rows_.append({particles.x()[i], particles.y()[i], particles.gamma()[i]});
    }
    team_gather(team, rows_);
    grid_.build(rows_.size() / 3, [&](std::size_t i) {
      return Point<>{rows_[3 * i], rows_[3 * i + 1]};
    });
    for (Index slot = 0; slot < grid_.size(); ++slot)
      wall_points_.push_back(layout.surface().nearest_point(grid_.position(slot)));
  }

  /// Of the blobs, in spacings. The rows along a wall are less even than a lattice, so these are
  /// wider than the 1.4 of the regridded scheme.
  static constexpr double radius = 1.8;

  /// It returns nothing for a point that is far from the walls. The vorticity vanishes in a concave
  /// corner. For a field that does not, `mirror_corners` adds the images in the second wall.
  std::optional<double> at(Vector p, bool mirror_corners = false) {
    const Surface& surface = layout_->surface();
    const std::optional<WallPoint> wall = surface.nearest_point(p);
    if (surface.is_solid(p) && !(wall && wall->distance > -1e-2 * surface.spacing())) return 0;
    if (!wall) return std::nullopt;
    if (layout_->is_on_wall(*wall)) p = layout_->moved_into_fluid(p, *wall);
    const double ratio = layout_->node_ratio(p), spacing = ratio * surface.spacing(),
                 width = radius * spacing;
    const auto blob = [&](Vector source) {
      return Gaussian<6>::vorticity((p - source).dot(p - source) / (width * width));
    };
    grid_.find(p, {0, ratio * reach}, found_);
    const Span<const Index> facets = surface.facets_around(p);
    // Normals within 45° of each other belong to one side of a body, which hides nothing.
    const bool open = std::all_of(facets.begin(), facets.end(), [&](Index f) {
      return surface.facet(f).normal.dot(wall->normal) > 0.7;
    });
    const std::optional<WallPoint> facing =
        mirror_corners ? facing_point(surface, p, *wall, Surface::close_reach * ratio)
                       : std::nullopt;
    const bool in_corner = facing && std::abs(facing->normal.dot(wall->normal)) < 0.5;
    const auto image_in = [&](const WallPoint& side, Vector x) {
      return x - 2 * (side.distance + (x - p).dot(side.normal)) * side.normal;
    };
    double total = 0;
    for (std::size_t k = 0; k < found_.size; ++k) {
      const Vector source = grid_.position(found_.slot(k));
      const std::optional<WallPoint>& own = wall_points_[found_.slot(k)];
      const bool same_side = own && own->body == wall->body &&
                             own->normal.dot(wall->normal) > 0.7 &&
                             std::abs(own->arc - wall->arc) < 2 * reach * spacing;
      if (!open && !same_side && surface.hides(p, source)) continue;
      const double amount = rows_[3 * grid_.particle(found_.slot(k)) + 2];
      if (in_corner) {
        for (const Vector x : {source, image_in(*facing, source)})
          total += amount * (blob(x) + blob(image_in(*wall, x)));
        continue;
      }
      // Past a tip there is no mirror.
      const bool mirrored = own && own->distance + (p - source).dot(own->normal) > -spacing / 2 &&
                            own->normal.dot(wall->normal) > -0.1;
      total +=
          amount * (blob(source) + (mirrored ? blob(source - 2 * own->distance * own->normal) : 0));
    }
    const double value = total / (std::numbers::pi * width * width) - kink_error(*wall, spacing);
    return in_corner ? value - kink_error(*facing, spacing) : value;
  }

 private:
  static constexpr double reach = 4 * radius;

  [[nodiscard]] double kink_error(const WallPoint& wall, double spacing) const {
    const double width = radius * spacing, s = std::max(wall.distance, 0.0) / width;
    const double rounding =
        width *
        ((3 + 2 * s * s) * std::exp(-s * s) * std::numbers::inv_sqrtpi / 8 - s * std::erfc(s));
    // The slope at an edge is singular, and holds only on a small part of what these blobs cover.
    // So it fades out where they are over twice as wide as those at the wall.
    const double share = std::pow(std::min(2 * wall.spacing / spacing, 1.0), 4);
    return share * rounding * slope_at(wall);
  }

  [[nodiscard]] double slope_at(const WallPoint& wall) const {
    const std::size_t site = layout_->site_before(wall.body, wall.arc);
    const double share =
        std::clamp((wall.arc - layout_->sites()[site].arc) / layout_->panel_length(site), 0.0, 1.0);
    return (1 - share) * slopes_[site] + share * slopes_[layout_->next_site(site)];
  }

  const WallLayout* layout_;
  Buffer<double> slopes_;
  Buffer<double> rows_;  // x, y and Γ of each particle.
  CellGrid<Plane> grid_;
  Buffer<std::optional<WallPoint>> wall_points_;  // By slot.
  Neighbours found_;
};

}  // namespace vortlet::detail
