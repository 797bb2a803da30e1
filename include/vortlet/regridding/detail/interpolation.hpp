#pragma once

// Interpolates particles onto the lattice, first among the rows and then along each row:
//   Γ_node = Σ_p Γ_p W(row − y_p) W(column − x_p)
// weights.hpp has W. Interpolating along the lattice's skew axes would smooth one diagonal more.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <numeric>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/regridding/detail/field_particles.hpp"
#include "vortlet/regridding/detail/tiles.hpp"
#include "vortlet/regridding/detail/weights.hpp"

namespace vortlet::detail {

/// Three by three tiles. The padding of the weights may run past the third.
using WeightedPatch = std::array<std::array<double, 4 * tile_side>, 3 * tile_side>;

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/regridding/detail/interpolation.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

/// The particles in one tile make a group, which a thread sums onto a patch of three by three
/// tiles. Each tile then adds its nine patches, so no thread count changes the order of a sum.
class Interpolation {
 public:
  /// A group that holds little more than a few `negligible` amounts is not interpolated, but goes
  /// to `left_alone`. Interpolating it would widen the cloud without end, or wipe out a weak
  /// vortex.
  void run(const HexagonalLattice& lattice, const FieldParticles& particles,
           Span<const double> negligible, Tiles& tiles, FieldParticles& left_alone,
           Span<const double> more_damping = {}) {
    group(lattice, particles);
    patch_of_.assign(groups_.size(), no_index);
    interpolated_.clear();
    for (Index g = 0; g < groups_.size(); ++g) {
      if (!matters(g, particles, negligible)) {
        for (const Index i : members(g)) left_alone.add(particles, i);
        continue;
      }
      patch_of_[g] = static_cast<Index>(interpolated_.size());
      interpolated_.push_back(g);
      for (int k = 0; k < 9; ++k) tiles.insert(beside(groups_.node(g), k % 3 - 1, k / 3 - 1));
    }
    patches_.resize(interpolated_.size());
    for (std::size_t field = 0; field < tiles.fields(); ++field) {
      parallel_for_tiles(interpolated_.size(), [&](std::size_t k) {
        with_simd([&](auto simd) {
          fill_patch(simd, groups_.node(interpolated_[k]), members(interpolated_[k]), coordinates_,
                     particles.amounts[field], more_damping, patches_[k]);
        });
      });
      parallel_for_tiles(tiles.size(), [&](std::size_t tile) {
        gather(tiles.corner(tile), tiles.values(tile, field));
      });
    }
  }

 private:
  [[nodiscard]] Span<const Index> members(Index g) const {
    return Span(sorted_).subspan(starts_[g], starts_[g + 1] - starts_[g]);
  }

  void group(const HexagonalLattice& lattice, const FieldParticles& particles) {
    coordinates_.resize(particles.size());
    group_of_.resize(particles.size());
    sorted_.resize(particles.size());
    parallel_for(particles.size(), [&](std::size_t i) {
      coordinates_[i] = lattice.coordinates(particles.positions[i]);
    });
    groups_.clear();
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const Node corner = corner_of({node_below(coordinates_[i].x), node_below(coordinates_[i].y)});
      const bool as_before = i > 0 && groups_.node(group_of_[i - 1]) == corner;
      group_of_[i] = as_before ? group_of_[i - 1] : groups_.insert(corner);
    }
    starts_.resize(groups_.size() + 2);
    std::fill(starts_.begin(), starts_.end(), 0);
    for (const Index g : group_of_) ++starts_[g + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (Index i = 0; i < particles.size(); ++i) sorted_[starts_[group_of_[i] + 1]++] = i;
  }

  /// A group matters if it holds as much as half a tile of negligible nodes. So does a crowd of one
  /// and a half tiles, so that what is left alone cannot pile up.
  [[nodiscard]] bool matters(Index g, const FieldParticles& particles,
                             Span<const double> negligible) const {
    for (std::size_t field = 0; field < negligible.size(); ++field) {
      double total = 0;
      for (const Index i : members(g)) {
        total += std::abs(particles.amounts[field][i]);
        if (total > 32 * negligible[field]) return true;
      }
    }
    return members(g).size() > 3 * tile_size / 2;
  }

  void gather(Node corner, double* values) const {
    for (std::size_t k = 0; k < 9; ++k) {
      const Index g =
          groups_.find(beside(corner, 1 - static_cast<int>(k % 3), 1 - static_cast<int>(k / 3)));
      if (g == no_index || patch_of_[g] == no_index) continue;
      const WeightedPatch& patch = patches_[patch_of_[g]];
      VORTLET_UNROLL
      for (std::size_t row = 0; row < tile_side; ++row) {
        std::array<double, tile_side> part;  // A copy, so that the compiler may add it in packs.
        std::memcpy(part.data(), &patch[k / 3 * tile_side + row][k % 3 * tile_side], sizeof part);
        VORTLET_UNROLL
        for (std::size_t column = 0; column < tile_side; ++column)
          values[row * tile_side + column] += part[column];
      }
    }
  }

  Buffer<Point<>> coordinates_;
  SparseIndex groups_;
  Buffer<Index> group_of_, starts_, sorted_;  // A counting sort of the particles by group.
  Buffer<Index> interpolated_, patch_of_;
  Buffer<WeightedPatch, 64> patches_;
};

}  // namespace vortlet::detail
