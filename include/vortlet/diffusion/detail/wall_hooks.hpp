#pragma once

// The hooks through which walls enter the Laplacian and removal. Without walls they compile to
// nothing; walls/ specialises them.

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
  WallStencils(const Settings& /*settings*/, const StencilRules& /*rules*/) {}

  void solve_without_insertion(const CellGrid<Domain>& grid, Span<const std::uint8_t> diffused,
                               StencilBuilder<Order, Domain>& builder) {
    builder.solve_without_insertion(grid, diffused);
  }

  void relocate(const Settings& /*settings*/) {}

  Span<const WallStencilMoments> moments(const CellGrid<Domain>& /*grid*/,
                                         Span<const Stencil<Order>> /*stencils*/,
                                         Span<const double> /*amounts*/) {
    return {};
  }

  [[nodiscard]] std::optional<ColouredSquares::Frame> frame() const { return std::nullopt; }

  /// What one thread climbs with.
  using Worker = Insertion<Order, Domain>;

  void insert_for(ExtendedGrid<Domain>& grid, Index particle,
                  StencilBuilder<Order, Domain>& builder, Worker& worker,
                  StencilCounts& counts) const {
    builder.insert_for(grid, particle, worker, counts);
  }
};

template <WallsPolicy Walls>
class WallVisibility {
 public:
  explicit WallVisibility(const Settings& /*settings*/) {}
  void relocate(const Settings& /*settings*/) {}

  /// Whether a particle there must stay.
  [[nodiscard]] bool is_wall_particle(Point<> /*position*/) const { return false; }

  /// Drops the neighbours that are hidden.
  template <DomainPolicy Domain>
  void drop_hidden(const CellGrid<Domain>& /*grid*/, Index /*slot*/, Neighbours& /*found*/) const {}
};

}  // namespace vortlet::detail
