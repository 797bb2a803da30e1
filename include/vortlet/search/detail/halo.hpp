#pragma once

// The hook through which operators see other ranks' particles.

#include <cstddef>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

/// Copies of the nearby particles that other members of a team own. A lone process has none; the
/// mpi headers specialise this.
template <TeamPolicy Team, DomainPolicy Domain>
class Halo {
  static_assert(std::same_as<Team, Solo>, "for a team of ranks, include vortlet/mpi/mpi.hpp");

 public:
  using Grid = CellGrid<Domain>;

  /// Work on one particle reads and changes nothing beyond `width`, in units of the spacing.
  Halo(const Team& /*team*/, double /*width*/) {}

  /// Sorts the team member's own particles, followed by the copies, into the grid. The copies
  /// also surround `watched` further positions, which do not go into it.
  template <PositionOf Position>
  void fill(Grid& grid, const SharedGrading& grading, std::size_t size, Position position,
            std::size_t /*watched*/ = 0) {
    grid.build(size, position, grading);
  }

  /// Work that changes particles goes in turns, so that no two members touch the same place.
  [[nodiscard]] int turns() const { return 1; }
  [[nodiscard]] int turn_of(PointIn<Domain> /*position*/) const { return 0; }

  /// Tells the others of the particles added from slot `first` on, and adds theirs.
  void exchange_added(Grid& /*grid*/, std::size_t /*first*/) {}

  /// Moves the values of copies, which are indexed by slot, onto their owners.
  void add_to_owners(Span<double> /*values*/) {}

  /// Gives copies the values of their owners.
  void update_copies(Span<double> /*values*/) {}
};

}  // namespace vortlet::detail
