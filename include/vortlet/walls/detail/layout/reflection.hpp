#pragma once

// Keeps particles and tracers out of the solids from stage to stage, and wall particles on their
// sites.

#include <cstddef>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

template <Real T>
class Reflection {
 public:
  void open(const SharedLayout& layout, const Cloud<T>& points, bool with_wall_particles) {
    layout_ = layout;
    last_seen_.resize(0);
    extend(points);
    seats_.clear();
    for (Index i = 0; with_wall_particles && i < points.size(); ++i) {
      if (const Index site = layout->site_at(points.position(i)); site != no_index)
        seats_.push_back({i, site});
    }
  }

  /// Takes in the points that were appended.
  void extend(const Cloud<T>& points) {
    for (std::size_t i = last_seen_.size(); i < points.size(); ++i)
      last_seen_.add(points.position(i), 0);
  }

  /// The velocity at a wall is the wall's, but a finite step can still cut a corner.
  void confine(const SharedLayout& layout, Cloud<T>& points) {
    const bool moved = layout != layout_;
    parallel_for(points.size(), [&](std::size_t i) {
      Vector from = last_seen_.position(i);
      if (moved) {
        // The way that counts is the one that the nearest wall sees.
        const auto nearest_point = layout_->surface().nearest_point(from);
        if (nearest_point)
          from = layout->placement(nearest_point->body)
                     .moved(layout_->placement(nearest_point->body).unmoved(from));
        if (!nearest_point && !layout->surface().is_solid(points.position(i)))
          from = points.position(i);
      }
      put(points, i, layout->confined(from, points.position(i)));
    });
    for (const auto& [i, site] : seats_) put(points, i, layout->sites()[site].position);
    layout_ = layout;
  }

 private:
  void put(Cloud<T>& points, std::size_t i, Vector p) {
    points.x()[i] = last_seen_.x()[i] = static_cast<T>(p.x);
    points.y()[i] = last_seen_.y()[i] = static_cast<T>(p.y);
  }

  SharedLayout layout_;
  Cloud<T> last_seen_;
  struct Seat {
    Index particle, site;
  };
  Buffer<Seat> seats_;
};

}  // namespace vortlet::detail
