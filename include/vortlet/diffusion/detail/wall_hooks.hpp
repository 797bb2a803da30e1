#pragma once

// The hooks through which walls enter the Laplacian and removal. Without walls they compile to
// nothing. walls/detail/stencils/wall_stencils.hpp specialises them.

#include <concepts>
#include <cstdint>
#include <optional>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/diffusion/detail/building/stencil_builder.hpp"
#include "vortlet/search/detail/coloured_squares.hpp"

namespace vortlet::detail {

template <WallsPolicy Walls, int Order, DomainPolicy Domain>
class WallStencils {
  static_assert(std::same_as<Walls, NoWalls>, "walls do not work in a periodic box: use the Plane");

 public:
  /// The scratch space of one thread, for insert_for.
  using Worker = Insertion<Order, Domain>;

  explicit WallStencils(const StencilRules& /*rules*/) {}

  void solve_without_insertion(const Geometry& /*geometry*/, const CellGrid<Domain>& grid,
                               Span<const std::uint8_t> diffused,
                               StencilBuilder<Order, Domain>& builder) {
    builder.solve_without_insertion(grid, diffused);
  }

  /// The frame in which insertion orders its work, if the walls have one.
  [[nodiscard]] std::optional<ColouredSquares::Frame> frame(const Geometry& /*geometry*/) const {
    return std::nullopt;
  }

  void insert_for(const Geometry& /*geometry*/, ExtendedGrid<Domain>& grid, Index particle,
                  StencilBuilder<Order, Domain>& builder, Worker& worker,
                  StencilCounts& counts) const {
    builder.insert_for(grid, particle, worker, counts);
  }

  /// The last word on the stencils.
  void finish(const Geometry& /*geometry*/, const CellGrid<Domain>& /*grid*/,
              StencilBuilder<Order, Domain>& /*builder*/) const {}

  void list_moments(const CellGrid<Domain>& /*grid*/,
                    Span<const StencilIn<Order, Domain>> /*stencils*/,
                    Span<const double> /*amounts*/, Buffer<WallStencilMoments>& /*moments*/) const {
  }
};

template <WallsPolicy Walls>
struct WallVisibility {
  static bool is_wall_particle(const Geometry& /*geometry*/, const auto& /*position*/) {
    return false;
  }

  /// Drops the neighbours that a wall hides from a particle.
  template <DomainPolicy Domain>
  static void drop_hidden(const Geometry& /*geometry*/, const CellGrid<Domain>& /*grid*/,
                          Index /*slot*/, NeighboursIn<Domain>& /*found*/) {}
};

}  // namespace vortlet::detail
