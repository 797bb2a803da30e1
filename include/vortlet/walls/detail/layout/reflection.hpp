#pragma once

// Keeps particles and tracers out of the solids. The velocity at a wall is the wall's own, but the
// straight displacement from one stage to the next can still cut a corner. The wall then reflects
// it.

#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

/// It follows one cloud through the stages of a step.
template <Real T>
class Reflection {
 public:
  void start(const SharedLayout& layout, const Cloud<T>& points) {
    first_layout_ = layout_ = layout;
    previous_.resize(0);
    extend(points);
    first_ = previous_;
  }

  /// Goes back to the start, because the way back from a rejected stage may cross a thin body.
  /// Points that were inserted since have no start, and keep their places beside their walls.
  void rewind() {
    for (std::size_t i = 0; i < previous_.size(); ++i) {
      const Vector p = previous_.position(i);
      put(previous_, i,
          i < first_.size() ? Vector(first_.position(i)) : carried(p, p, *first_layout_));
    }
    layout_ = first_layout_;
  }

  /// Takes in the points that were inserted since.
  void extend(const Cloud<T>& points) {
    for (std::size_t i = previous_.size(); i < points.size(); ++i)
      previous_.add(points.position(i), 0);
  }

  /// Reflects the displacement of each point since the last call.
  void apply(const SharedLayout& layout, Cloud<T>& points) {
    const bool walls_moved = layout != layout_;
    parallel_for(points.size(), [&](std::size_t i) {
      const Vector to = points.position(i);
      const Vector from =
          walls_moved ? carried(previous_.position(i), to, *layout) : Vector(previous_.position(i));
      put(points, i, layout->confined(from, to));
    });
    layout_ = layout;
  }

  void put(Cloud<T>& points, std::size_t i, Vector p) {
    points.x()[i] = previous_.x()[i] = static_cast<T>(p.x);
    points.y()[i] = previous_.y()[i] = static_cast<T>(p.y);
  }

 private:
  /// The displacement counts relative to the nearest wall, so its start moves with that wall. A
  /// point that was far from all walls, and is still in the fluid, has met none.
  [[nodiscard]] Vector carried(Vector from, Vector to, const WallLayout& now) const {
    const auto nearest = layout_->surface().nearest_point(from);
    if (!nearest) return now.surface().is_solid(to) ? from : to;
    return now.placement(nearest->body).moved(layout_->placement(nearest->body).unmoved(from));
  }

  // At the start, and at the last call.
  SharedLayout first_layout_, layout_;
  Cloud<T> first_, previous_;
};

}  // namespace vortlet::detail
