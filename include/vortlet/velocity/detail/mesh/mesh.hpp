#pragma once

// The nodes that cover a cloud, and the convolution of what they hold with the Biot-Savart kernel.
// Transforms are twice as long as the mesh, so that no periodic image reaches it. A kernel of short
// range needs no such padding.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/simd/shuffles.hpp"
#include "vortlet/velocity/detail/mesh/fourier.hpp"
#include "vortlet/velocity/detail/mesh/window.hpp"
#include "vortlet/velocity/kernels.hpp"

namespace vortlet::detail {

struct MeshAxis {
  FourierPlan plan;
  std::size_t nodes = 0;  ///< Those that hold values. Zeros fill the rest of a transform.
  /// The kernel's weight at each distance in nodes. Its periodic image gets the rest. An error
  /// function blends the two at half the transform's length, where a jump would add short waves.
  Buffer<double> taper;
  Buffer<double> deconvolution;  ///< For each wave, it undoes two windows and the transform's n.

  MeshAxis() = default;

  VORTLET_COLD MeshAxis(std::size_t length, const MeshWindow& window, bool zero_padded)
      : plan(length),
        nodes(zero_padded ? waves() : length),
        taper(padded(waves()), 1),
        deconvolution(padded(waves())) {
    const auto n = static_cast<double>(length);
    for (std::size_t k = 0; k < waves(); ++k) {
      const double to_seam = n / 2 - static_cast<double>(k);
      if (to_seam < 2 * window.seam()) taper[k] = std::erfc(-to_seam / window.blend()) / 2;
      const double response = window.response(2 * std::numbers::pi * static_cast<double>(k) / n);
      deconvolution[k] = to_seam > 0 ? 1 / (n * response * response) : 0;
    }
  }

  /// Those from 0 to the shortest. The others are their mirror images.
  [[nodiscard]] std::size_t waves() const { return plan.length() / 2 + 1; }

  static std::size_t padded(std::size_t count) {
    return chunk_count(count, 2 * widest_pack) * 2 * widest_pack;
  }
};

/// Four planes of values by row and column. The circulation goes into the last, and (u, v) come
/// out in the first two. In between they hold the real and imaginary parts of transforms.
struct Mesh {
  static constexpr std::size_t source_plane = 3;

  MeshAxis x, y;
  double cell = 0;     ///< The distance between nodes, in units of ε.
  double cut_off = 0;  ///< If not 0, Gaussian blobs of this many radii are taken from the kernel.
  std::size_t pitch = 0, plane_size = 0;
  PackBuffer<double> planes;
  /// The transforms of both components of the kernel, over i: by pack of k_y, then by k_x ≥ 0.
  PackBuffer<float> kernel;
  PackBuffer<float> kernel_rest;  ///< What float rounds away, if `precise`.
  bool precise = false;

  VORTLET_COLD void lay_out(MeshAxis along_x, MeshAxis along_y, bool with_rest) {
    precise = with_rest;
    x = std::move(along_x);
    y = std::move(along_y);
    // An odd number of cache lines spreads a column over the sets of the cache.
    pitch = MeshAxis::padded(x.nodes) + widest_pack;
    plane_size = pitch * MeshAxis::padded(y.nodes) + 2 * widest_pack;
    planes.clear();
    planes.resize_for_overwrite(4 * plane_size);
    kernel.clear();
    kernel.resize_for_overwrite(2 * x.waves() * MeshAxis::padded(y.waves()));
    kernel_rest.clear();
    kernel_rest.resize_for_overwrite(precise ? kernel.size() : 0);
  }

  [[nodiscard]] double* at(std::size_t plane, std::size_t row, std::size_t column = 0) {
    return planes.data() + plane * plane_size + row * pitch + column;
  }
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/mesh/mesh.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
