#pragma once

// The hook through which ranks add up the nodes that several of them have shared onto.

#include "vortlet/core/detail/team.hpp"
#include "vortlet/regridding/detail/laden.hpp"
#include "vortlet/regridding/detail/tiles.hpp"

namespace vortlet::detail {

/// A lone process has all the nodes already; the mpi headers specialise this.
template <TeamPolicy Team>
class TileTrade {
  static_assert(std::same_as<Team, Solo>, "for a team of ranks, include vortlet/mpi/mpi.hpp");

 public:
  TileTrade(const Team& /*team*/, const Period& /*period*/) {}

  /// Afterwards each node is on one member. `particles` are those that this one has shared.
  void trade(const HexagonalLattice& /*lattice*/, const LadenParticles& /*particles*/,
             Tiles& /*tiles*/) {}
};

}  // namespace vortlet::detail
