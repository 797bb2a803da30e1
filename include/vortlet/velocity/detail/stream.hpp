#pragma once

// The free stream.

#include <cstddef>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/parameters.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet::detail {

template <Real T>
Point<T> checked_stream(const Parameters& parameters) {
  for (const double speed : {parameters.stream.x, parameters.stream.y})
    require("stream", speed, is_within(speed, 1e30), "at most 1e30 in size");
  return narrow<T>(parameters.stream);
}

template <Real T, Field U, Field V>
void add_stream(Point<T> stream, U& u, V& v) {
  if (stream == Point<T>{}) return;
  for (std::size_t i = 0; i < size_of(u); ++i) {
    entry(u, i) += stream.x;
    entry(v, i) += stream.y;
  }
}

}  // namespace vortlet::detail
