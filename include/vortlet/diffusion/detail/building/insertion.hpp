#pragma once

// Insertion (the paper's section 4.2): finds a stencil for a particle whose neighbourhood has none,
// by adding empty particles to it. Each attempt costs more than the one before, and the first that
// succeeds ends the search:
//   1. the neighbours in the ring, which may have grown since the particle was last tried;
//   2. after inserting a particle into each empty segment, as in the paper, or in space into each
//   hole;
//   3. after inserting particles one by one, each where there is most room;
//   4. the neighbours in a ring that is 1.5 times as wide;
//   5. after inserting the remaining candidates, however close to others they are.
// All candidates together hold a stencil, so the last attempt succeeds unless the ring is too thin.
// Beside a wall some candidates lie in the solid, so attempts 2 and 5 are left out and the search
// may fail.

#include <algorithm>
#include <cstddef>
#include <optional>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/diffusion/detail/building/insertion_candidates.hpp"
#include "vortlet/diffusion/detail/building/stencil_batch.hpp"
#include "vortlet/diffusion/detail/stencil_rules.hpp"
#include "vortlet/diffusion/report.hpp"
#include "vortlet/search/detail/extended_grid.hpp"

namespace vortlet::detail {

/// The factor on the outer radius in attempt 4. The a-priori bound on the step allows for it.
inline constexpr float widening = 1.5;

/// The neighbours of one particle, as insertion sees and changes them. insert(offset) returns
/// whether a particle could go there.
template <class N, int Dimension>
concept InsertionNeighbourhood = requires(N around, PointOf<Dimension> offset) {
  { N::has_walls } -> std::convertible_to<bool>;
  { around.may_have_stencil() } -> std::same_as<bool>;
  { around.in_ring() } -> std::same_as<const NeighboursOf<Dimension>&>;
  { around.in_wide_ring() } -> std::same_as<const NeighboursOf<Dimension>&>;
  { around.surroundings() } -> std::same_as<const NeighboursOf<Dimension>&>;
  { around.insert(offset) } -> std::same_as<bool>;
};

/// That of a particle with no wall in reach. `ring` and `wide` are scratch space.
template <DomainPolicy Domain>
class OpenNeighbourhood {
  using Neighbours = NeighboursIn<Domain>;

 public:
  static constexpr bool has_walls = false;

  OpenNeighbourhood(ExtendedGrid<Domain>& grid, Index slot, const StencilRules& rules,
                    Neighbours& ring, Neighbours& wide, Ring searched)
      : grid_(grid), slot_(slot), rules_(rules), ring_(ring), wide_(wide) {
    grid.find_around(slot, searched, ring);
  }

  /// Whether to solve again before inserting. That can succeed if a neighbour has been inserted
  /// since the last try, or on a lattice, where that try may have failed only on small pivots.
  [[nodiscard]] bool may_have_stencil() const {
    if (dimension_of<Domain> == 3) return true;  // Some have not been tried at all.
    if (rules_.fill_every_segment) return false;
    const auto slots = Span(ring_.slots).first(ring_.size);
    const auto first_added = static_cast<double>(grid_.base().sorted());
    return rules_.on_lattice || std::any_of(slots.begin(), slots.end(),
                                            [&](double slot) { return slot >= first_added; });
  }

  [[nodiscard]] const Neighbours& in_ring() const { return ring_; }
  const Neighbours& in_wide_ring() {
    return find({rules_.ring.inner, widening * rules_.ring.outer});
  }
  const Neighbours& surroundings() {
    return find({0, InsertionCandidates::reach * rules_.ring.outer});
  }

  VORTLET_NOINLINE bool insert(PointIn<Domain> offset) {
    const CellGrid<Domain>& base = grid_.base();
    const PointIn<Domain> centre = grid_.position(slot_);
    const double spacing = base.ratio(slot_) * grid_.spacing();
    PointIn<Domain> p =
        base.metric().wrap({centre.x + offset.x * spacing, centre.y + offset.y * spacing});
    if (rules_.single_precision) p = base.metric().wrap({as_float(p.x), as_float(p.y)});
    if constexpr (dimension_of<Domain> == 3) {
      p.z = centre.z + offset.z * spacing;
      if (rules_.single_precision) p.z = as_float(p.z);
    }
    ring_.add(base.offset(slot_, p), grid_.add(p));
    return true;
  }

 private:
  const Neighbours& find(Ring ring) {
    grid_.find_around(slot_, ring, wide_);
    return wide_;
  }

  ExtendedGrid<Domain>& grid_;
  Index slot_;
  const StencilRules& rules_;
  Neighbours &ring_, &wide_;
};

template <int Order, DomainPolicy Domain>
class Insertion {
  static constexpr int dimension = dimension_of<Domain>;
  using Neighbours = NeighboursIn<Domain>;
  using Candidates = InsertionCandidatesOf<dimension>;

 public:
  using Result = std::optional<StencilIn<Order, Domain>>;

  explicit Insertion(const StencilRules& rules) : rules_(rules), candidates_(rules.ring) {}

  /// For a particle with no wall in reach.
  StencilIn<Order, Domain> run(ExtendedGrid<Domain>& grid, Index slot, StencilCounts& counts) {
    OpenNeighbourhood<Domain> around(grid, slot, rules_, ring_, wide_, rules_.ring);
    if (const Result stencil = search(around, slot, counts)) return *stencil;
    throw ParameterError(message("inner_radius is ", rules_.ring.inner, " and outer_radius is ",
                                 rules_.ring.outer,
                                 ", but the ring must be wider to hold a stencil"));
  }

  /// In space, attempt 2 is made for all particles first, so that they can then be solved in lanes.
  /// It inserts a particle wherever a whole one has room.
  void fill_holes(ExtendedGrid<Domain>& grid, Index slot) {
    OpenNeighbourhood<Domain> around(grid, slot, rules_, ring_, wide_,
                                     {0, candidates_.hole_reach()});
    candidates_.survey_holes(around.in_ring());
    while (const auto hole = candidates_.largest_hole()) insert(around, *hole);
  }

  /// Makes the attempts in turn, and counts the one that succeeds.
  template <InsertionNeighbourhood<dimension> Around>
  Result search(Around& around, Index slot, StencilCounts& counts) {
    Result stencil;
    const auto found = [&](const Result& attempt, std::size_t& count) {
      stencil = attempt;
      count += attempt.has_value();
      return attempt.has_value();
    };
    const auto from_ring = [&] {
      return solve(slot, around.in_ring(), Around::has_walls || rules_.on_lattice);
    };

    if (around.may_have_stencil() && found(from_ring(), counts.complete)) return stencil;

    candidates_.survey(around.surroundings());
    if constexpr (!Around::has_walls && dimension == 2) {
      const SmallNeighbourhood<1> closest(around.in_ring());
      if (rules_.fill_every_segment || closest.empty_segments() > 1) {
        const bool filled = fill_segments(around, closest);
        if (rules_.fill_every_segment && rules_.small_neighbourhoods &&
            found(solve_small(slot, around.in_ring()), filled ? counts.filled : counts.small))
          return stencil;
        if (found(from_ring(), filled ? counts.filled : counts.complete)) return stencil;
      }
    }

    auto next = candidates_.emptiest();
    for (; next && candidates_.has_room(*next); next = candidates_.emptiest()) {
      if (insert(around, *next) && found(from_ring(), counts.filled)) return stencil;
    }

    if (found(solve(slot, around.in_wide_ring(), Around::has_walls), counts.widened))
      return stencil;

    if constexpr (!Around::has_walls) {
      for (; next; next = candidates_.emptiest()) {
        if (insert(around, *next) && found(from_ring(), counts.crowded)) return stencil;
      }
      found(batch_.solve_in_turned_frames(slot, around.in_ring(), rules_.least_error),
            counts.crowded);
    }
    return stencil;
  }

 private:
  template <InsertionNeighbourhood<dimension> Around>
  bool insert(Around& around, std::size_t candidate) {
    const bool inserted = around.insert(candidates_.offset(candidate));
    inserted ? candidates_.take(candidate) : candidates_.pass_over(candidate);
    return inserted;
  }

  /// Returns whether it inserted any particle.
  bool fill_segments(OpenNeighbourhood<Domain>& around, const SmallNeighbourhood<1>& closest) {
    bool filled = false;
    for (std::size_t segment = 0; segment < segment_count; ++segment) {
      const auto candidate = InsertionCandidates::centre_of(segment);
      if (!closest.has(segment) && candidates_.has_room(candidate))
        filled |= insert(around, candidate);
    }
    return filled;
  }

  /// Neighbours that lie on a lattice, or mirror each other, make `degenerate` linear programs.
  Result solve(Index slot, const Neighbours& neighbours, bool degenerate) {
    if (neighbours.size < 3) return std::nullopt;
    return batch_.solve_one(slot, neighbours, rules_.least_error, degenerate);
  }

  VORTLET_NOINLINE Result solve_small(Index slot, const Neighbours& neighbours) {
    Result result;
    batch_.add(slot, neighbours, SmallNeighbourhoodFor<Order>(neighbours));
    batch_.solve(
        rules_.least_error,
        [&](Index, const StencilIn<Order, Domain>& stencil) { result = stencil; }, [](Index) {});
    return result;
  }

  StencilRules rules_;
  Candidates candidates_;
  Neighbours ring_, wide_;
  StencilBatch<Order, dimension> batch_;
};

}  // namespace vortlet::detail
