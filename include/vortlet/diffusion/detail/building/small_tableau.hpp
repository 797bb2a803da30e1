#pragma once

// First-order stencils on small neighbourhoods, the commonest of the paper's linear programs. With
// five rows and eight columns, the simplex tableau has only three columns outside the basis.
// Whatever is unusual is left to the general method, and every result is checked against its
// equations.

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/search/detail/closest.hpp"

namespace vortlet::detail {

/// The closest neighbour of each segment, for a few particles. An empty segment has the particle's
/// own position and slot.
struct alignas(64) SmallProblems {
  static constexpr std::size_t capacity = 2 * widest_pack;
  using Values = std::array<double, capacity>;

  std::array<Values, segment_count> x, y;
  std::array<std::array<std::int32_t, capacity>, segment_count> slots;
  Values centre_x, centre_y, per_spacing;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/diffusion/detail/building/small_tableau.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
