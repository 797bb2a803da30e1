#pragma once

// From particles to the nodes of the mesh, and back.

#include <array>
#include <cstddef>

#include "vortlet/velocity/detail/mesh/mesh.hpp"

namespace vortlet::detail {

/// Some points in units of the mesh's cells, with their circulations or their velocities.
struct MeshPoints {
  static constexpr std::size_t capacity = 256;

  std::size_t size = 0;
  std::array<double, capacity> x, y, first, second;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/mesh/transfer.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
