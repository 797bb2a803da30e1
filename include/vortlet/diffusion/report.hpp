#pragma once

// What an update of the Laplacian did.

#include <cstddef>

namespace vortlet {

/// How many stencils were found by each attempt, from the cheapest to the last resort.
struct StencilCounts {
  std::size_t kept = 0;      ///< New weights on the neighbours of the last update.
  std::size_t small = 0;     ///< From the closest neighbours of each segment.
  std::size_t complete = 0;  ///< From the complete neighbourhood.
  std::size_t filled = 0;    ///< After inserting particles into holes.
  std::size_t widened = 0;   ///< From a neighbourhood 1.5 times as wide.
  std::size_t crowded = 0;   ///< After inserting particles closer than rh to others.

  [[nodiscard]] std::size_t total() const {
    return kept + small + complete + filled + widened + crowded;
  }

  StencilCounts& operator+=(const StencilCounts& other) {
    kept += other.kept;
    small += other.small;
    complete += other.complete;
    filled += other.filled;
    widened += other.widened;
    crowded += other.crowded;
    return *this;
  }
};

/// What an update of the Laplacian did. An Euler step is stable while ν·Δt is within a bound.
struct LaplacianReport {
  StencilCounts stencils{};
  std::size_t inserted = 0;
  double a_priori_bound = 0;      ///< Holds for any cloud: (rh)²/4 without the correction.
  double a_posteriori_bound = 0;  ///< Holds for these stencils: 1/max|f_ii| without it.
};

}  // namespace vortlet
