#pragma once

// The FMM's downward pass: cells act through series if their radii sum to less than θ·distance.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/velocity/detail/fmm/forest.hpp"

namespace vortlet::detail {

/// What one evaluation of the FMM reads.
struct FmmProblem {
  const FmmAccuracy& accuracy;
  const Expansions& expansions;
  const PeriodicImages& images;
  const Forest& sources;
  const Tree& targets;
  const Series& far_images;  ///< On the root of the targets.
  bool graded;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/fmm/traversal.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"
