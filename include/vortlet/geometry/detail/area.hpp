#pragma once

// The moments of the area within a polygon.

#include <cstddef>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/geometry/detail/vectors.hpp"

namespace vortlet::detail {

/// The area and the polar moment are negative if the polygon runs clockwise.
struct Area {
  double size = 0;
  Vector centroid;
  double polar_moment = 0;  ///< ∫r² about the centroid.

  static Area within(Span<const Vector> corners) {
    Area area;
    Vector first_moment;
    for (std::size_t k = 1; k + 1 < corners.size(); ++k) {
      const Vector a = corners[k] - corners[0], b = corners[k + 1] - corners[0];
      const double triangle = a.cross(b) / 2;
      area.size += triangle;
      first_moment += triangle / 3 * (a + b);
      area.polar_moment += triangle / 6 * (a.dot(a) + a.dot(b) + b.dot(b));
    }
    const Vector offset = 1 / area.size * first_moment;
    return {area.size, corners[0] + offset, area.polar_moment - area.size * offset.dot(offset)};
  }
};

}  // namespace vortlet::detail
