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

  /// Afterwards each node is on one member. `own` holds the particles that this one has shared.
  void exchange(const HexagonalLattice& /*lattice*/, const Box& /*own*/, Tiles& /*tiles*/) {}
};

template <WallsPolicy Walls, TeamPolicy Team>
class WallInterpolation {
 public:
  WallInterpolation(const Settings& /*settings*/, const HexagonalLattice& /*lattice*/,
                    const Team& /*team*/) {}

  /// Returns the lattice in the frame of the walls.
  HexagonalLattice relocate(const Settings& settings) {
    return {settings.spacing, settings.period};
  }

  /// Takes out the particles whose shares would reach a wall.
  void take_near_walls(FieldParticles& /*particles*/) {}

  /// Shares those onto the tiles, and onto wall particles, which go to `result`.
  void interpolate(Span<const double> /*negligible*/, Tiles& /*tiles*/,
                   FieldParticles& /*result*/) {}

  /// Where the nodes of a tile are, or null if they are where the lattice has them.
  [[nodiscard]] const Point<>* positions_in(Node /*corner*/) const { return nullptr; }
};

}  // namespace vortlet::detail
