#pragma once

// Gives stencils to the particles that need new neighbours, district by district on all threads.

#include <cstddef>
#include <optional>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/diffusion/detail/wall_hooks.hpp"
#include "vortlet/search/detail/coloured_squares.hpp"

namespace vortlet::detail {

template <int Order, DomainPolicy Domain, WallsPolicy Walls>
class Inserter {
  using OwnWalls = WallStencils<Walls, Order, Domain>;

 public:
  /// It gives up once the grid has more than `most` particles.
  void run(CellGrid<Domain>& grid, Span<const Index> particles,
           StencilBuilder<Order, Domain>& builder, const OwnWalls& walls, std::size_t most) {
    // A climb looks 1.6 R far, and inserts within R.
    districts_.plan(grid, particles, 3 * builder.rules().ring.outer, walls.frame());
    for (std::size_t round = 0; round < districts_.rounds() && grid.size() <= most; ++round) {
      drafts_.make_room(districts_.size(round));
      climbers_.run(districts_.size(round),
                    [&](std::size_t district, std::optional<typename OwnWalls::Climber>& climber) {
                      if (!climber) climber.emplace(builder.rules());
                      Draft& draft = drafts_[district];
                      draft.added.clear();
                      draft.counts = {};
                      DraftGrid<Domain> own(grid, draft.added);
                      for (const Index particle : districts_.members(round, district))
                        walls.climb(own, particle, builder, *climber, draft.counts);
                    });
      const std::size_t first = grid.size();
      for (std::size_t district = 0; district < districts_.size(round); ++district) {
        const auto shift = static_cast<Index>(grid.size() - first);
        for (const Index particle : districts_.members(round, district))
          builder.adopt_draft(particle, grid.slot(particle), first, shift);
        for (const Point<> p : drafts_[district].added) grid.add(p);
        builder.counts() += drafts_[district].counts;
      }
    }
  }

 private:
  struct Draft {
    Draft() { added.reserve(32); }
    Buffer<Point<>> added;
    StencilCounts counts;
  };

  Districts districts_;
  PerTask<Draft> drafts_;
  PerThread<std::optional<typename OwnWalls::Climber>> climbers_;
};

}  // namespace vortlet::detail
