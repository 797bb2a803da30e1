#pragma once

// The hook through which a sum sees other ranks' sources, as a locally essential tree.

#include <concepts>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/velocity/detail/fmm/forest.hpp"

namespace vortlet::detail {

template <TeamPolicy Team>
class TreeExchange {
  static_assert(std::same_as<Team, Solo>, "for a team of ranks, include vortlet/mpi/mpi.hpp");

 public:
  TreeExchange(const Team& /*team*/, const Period& /*period*/) {}

  /// Adds to the forest what the targets need of the other members' trees.
  void complete(const FmmAccuracy& /*accuracy*/, const Grading* /*grading*/,
                const Tree* /*targets*/, Forest& /*forest*/) {}
};

}  // namespace vortlet::detail
