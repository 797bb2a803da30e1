#pragma once

// The neighbourhood of a particle near a wall: the neighbours that it can see, and their mirror
// images x − 2d n behind the wall. What a stencil gives to an image goes to its original, so
// nothing diffuses through the wall. This is the method of images for the condition ∂ω/∂n = 0.

#include <cstddef>
#include <optional>

#include "vortlet/geometry/detail/visibility.hpp"
#include "vortlet/search/detail/extended_grid.hpp"

namespace vortlet::detail {

class MirrorImages {
 public:
  /// wall_point_of(slot) points to the nearest point of a wall from a neighbour, or is null.
  template <Callable<Index> WallPointOf>
  const Neighbours& gather(const Surface& surface, const ExtendedGrid<Plane>& grid, Index slot,
                           Ring ring, WallPointOf wall_point_of) {
    centre_ = grid.position(slot);
    const double ratio = grid.base().ratio(slot);
    spacing_ = ratio * grid.spacing();
    visibility_.look(surface, centre_, ratio * ring.outer);
    grid.find_around(slot, {0, ring.outer}, found_);
    all_.size = 0;
    for (std::size_t k = 0; k < found_.size; ++k) {
      if (visibility_.sees(grid.position(found_.slot(k))))
        all_.add({found_.dx[k], found_.dy[k]}, found_.slot(k));
    }
    seen_ = all_.size;
    const WallPoint& nearest = *wall_point_of(slot);
    // From the very tip of an edge, a rounding far below the spacing would look like a whole wall.
    viewpoint_ = surface.refinement().is_at_edge(centre_)
                     ? centre_ + 0.1 * spacing_ * nearest.normal
                     : centre_;
    // Each neighbour is mirrored at its own nearest point, which follows a curved wall. If the wall
    // has turned by over 32° there, it is another side, and the tangent at this particle's serves.
    reflect(nearest, [&](Index other) {
      const WallPoint* const own = wall_point_of(other);
      return own && own->normal.dot(nearest.normal) > 0.85 ? own : nullptr;
    });
    if (const auto facing = visibility_.is_open()
                                ? std::nullopt
                                : facing_point(surface, centre_, nearest, ratio * ring.outer))
      reflect(*facing, [](Index) -> const WallPoint* { return nullptr; });

    found_.size = 0;
    for (std::size_t k = 0; k < all_.size; ++k) {
      const double squared = all_.squared_distance(k);
      if (squared > ring.squared_floor() && squared < ring.squared_ceiling())
        found_.add({all_.dx[k], all_.dy[k]}, all_.slot(k));
    }
    return found_;
  }

  /// All of the last gather, also those within the inner radius. The first seen() are particles,
  /// and the others are images.
  [[nodiscard]] const Neighbours& all() const { return all_; }
  [[nodiscard]] std::size_t seen() const { return seen_; }
  [[nodiscard]] const Visibility& visibility() const { return visibility_; }

 private:
  template <Callable<Index> OwnWallPoint>
  void reflect(const WallPoint& wall, OwnWallPoint own_wall_point) {
    for (std::size_t k = 0, originals = all_.size; k < originals; ++k) {
      const Vector offset{all_.dx[k], all_.dy[k]};
      const WallPoint* const own = own_wall_point(all_.slot(k));
      const double height =
          own ? own->distance / spacing_ : wall.distance / spacing_ + offset.dot(wall.normal);
      if (height < 0.01) continue;  // It is its own image.
      const Vector image = offset - 2 * height * (own ? own->normal : wall.normal);
      // Past a tip there is no mirror, and real neighbours take over.
      if (visibility_.is_open() || visibility_.meets_a_wall(viewpoint_, centre_ + spacing_ * image))
        all_.add(image, all_.slot(k));
    }
  }

  Vector centre_, viewpoint_;
  double spacing_ = 1;
  Visibility visibility_;
  Neighbours found_, all_;
  std::size_t seen_ = 0;
};

}  // namespace vortlet::detail
