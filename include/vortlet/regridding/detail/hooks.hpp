#pragma once

// The hooks through which ranks and walls enter regridding. For a lone process without walls they
// compile to nothing; mpi/ and walls/ specialise them.

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/regridding/detail/field_particles.hpp"
#include "vortlet/regridding/detail/tiles.hpp"

namespace vortlet::detail {

template <TeamPolicy Team>
class TileExchange {
  static_assert(std::same_as<Team, Solo>, "for a team of ranks, include vortlet/mpi/mpi.hpp");

 public:
  TileExchange(const Team& /*team*/, const Period& /*period*/) {}

  /// Afterwards each node is on one member. `own` holds the particles that this one has
  /// interpolated.
  void exchange(const HexagonalLattice& /*lattice*/, const Box& /*own*/, Tiles& /*tiles*/) {}
};

template <WallsPolicy Walls, TeamPolicy Team>
class WallInterpolation {
 public:
  WallInterpolation(const Geometry& /*start*/, const HexagonalLattice& lattice,
                    const Team& /*team*/)
      : lattice_(lattice) {}

  /// Fits the nodes to the walls, and returns the lattice in their frame.
  HexagonalLattice fit_lattice(const Geometry& /*geometry*/) { return lattice_; }

  /// Takes out the particles whose weights would reach a wall.
  void take_near_walls(const Geometry& /*geometry*/, FieldParticles& /*particles*/) {}

  /// Interpolates those onto the tiles, and onto wall particles, which go to `result`.
  void interpolate(const Geometry& /*geometry*/, Span<const double> /*negligible*/,
                   Tiles& /*tiles*/, FieldParticles& /*result*/) {}

  /// After the trimming: adds the nodes that the walls need even if they are empty.
  void keep_needed_nodes(Tiles& /*tiles*/) const {}

  /// Where the nodes of a tile are, or null if they are where the lattice has them.
  [[nodiscard]] const Point<>* positions_in(Node /*corner*/) const { return nullptr; }

 private:
  HexagonalLattice lattice_;
};

}  // namespace vortlet::detail
