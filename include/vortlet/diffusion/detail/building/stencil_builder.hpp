#pragma once

// Builds the rows of F. Each particle that diffuses gets its stencil from the first of these that
// has one: the neighbours of its last stencil (supports.hpp), those of a lattice
// (lattice_support.hpp), its small neighbourhood (the paper's section 4.3), all its neighbours in
// the ring, and insertion (insertion.hpp).

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/containers/sorting.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/diffusion/detail/building/insertion.hpp"
#include "vortlet/diffusion/detail/building/lattice_support.hpp"
#include "vortlet/diffusion/detail/building/small_tableau.hpp"
#include "vortlet/diffusion/detail/building/supports.hpp"

namespace vortlet::detail {

/// All but insertion run in SIMD lanes, on all threads. The few particles that are left wait for
/// it.
template <int Order, DomainPolicy Domain>
class StencilBuilder {
  using Row = StencilIn<Order, Domain>;
  static constexpr bool in_space = dimension_of<Domain> == 3;

 public:
  explicit StencilBuilder(const StencilRules& rules) : rules_(rules) {}

  /// `diffused` has a flag for each of the first particles of the grid.
  void solve_without_insertion(const CellGrid<Domain>& grid, Span<const std::uint8_t> diffused) {
    stencils_.resize(grid.size());
    if (rules_.keep_supports || in_space) supports_.resize(diffused.size());
    counts_ = {};
    in_chunks(grid.size(),
              [&](std::size_t begin, std::size_t end, Scratch& scratch, Outcome& outcome) {
                solve_chunk(grid, diffused, begin, end, scratch, outcome);
              });
  }

  /// In space: tries again those that wait, once the holes around them are filled.
  void solve_waiting(const CellGrid<Domain>& grid) {
    in_chunks(waiting_.size(),
              [&](std::size_t begin, std::size_t end, Scratch& scratch, Outcome& outcome) {
                for (std::size_t k = begin; k < end; ++k)
                  scratch.cold.push_back(grid.slot(waiting_[k]));
                solve_cold(grid, scratch, outcome);
                outcome.counts = {.filled = outcome.counts.total()};
              });
  }

  /// The particles that still lack a stencil, in ascending order.
  [[nodiscard]] Span<const Index> waiting() const { return waiting_; }

  [[nodiscard]] const StencilRules& rules() const { return rules_; }

  void insert_for(ExtendedGrid<Domain>& grid, Index particle, Insertion<Order, Domain>& insertion,
                  StencilCounts& counts) {
    const Index slot = grid.base().slot(particle);
    const std::size_t widened = counts.widened;
    accept(grid, slot, insertion.run(grid, slot, counts));
    if (rules_.keep_supports && counts.widened > widened) supports_[particle].widening = widening;
  }

  /// Renumbers the neighbours that one thread has inserted for a particle. Their slots began at
  /// `first`, and are now `shift` farther on.
  void follow_added(Index particle, Index slot, std::size_t first, Index shift) {
    for (Index& target : stencils_[slot].targets) target += target >= first ? shift : 0;
    if (!rules_.keep_supports) return;
    for (Index& neighbour : supports_[particle].neighbours)
      neighbour += neighbour >= first && neighbour != no_index ? shift : 0;
  }

  // For the walls, which build some rows themselves.
  void put(Index slot, const Row& stencil) { stencils_[slot] = stencil; }
  [[nodiscard]] StencilCounts& counts() { return counts_; }

  void add_waiting(Span<const Index> particles) {
    waiting_.append(particles);
    merge_sort(waiting_, unsorted_);
  }

  void forget_widened(Index particle) {
    if (particle < supports_.size() && supports_[particle].widening > strain_widening)
      supports_[particle].fourth_moment = 0;
  }

  /// Gives the particles added to the grid empty stencils.
  void cover(const CellGrid<Domain>& grid) {
    while (stencils_.size() < grid.size()) {
      stencils_.push_back(Row::none(static_cast<Index>(stencils_.size())));
    }
  }

  /// Takes the rows from units of the local spacing to those of the finest.
  void to_common_units(const CellGrid<Domain>& grid) {
    parallel_for(grid.size(), [&](std::size_t slot) {
      const double area = grid.ratio(slot) * grid.ratio(slot), per_area = 1 / area;
      for (double& weight : stencils_[slot].weights) weight *= per_area;
      stencils_[slot].fourth_moment *= static_cast<float>(area);
    });
  }

  [[nodiscard]] Span<const Row> stencils() const { return stencils_; }
  [[nodiscard]] const StencilCounts& counts() const { return counts_; }
  [[nodiscard]] Buffer<SupportIn<Order, Domain>>& supports() { return supports_; }
  [[nodiscard]] const Buffer<SupportIn<Order, Domain>>& supports() const { return supports_; }

 private:
  static constexpr std::size_t largest_chunk = 1024;
  /// How far strain may take the corners of a lattice's support beyond the ring, and how much it
  /// may raise Σ f |r|⁴. A step strains by up to 0.4, which stretches distances by a fifth.
  static constexpr float strain_widening = 1.25;
  static constexpr double strain_growth = 1.4;
  /// The three corners have no weight until the lattice bends, and then a small one of either sign.
  /// Negative weights may sum to this share of the positive ones.
  static constexpr double most_negative = 0.02;

  struct Scratch {
    Scratch() {
      for (auto* slots : {&cold, &retry}) slots->reserve(largest_chunk);
    }
    /// Slots with no support to start from, and those to try with all their neighbours.
    Buffer<Index> cold, retry;
    std::array<NeighboursIn<Domain>, widest_pack> found;
    StencilBatch<Order, dimension_of<Domain>> batch;
    KernelScratch kernel;
  };

  struct Outcome {
    Outcome() { waiting.reserve(largest_chunk / 8); }
    StencilCounts counts;
    Buffer<Index> waiting;
  };

  /// Calls solve(begin, end, scratch, outcome) on all threads, and collects the outcomes.
  template <Callable<std::size_t, std::size_t, Scratch&, Outcome&> Solve>
  void in_chunks(std::size_t size, Solve solve) {
    // Small chunks balance the threads better, and large ones fill their batches. No stencil
    // depends on that.
    const bool few = thread_count() > 1 && size < 8 * largest_chunk * thread_count();
    const std::size_t length = few ? largest_chunk / 4 : largest_chunk,
                      chunks = chunk_count(size, length);
    outcomes_.make_room(chunks);
    scratch_.run(chunks, [&](std::size_t chunk, Scratch& scratch) {
      Outcome& outcome = outcomes_[chunk];
      outcome.counts = {};
      for (auto* slots : {&scratch.cold, &scratch.retry, &outcome.waiting}) slots->clear();
      solve(chunk * length, std::min(size, (chunk + 1) * length), scratch, outcome);
    });
    waiting_.clear();
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
      counts_ += outcomes_[chunk].counts;
      waiting_.append(outcomes_[chunk].waiting);
    }
    merge_sort(waiting_, unsorted_);
  }

  void solve_chunk(const CellGrid<Domain>& grid, Span<const std::uint8_t> diffused,
                   std::size_t begin, std::size_t end, Scratch& scratch, Outcome& outcome) {
    std::array<Index, largest_chunk> warm;
    std::size_t supported = 0;
    for (auto slot = static_cast<Index>(begin); slot < end; ++slot) {
      const Index particle = grid.particle(slot);
      if (particle >= diffused.size() || !diffused[particle]) {
        stencils_[slot] = Row::none(slot);
      } else if (rules_.keep_supports && supports_[particle].fourth_moment > 0) {
        warm[supported++] = slot;
      } else {
        scratch.cold.push_back(slot);
      }
    }
    if constexpr (Order == 2) {
      if (rules_.on_lattice && rules_.keep_supports)
        supported += guess_supports(grid, scratch, warm.data() + supported);
    }
    // Without the correction, a scheme promises to keep the sign.
    const double negative_share = rules_.on_lattice && rules_.corrections > 0 ? most_negative : 0;
    outcome.counts.kept = with_simd([&](auto simd) {
      return reweigh<Order>(simd, grid, rules_.ring, negative_share, supports_,
                            {warm.data(), supported}, stencils_, scratch.cold);
    });
    solve_cold(grid, scratch, outcome);
  }

  void solve_cold(const CellGrid<Domain>& grid, Scratch& scratch, Outcome& outcome) {
    const auto wait = [&](Index slot) { outcome.waiting.push_back(grid.particle(slot)); };
    [[maybe_unused]] const auto retry = [&](Index slot) { scratch.retry.push_back(slot); };
    if constexpr (in_space) {
      outcome.counts.small = with_simd([&](auto simd) {
        return solve_in_space(simd, grid, rules_, scratch.cold, Span(supports_), Span(stencils_),
                              scratch.retry, outcome.waiting, scratch.kernel);
      });
    } else {
      if constexpr (Order == 1) {
        if (rules_.small_neighbourhoods && rules_.least_error)
          outcome.counts.small = solve_by_small_tableau(grid, scratch);
      }
      outcome.counts.small +=
          solve_each(grid, scratch.cold, scratch, retry, [&](Index slot, const Neighbours& found) {
            const SmallNeighbourhoodFor<Order> small(found);
            if (rules_.fill_every_segment && small.empty_segments() > 0) return wait(slot);
            if (!rules_.small_neighbourhoods) return retry(slot);
            scratch.batch.add(slot, found, small);
          });
    }
    outcome.counts.complete =
        solve_each(grid, scratch.retry, scratch, wait, [&](Index slot, const auto& found) {
          scratch.batch.add(slot, found, rules_.on_lattice ? 1 : 0);
        });
  }

  /// Takes those that it solves off the cold list, and returns how many.
  std::size_t solve_by_small_tableau(const CellGrid<Domain>& grid, Scratch& scratch) {
    const std::size_t solved = with_simd([&](auto simd) {
      return solve_small(simd, grid, rules_.ring, rules_.fill_every_segment, scratch.cold,
                         stencils_, scratch.found[0].runs);
    });
    for (std::size_t k = 0; rules_.keep_supports && k < solved; ++k)
      accept(grid, scratch.cold[k], stencils_[scratch.cold[k]]);
    std::copy(scratch.cold.begin() + solved, scratch.cold.end(), scratch.cold.begin());
    scratch.cold.resize(scratch.cold.size() - solved);
    return solved;
  }

  /// Moves the cold slots that lie on a lattice to `warm`, and returns how many.
  std::size_t guess_supports(const CellGrid<Domain>& grid, Scratch& scratch, Index* warm) {
    std::size_t guessed = 0, left = 0;
    for (const Index slot : scratch.cold) {
      Neighbours& found = scratch.found[0];
      grid.find_around(slot, rules_.ring, found);
      const auto places = with_simd([&](auto simd) { return lattice_support(simd, found); });
      if (!places) {
        scratch.cold[left++] = slot;
        continue;
      }
      SupportIn<Order, Domain>& support = supports_[grid.particle(slot)];
      for (std::size_t k = 0; k < places->size(); ++k)
        support.neighbours[k] = grid.particle(found.slot((*places)[k]));
      // On the lattice Σ f |r|⁴ is 4 |r|².
      support.fourth_moment =
          static_cast<float>(strain_growth * 4 * found.squared_distance(places->front()));
      support.widening = strain_widening;
      warm[guessed++] = slot;
    }
    scratch.cold.resize(left);
    return guessed;
  }

  /// Searches around each slot, lets `enter` put it in the batch, and returns how many succeeded.
  template <Callable<Index> Failed, Callable<Index, const NeighboursIn<Domain>&> Enter>
  std::size_t solve_each(const CellGrid<Domain>& grid, Span<const Index> slots, Scratch& scratch,
                         Failed failed, Enter enter) {
    std::size_t count = 0;
    const auto solved = [&](Index slot, const Row& stencil) {
      accept(grid, slot, stencil);
      ++count;
    };
    // Searching a few ahead lets the stores of one search land before they are read.
    for (std::size_t at = 0; at < slots.size(); at += scratch.found.size()) {
      const auto group = slots.subspan(at, std::min(scratch.found.size(), slots.size() - at));
      for (std::size_t k = 0; k < group.size(); ++k)
        grid.find_around(group[k], rules_.ring, scratch.found[k]);
      for (std::size_t k = 0; k < group.size(); ++k) {
        enter(group[k], scratch.found[k]);
        if (scratch.batch.full()) scratch.batch.solve(rules_.least_error, solved, failed);
      }
    }
    scratch.batch.solve(rules_.least_error, solved, failed);
    return count;
  }

  template <class Grid>
  requires std::same_as<Grid, CellGrid<Domain>> || std::same_as<Grid, ExtendedGrid<Domain>>
  void accept(const Grid& grid, Index slot, const Row& stencil) {
    stencils_[slot] = stencil;
    if (!rules_.keep_supports) return;
    SupportIn<Order, Domain>& support = supports_[grid.particle(slot)];
    support.fourth_moment = stencil.fourth_moment;
    support.widening = 1;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < Row::size; ++k) {
      support.neighbours[k] = grid.particle(stencil.targets[k]);
      if (stencil.targets[k] == slot) support.fourth_moment = 0;
    }
  }

  StencilRules rules_;

  Buffer<Row> stencils_;                       // By slot.
  Buffer<SupportIn<Order, Domain>> supports_;  // By particle.
  PerTask<Outcome> outcomes_;
  Buffer<Index> waiting_, unsorted_;
  StencilCounts counts_;
  PerThread<Scratch> scratch_;
};

}  // namespace vortlet::detail
