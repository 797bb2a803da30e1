#pragma once

// Insertion (section 4.2): ever costlier ways to a stencil for one particle, called rungs.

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

inline constexpr float widening = 1.5;

/// Gives a stencil to a particle whose neighbourhood has none, by inserting particles into it.
///
/// It always succeeds: at worst it takes every site, and those alone carry a stencil.
template <int Order, DomainPolicy Domain>
class Insertion {
 public:
  explicit Insertion(const StencilRules& rules) : rules_(rules), candidates_(rules.ring) {}

  Stencil<Order> insert_for(ExtendedGrid<Domain>& grid, Index slot, StencilCounts& counts) {
    const std::size_t size_before = grid.size();
    const auto counted = [&](std::size_t& count) {
      ++(grid.size() > size_before ? counts.filled : count);
      return stencil_;
    };
    grid.find_around(slot, rules_.ring, found_);
    // An earlier climb may have filled the hole already, and on a lattice there may be none.
    if (!rules_.fill_every_segment && (rules_.on_lattice || sees_added(grid)) &&
        solve_complete(slot))
      return counted(counts.complete);

    grid.find_around(slot, candidates_.surroundings(), surroundings_);
    candidates_.survey(surroundings_);
    if (rules_.fill_every_segment) {
      fill_segments(grid, slot);
      if (rules_.small_neighbourhoods && solve_small(slot)) return counted(counts.small);
      if (solve_complete(slot)) return counted(counts.complete);
    } else if (SmallNeighbourhood<1>(found_).empty_segments() > 1) {
      fill_segments(grid, slot);
      if (solve_complete(slot)) return counted(counts.complete);
    }

    auto candidate = candidates_.emptiest();
    for (; candidate && candidates_.has_room(*candidate); candidate = candidates_.emptiest()) {
      insert(grid, slot, *candidate);
      if (solve_complete(slot)) return counted(counts.filled);
    }

    grid.find_around(slot, {rules_.ring.inner, widening * rules_.ring.outer}, surroundings_);
    if (take(batch_.solve_one(slot, surroundings_, rules_.least_error, false))) {
      ++counts.widened;
      return stencil_;
    }

    for (; candidate; candidate = candidates_.emptiest()) {
      insert(grid, slot, *candidate);
      if (solve_complete(slot)) {
        ++counts.crowded;
        return stencil_;
      }
    }
    if (take(batch_.persist(slot, found_, rules_.least_error))) {
      ++counts.crowded;
      return stencil_;
    }
    throw ParameterError(message("inner_radius is ", rules_.ring.inner, " and outer_radius is ",
                                 rules_.ring.outer,
                                 ", but the ring must be wider to hold a stencil"));
  }

 private:
  [[nodiscard]] bool sees_added(const ExtendedGrid<Domain>& grid) const {
    const auto slots = Span(found_.slots).first(found_.size);
    return std::any_of(slots.begin(), slots.end(), [&](double slot) {
      return slot >= static_cast<double>(grid.base().sorted());
    });
  }

  void fill_segments(ExtendedGrid<Domain>& grid, Index slot) {
    const SmallNeighbourhood<1> closest(found_);
    for (std::size_t segment = 0; segment < segment_count; ++segment) {
      const auto candidate = InsertionCandidates::centre_of(segment);
      if (!closest.has(segment) && candidates_.has_room(candidate)) insert(grid, slot, candidate);
    }
  }

  VORTLET_NOINLINE void insert(ExtendedGrid<Domain>& grid, Index slot,
                               InsertionCandidates::Candidate candidate) {
    const Point<> offset = candidates_.take(candidate);
    const Point<> centre = grid.position(slot);
    const double spacing = grid.base().ratio(slot) * grid.spacing();
    Point<> p =
        grid.base().metric().wrap({centre.x + offset.x * spacing, centre.y + offset.y * spacing});
    if (rules_.single_precision) p = grid.base().metric().wrap({as_float(p.x), as_float(p.y)});
    found_.add(grid.base().offset(slot, p), grid.add(p));
  }

  bool solve_small(Index slot) {
    batch_.add(slot, found_, SmallNeighbourhoodFor<Order>(found_));
    return solve();
  }

  bool solve_complete(Index slot) {
    return found_.size >= 3 &&
           take(batch_.solve_one(slot, found_, rules_.least_error, rules_.on_lattice));
  }

  bool take(const std::optional<Stencil<Order>>& found) {
    stencil_ = found.value_or(stencil_);
    return found.has_value();
  }

  VORTLET_NOINLINE bool solve() {
    bool solved = true;
    batch_.solve(
        rules_.least_error, [&](Index, const Stencil<Order>& stencil) { stencil_ = stencil; },
        [&](Index) { solved = false; });
    return solved;
  }

  StencilRules rules_;
  InsertionCandidates candidates_;
  Neighbours found_, surroundings_;
  StencilBatch<Order> batch_;
  Stencil<Order> stencil_{};
};

}  // namespace vortlet::detail
