#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <random>
#include <span>
#include <vector>

#include "support/suite.hpp"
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

}  // namespace

void add_simplex_benchmarks() {
  const Sizes size{10'000};
  add("simplex/scalar_m5", simplex<1, double>, size);
  add("simplex/lanes_m5", simplex<1, Pack<double>>, size);
  add("simplex/lanes_m5_float", simplex<1, Pack<float>>, size);
  add("simplex/scalar_m9", simplex<2, double>, size);
  add("simplex/lanes_m9", simplex<2, Pack<double>>, size);
}

}  // namespace suite
