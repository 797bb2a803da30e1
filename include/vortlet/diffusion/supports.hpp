#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/diffusion/stencil_table.hpp"
#include "vortlet/search/cell_grid.hpp"
#include "vortlet/stencil/lu.hpp"
#include "vortlet/stencil/moments.hpp"

namespace vortlet::detail {

/// The neighbours that a particle's stencil last used, as particle indices.
template <int Order>
struct Support {
  std::array<Index, Moments<Order>::rows> neighbours{};
  float fourth_moment = 0;  ///< That of the stencil when it was chosen; 0 if there is none.
  float widening = 1;       ///< How many times the outer radius its neighbours may be away.
};

/// Solves for new weights on old supports, a particle in each SIMD lane. Every result is checked
/// against the present positions, so a stale or even a wrong support costs time, never accuracy.
template <int Order, DomainPolicy Domain>
class Reweigher {
 public:
  /// A support is chosen afresh once its error has grown by this factor.
  static constexpr double tolerated_growth = Order == 1 ? 1.2 : 1.03;

  /// Fills in the stencils of `slots`, and appends to `failed` those that need a new support.
  static void run(const CellGrid<Domain>& grid, Ring ring, std::span<const Support<Order>> supports,
                  std::span<const Index> slots, std::span<Stencil<Order>> stencils,
                  std::vector<Index>& failed) {
    const auto last = static_cast<Index>(grid.size() - 1);
    for (const Index slot : slots) {
      const Support<Order>& support = supports[grid.particle(slot)];
      VORTLET_UNROLL
      for (std::size_t k = 0; k < rows; ++k) {
        stencils[slot].targets[k] = grid.slot(std::min(support.neighbours[k], last));
      }
    }
    for (std::size_t at = 0; at < slots.size(); at += lanes) {
      const std::size_t count = std::min(lanes, slots.size() - at);
      std::array<Index, lanes> pack;
      for (std::size_t i = 0; i < lanes; ++i) pack[i] = slots[at + std::min(i, count - 1)];
      for (unsigned bad = ~solve(grid, ring, supports, pack, stencils) & first_lanes(count);
           bad != 0; bad &= bad - 1) {
        failed.push_back(pack[static_cast<std::size_t>(std::countr_zero(bad))]);
      }
    }
  }

 private:
  using V = Pack<double>;
  using Equations = Moments<Order>;
  static constexpr std::size_t lanes = width_of<V>;
  static constexpr std::size_t rows = Equations::rows;

  /// Returns a bit for each lane whose stencil is valid.
  static unsigned solve(const CellGrid<Domain>& grid, Ring ring,
                        std::span<const Support<Order>> supports,
                        const std::array<Index, lanes>& slots, std::span<Stencil<Order>> stencils) {
    const auto [x, y] = grid.positions([&](std::size_t i) { return slots[i]; });
    std::array<V, rows> dx, dy;
    std::array<std::array<V, rows>, rows> columns;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      const auto target =
          grid.positions([&](std::size_t i) { return stencils[slots[i]].targets[k]; });
      dx[k] = target[0] - x;
      dy[k] = target[1] - y;
      grid.to_offset(dx[k], dy[k]);
      columns[k] = Equations::column(dx[k], dy[k]);
    }
    std::array<V, rows> residual = Equations::template rhs<V>();
    std::array<V, rows> weights = solve_square(columns, residual);

    V nearest = splat<V>(unbounded);
    V farthest{};
    V fourth_moment{};
    VORTLET_UNROLL
    for (std::size_t k = 0; k < rows; ++k) {
      // A negative weight then shows in the residual, unless it was only rounding.
      weights[k] = max(weights[k], V{});
      const V squared = dx[k] * dx[k] + dy[k] * dy[k];
      nearest = min(nearest, squared);
      farthest = max(farthest, squared);
      fourth_moment += weights[k] * squared * squared;
      const auto column = Equations::column(dx[k], dy[k], weights[k]);
      VORTLET_UNROLL
      for (std::size_t row = 0; row < rows; ++row) residual[row] -= column[row];
    }
    V error{};
    for (const V& left : residual) error += abs(left);
    const V chosen_at =
        generate<V>([&](std::size_t i) { return supports[grid.particle(slots[i])].fourth_moment; });
    const V wider =
        generate<V>([&](std::size_t i) { return supports[grid.particle(slots[i])].widening; });

    VORTLET_UNROLL
    for (std::size_t i = 0; i < lanes; ++i) {
      Stencil<Order>& stencil = stencils[slots[i]];
      VORTLET_UNROLL
      for (std::size_t k = 0; k < rows; ++k) stencil.weights[k] = lane(weights[k], i);
      stencil.fourth_moment = static_cast<float>(lane(fourth_moment, i));
    }
    return bits_below(error, splat<V>(1e-12)) &
           bits_below(splat<V>(ring.squared_floor()), nearest) &
           bits_below(farthest, wider * wider * ring.squared_ceiling()) &
           bits_below(fourth_moment, tolerated_growth * chosen_at);
  }
};

/// Follows particles to new indices, which keep their order. no_index marks one that is gone.
template <int Order>
void relabel(std::vector<Support<Order>>& supports, std::span<const Index> new_index) {
  std::size_t size = 0;
  for (std::size_t i = 0; i < std::min(supports.size(), new_index.size()); ++i) {
    if (new_index[i] == no_index) continue;
    Support<Order> support = supports[i];
    for (Index& neighbour : support.neighbours) {
      neighbour = neighbour < new_index.size() ? new_index[neighbour] : no_index;
      if (neighbour == no_index) support.fourth_moment = 0;
    }
    supports[size++] = support;
  }
  supports.resize(size);
}

}  // namespace vortlet::detail
