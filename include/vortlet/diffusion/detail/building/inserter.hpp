#pragma once

// Runs the insertion of insertion.hpp on all threads, for the particles that still lack a stencil.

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
  void run(const Geometry& geometry, CellGrid<Domain>& grid, Span<const Index> particles,
           StencilBuilder<Order, Domain>& builder, const OwnWalls& walls, std::size_t most) {
    const auto finish = [&](ExtendedGrid<Domain>& own, Index particle, Worker& worker,
                            StencilCounts& counts) {
      walls.insert_for(geometry, own, particle, builder, worker, counts);
    };
    if constexpr (dimension_of<Domain> == 3) {
      const auto fill = [&](ExtendedGrid<Domain>& own, Index particle, Worker& worker,
                            StencilCounts&) { worker.fill_holes(own, grid.slot(particle)); };
      in_rounds(grid, particles, builder, std::nullopt, most, fill);
      builder.solve_waiting(grid);
      particles = builder.waiting();
    }
    in_rounds(grid, particles, builder, walls.frame(geometry), most, finish);
  }

 private:
  using Worker = typename OwnWalls::Worker;

  template <Callable<ExtendedGrid<Domain>&, Index, Worker&, StencilCounts&> Work>
  void in_rounds(CellGrid<Domain>& grid, Span<const Index> particles,
                 StencilBuilder<Order, Domain>& builder,
                 const std::optional<ColouredSquares::Frame>& frame, std::size_t most, Work work) {
    // The work for one particle reads within 1.6 R of it, and inserts within R.
    squares_.plan(grid, particles, 3 * builder.rules().ring.outer, frame);
    for (std::size_t round = 0; round < squares_.rounds() && grid.size() <= most; ++round) {
      additions_.make_room(squares_.size(round));
      workers_.run(squares_.size(round), [&](std::size_t square, std::optional<Worker>& worker) {
        if (!worker) worker.emplace(builder.rules());
        Additions& additions = additions_[square];
        additions.added.clear();
        additions.counts = {};
        ExtendedGrid<Domain> own(grid, additions.added);
        for (const Index particle : squares_.members(round, square))
          work(own, particle, *worker, additions.counts);
      });
      const std::size_t first = grid.size();
      for (std::size_t square = 0; square < squares_.size(round); ++square) {
        const auto shift = static_cast<Index>(grid.size() - first);
        for (const Index particle : squares_.members(round, square))
          builder.follow_added(particle, grid.slot(particle), first, shift);
        for (const PointIn<Domain> p : additions_[square].added) grid.add(p);
        builder.counts() += additions_[square].counts;
      }
    }
  }

  struct Additions {
    Additions() { added.reserve(32); }
    Buffer<PointIn<Domain>> added;
    StencilCounts counts;
  };

  ColouredSquares squares_;
  PerTask<Additions> additions_;
  PerThread<std::optional<Worker>> workers_;
};

}  // namespace vortlet::detail
