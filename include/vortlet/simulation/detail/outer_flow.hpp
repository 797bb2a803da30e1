#pragma once

// The velocity that is not the particles' own: U + U(t) + u_ext(t, x).

#include <functional>
#include <utility>

#include "vortlet/velocity/detail/evaluation.hpp"
#include "vortlet/velocity/detail/stream.hpp"

namespace vortlet::detail {

template <Real T>
using ExternalVelocity = std::function<Point<T>(double, Point<T>)>;

template <Real T>
struct OuterFlow {
  Point<T> steady_stream;
  std::function<Point<>(double)> stream_at;  ///< What is added to the steady stream.
  ExternalVelocity<T> external_velocity{};

  [[nodiscard]] Point<> stream(double time) const {
    if (!stream_at) return {steady_stream.x, steady_stream.y};
    const Point<> more = stream_at(time);
    return {steady_stream.x + more.x, steady_stream.y + more.y};
  }

  VORTLET_NOINLINE void add_to(double time, const Targets<T>& set) const {
    add_stream(narrow<T>(stream(time)), set.u, set.v);
    for (std::size_t i = 0; external_velocity && i < set.size(); ++i) {
      const Point<T> extra = external_velocity(time, {set.x[i], set.y[i]});
      set.u[i] += extra.x;
      set.v[i] += extra.y;
    }
  }
};

}  // namespace vortlet::detail
