#pragma once

// Values on the nodes of an unbounded lattice. They are stored in square tiles, and only where
// there are any, so memory follows the particles and not their bounding box.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/regridding/detail/lattice.hpp"

namespace vortlet::detail {

inline constexpr std::size_t tile_side = 8;
inline constexpr std::size_t tile_size = tile_side * tile_side;

inline Node corner_of(Node node) { return Tiling<tile_side>::corner_of(node); }
inline std::size_t place_of(Node node) { return Tiling<tile_side>::place_of(node); }
inline Node node_at(Node corner, std::size_t place) {
  return Tiling<tile_side>::node_at(corner, place);
}

/// The corner of the tile that is so many tiles to the `right` and `up`.
inline Node beside(Node corner, int right, int up) {
  return {corner.column + std::int64_t{8} * right, corner.row + std::int64_t{8} * up};
}

class Tiles {
 public:
  void reset(std::size_t fields) {
    fields_ = fields;
    index_.clear();
    values_.clear();
    kept_.clear();
  }

  [[nodiscard]] std::size_t size() const { return index_.size(); }
  [[nodiscard]] std::size_t fields() const { return fields_; }
  [[nodiscard]] Node corner(std::size_t tile) const { return index_.node(tile); }
  [[nodiscard]] Index find(Node corner) const { return index_.find(corner); }

  /// A new tile is all zeros.
  Index insert(Node corner) {
    const Index tile = index_.insert(corner);
    values_.resize(size() * fields_ * tile_size);
    kept_.resize(size());
    return tile;
  }

  [[nodiscard]] double* values(std::size_t tile, std::size_t field) {
    return &values_[(tile * fields_ + field) * tile_size];
  }
  [[nodiscard]] const double* values(std::size_t tile, std::size_t field) const {
    return &values_[(tile * fields_ + field) * tile_size];
  }

  /// A bit for each node that becomes a particle.
  [[nodiscard]] std::uint64_t& kept(std::size_t tile) { return kept_[tile]; }
  [[nodiscard]] std::uint64_t kept(std::size_t tile) const { return kept_[tile]; }

  [[nodiscard]] std::size_t kept_nodes() const {
    std::size_t count = 0;
    for (const std::uint64_t bits : kept_) count += static_cast<std::size_t>(std::popcount(bits));
    return count;
  }

  /// Adds amount(field) to a node, and keeps it.
  template <Callable<std::size_t> Amount>
  void add(Node node, Amount amount) {
    const Index tile = insert(corner_of(node));
    for (std::size_t field = 0; field < fields_; ++field)
      values(tile, field)[place_of(node)] += amount(field);
    kept(tile) |= std::uint64_t{1} << place_of(node);
  }

 private:
  std::size_t fields_ = 1;
  SparseIndex index_;
  Buffer<double> values_;
  Buffer<std::uint64_t> kept_;
};

template <Callable<std::size_t> Work>
void parallel_for_tiles(std::size_t tiles, Work work) {
  constexpr std::size_t chunk = 8;
  parallel_tasks(chunk_count(tiles, chunk), [&](std::size_t task, std::size_t) {
    for (std::size_t tile = task * chunk; tile < std::min(tiles, (task + 1) * chunk); ++tile)
      work(tile);
  });
}

/// Calls visit(place) for each bit that is set.
template <Callable<std::size_t> Visit>
void for_each_place(std::uint64_t bits, Visit visit) {
  for (; bits != 0; bits &= bits - 1) visit(static_cast<std::size_t>(std::countr_zero(bits)));
}

}  // namespace vortlet::detail
