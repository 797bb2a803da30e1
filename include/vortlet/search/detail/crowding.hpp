#pragma once

// Refuses a spacing so much wider than the particles' own that queries would take quadratic time.

#include <cstddef>

#include "vortlet/particles/spacing.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

/// Any cloud may have this many close pairs, which take about a second.
inline constexpr double free_pairs = 2.5e8;

inline bool may_be_crowded(std::size_t size) {
  return static_cast<double>(size) * static_cast<double>(size) > free_pairs;
}

template <DomainPolicy Domain>
VORTLET_COLD void refuse_crowded(const CellGrid<Domain>& grid) {
  if constexpr (dimension_of<Domain> == 3) {
    throw ParameterError(message("spacing is ", grid.spacing(),
                                 ", but the particles are so crowded that the time would grow as "
                                 "N^2: use their own spacing"));
  } else {
    const auto found =
        typical_spacing(grid.size(), [&](std::size_t slot) { return grid.position(slot); });
    throw ParameterError(message("spacing is ", grid.spacing(), ", but the particles are about ",
                                 rounded(found.value_or(0)),
                                 " apart, and so crowded that the time would grow as N^2: ",
                                 "use their own spacing, or regrid them to this one "
                                 "(Regridding::plan_from, or --input-spacing)"));
  }
}

template <DomainPolicy Domain>
void require_uncrowded(const CellGrid<Domain>& grid) {
  const auto size = static_cast<double>(grid.size());
  // An even cloud has 2 pairs a particle, so 500 means a spacing that is some 16 times too wide.
  if (may_be_crowded(grid.size()) && grid.close_pairs() > free_pairs + 500 * size)
    refuse_crowded(grid);
}

}  // namespace vortlet::detail
