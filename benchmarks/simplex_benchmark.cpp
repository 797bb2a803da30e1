#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <random>
#include <span>
#include <vector>

#include "support/suite.hpp"
#include "vortlet/diffusion/detail/building/small_tableau.hpp"
#include "vortlet/diffusion/detail/building/stencil_batch.hpp"
#include "vortlet/search/neighbour_search.hpp"
#include "vortlet/stencil/detail/lane_simplex.hpp"
#include "vortlet/stencil/detail/moments.hpp"

namespace suite {
namespace {

using namespace vortlet::detail;

/// Phase I on random small neighbourhoods: one neighbour in each segment for each order.
template <int Order, Lanes V>
void simplex(benchmark::State& state, std::size_t size) {
  using Equations = Moments<Order>;
  using Column = std::array<V, Equations::rows>;
  constexpr std::size_t width = 8 * std::size_t{Order};
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  std::vector<Column> columns(size / width_of<V> * width);
  for (std::size_t k = 0; k < columns.size(); ++k) {
    std::array<vortlet::Point<>, width_of<V>> offsets;
    for (vortlet::Point<>& offset : offsets) {
      const double angle = (static_cast<double>(k % 8) + uniform(random)) * std::numbers::pi / 4;
      const double radius =
          0.5 + 1.5 * (static_cast<double>(k % width >= 8) + uniform(random)) / Order;
      offset = {radius * std::cos(angle), radius * std::sin(angle)};
    }
    columns[k] = Equations::column(generate<V>([&](std::size_t i) { return offsets[i].x; }),
                                   generate<V>([&](std::size_t i) { return offsets[i].y; }));
  }
  std::size_t solved = 0;
  measure(state, size, [&] {
    solved = 0;
    for (std::size_t at = 0; at < columns.size(); at += width) {
      const LaneSimplex<Equations::rows, V> result({&columns[at], width},
                                                   Equations::template rhs<V>());
      solved += static_cast<std::size_t>(std::popcount(result.solved()));
    }
  });
  // A lane counts as solved only once its residual is checked.
  check(solved > size * 9 / 10, "the number of solved problems");
}

/// A disordered cloud at a spacing of 1, and the slots that are well inside it.
struct Problems {
  CellGrid<vortlet::Plane> grid = grid_for<vortlet::Plane>(1, {}, paper_ring);
  Buffer<Index> slots;

  explicit Problems(std::size_t size) {
    const auto side = static_cast<int>(std::sqrt(size));
    std::mt19937 random(1);
    std::uniform_real_distribution<double> jitter(-0.25, 0.25);
    std::vector<vortlet::Point<>> points;
    for (int row = -2; row < side + 2; ++row) {
      for (int column = -2; column < side + 2; ++column)
        points.push_back({column + jitter(random), row + jitter(random)});
    }
    grid.build(points.size(), [&](std::size_t i) { return points[i]; });
    for (Index slot = 0; slot < grid.size(); ++slot) {
      const auto [x, y] = grid.position(slot);
      if (std::min(x, y) > -0.5 && std::max(x, y) < side - 0.5) slots.push_back(slot);
    }
  }
};

/// First-order stencils of least error on small neighbourhoods, with their search: by the small
/// tableau, or by the general method with a problem in each lane.
template <bool Tableau>
void small_stencils(benchmark::State& state, std::size_t size) {
  Problems problems(size);
  Buffer<Stencil<1>> stencils(problems.grid.size());
  Neighbours found;
  StencilBatch<1> batch;
  std::size_t solved = 0;
  measure(state, size, [&] {
    if constexpr (Tableau) {
      solved = with_simd([&](auto simd) {
        return solve_small(simd, problems.grid, paper_ring, false, problems.slots, stencils,
                           found.runs);
      });
      return;
    }
    solved = 0;
    const auto keep = [&](Index slot, const Stencil<1>& stencil) {
      stencils[slot] = stencil;
      ++solved;
    };
    for (const Index slot : problems.slots) {
      problems.grid.find_around(slot, paper_ring, found);
      batch.add(slot, found, SmallNeighbourhood<1>(found));
      if (batch.full() || slot == problems.slots.back()) batch.solve(true, keep, [](Index) {});
    }
  });
  check(solved > size * 9 / 10, "the number of solved problems");
}

/// Stencils of least error one at a time, as insertion needs them: by the single tableau, or by the
/// general method in one lane.
template <int Order, bool Tableau>
void single_stencils(benchmark::State& state, std::size_t size) {
  const Problems problems(size);
  Neighbours found;
  StencilBatch<Order> batch;
  std::size_t solved = 0;
  measure(state, size, [&] {
    solved = 0;
    for (const Index slot : problems.slots) {
      problems.grid.find_around(slot, {0.5, Order == 1 ? 2 : 2.4}, found);
      if constexpr (Tableau) {
        solved += batch.solve_one(slot, found, true, false).has_value();
      } else {
        batch.add(slot, found);
        batch.solve(
            true, [&](Index, const Stencil<Order>&) { ++solved; }, [](Index) {});
      }
    }
  });
  check(solved > size * 9 / 10, "the number of solved problems");
}

}  // namespace

void add_simplex_benchmarks() {
  const Sizes size{10'000};
  add("simplex/scalar_m5", simplex<1, double>, size);
  add("simplex/lanes_m5", simplex<1, Pack<double>>, size);
  add("simplex/lanes_m5_float", simplex<1, Pack<float>>, size);
  add("simplex/scalar_m9", simplex<2, double>, size);
  add("simplex/lanes_m9", simplex<2, Pack<double>>, size);
  add("simplex/small_tableau", small_stencils<true>, size);
  add("simplex/small_general", small_stencils<false>, size);
  add("simplex/single_tableau_m5", single_stencils<1, true>, size);
  add("simplex/single_general_m5", single_stencils<1, false>, size);
  add("simplex/single_tableau_m9", single_stencils<2, true>, size);
  add("simplex/single_general_m9", single_stencils<2, false>, size);
}

}  // namespace suite
