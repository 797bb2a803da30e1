#pragma once

// Where straight segments meet.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/sorting.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/geometry/detail/vectors.hpp"

namespace vortlet::detail {

/// How far along a→b it meets c→d, from 0 to 1. Parallel segments do not meet.
inline std::optional<double> intersection(Vector a, Vector b, Vector c, Vector d) {
  // Segments that share an end judge it alike, so nothing slips between them.
  if (((b - a).cross(c - a) > 0) == ((b - a).cross(d - a) > 0)) return std::nullopt;
  const double from = (d - c).cross(a - c);
  const double to = (d - c).cross(b - c);
  if ((from > 0) == (to > 0)) return std::nullopt;
  return from / (from - to);
}

/// Side k runs from corner k to the next.
struct Crossing {
  Vector place;
  std::size_t side, other;
};

/// A place where two sides of a closed polygon cross.
VORTLET_COLD inline std::optional<Crossing> self_crossing(Span<const Vector> corners) {
  const std::size_t count = corners.size();
  const auto end_of = [&](std::size_t side) { return corners[(side + 1) % count]; };
  // A sweep along a slant, on which the many points of an upright side do not tie.
  const Vector slant{0.8, 0.6};
  struct Start {
    double along;
    std::size_t side;
  };
  Buffer<Start> starts, scratch;
  for (std::size_t side = 0; side < count; ++side)
    starts.push_back({std::min(slant.dot(corners[side]), slant.dot(end_of(side))), side});
  merge_sort(starts, scratch, [](Start a, Start b) { return a.along < b.along; });
  for (std::size_t k = 0; k < count; ++k) {
    const std::size_t side = starts[k].side;
    const Vector a = corners[side], b = end_of(side);
    const double end = std::max(slant.dot(a), slant.dot(b));
    for (std::size_t later = k + 1; later < count && starts[later].along <= end; ++later) {
      const std::size_t other = starts[later].side;
      if ((side + 1) % count == other || (other + 1) % count == side) continue;
      const Vector c = corners[other], d = end_of(other);
      // Rounding decides nothing between two parts of one straight line.
      if (std::abs((b - a).unit().cross((d - c).unit())) < 1e-9) continue;
      if (const auto fraction = intersection(a, b, c, d))
        return Crossing{a + *fraction * (b - a), side, other};
    }
  }
  return std::nullopt;
}

/// A place, for a message.
VORTLET_COLD inline std::string describe(Vector p) {
  return message("(", static_cast<float>(p.x), ", ", static_cast<float>(p.y), ")");
}

}  // namespace vortlet::detail
