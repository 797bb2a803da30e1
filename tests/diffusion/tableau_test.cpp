// The two tableaux that solve the usual stencils, against the general simplex method.

#include <cmath>
#include <vector>

#include "support/stencils.hpp"
#include "support/threads.hpp"
#include "vortlet/diffusion/removal.hpp"
#include "vortlet/search/neighbour_search.hpp"
#include "vortlet/stencil/simplex.hpp"

namespace vortlet::test {
namespace {

/// The least Σ f |r|⁴ on these offsets, or 0 if they hold no stencil.
template <int Order>
double least_fourth_moment(const std::vector<Point<>>& offsets) {
  using Equations = detail::Moments<Order>;
  std::vector<std::array<double, Equations::rows>> columns;
  std::vector<double> costs;
  for (const Point<> d : offsets) {
    columns.push_back(Equations::column(d.x, d.y));
    costs.push_back(std::pow(d.x * d.x + d.y * d.y, 2));
  }
  const auto solution =
      solve_simplex<double, Equations::rows>(columns, Equations::template rhs<double>(), costs);
  double total = 0;
  for (std::size_t k = 0; solution.status == SimplexStatus::solved && k < Equations::rows; ++k)
    total += solution.columns[k] < 0
                 ? 0
                 : solution.values[k] * costs[static_cast<std::size_t>(solution.columns[k])];
  return total;
}

}  // namespace

TEST_CASE("the small tableau finds the best stencil on the closest neighbours") {
  const Cloud<> cloud = GENERATE(random_cloud(1500, 30, 1), lattice_cloud(35, 1, 0.3, 0.3),
                                 lattice_cloud(35, 0.9), hexagonal_cloud(35, 1.3));
  auto grid = detail::grid_for<Plane>(1, {}, detail::paper_ring);
  grid.build(cloud.size(), detail::positions_of(cloud));
  std::vector<detail::Index> slots;
  for (std::size_t i = 0; i < cloud.size(); ++i) slots.push_back(grid.slot(i));
  std::vector<detail::Stencil<1>> stencils(cloud.size());
  detail::Buffer<detail::BucketRun> runs;
  const std::size_t solved = detail::with_simd([&](auto simd) {
    return solve_small(simd, grid, detail::paper_ring, false, slots, stencils, runs);
  });

  const NeighbourSearch<> search(cloud, {.spacing = 1});
  std::size_t feasible = 0;
  for (std::size_t k = 0; k < slots.size(); ++k) {
    const std::size_t i = grid.particle(slots[k]);
    std::vector<Point<>> offsets;
    for (const std::size_t j : search.small(i))
      offsets.push_back(separation(cloud.position(i), cloud.position(j)));
    const double best = least_fourth_moment<1>(offsets);
    feasible += best > 0;
    if (k < solved) REQUIRE_THAT(stencils[slots[k]].fourth_moment, WithinRel(best, 2e-4));
  }
  CHECK(20 * solved > 19 * feasible);
}

TEMPLATE_TEST_CASE_SIG("the lone tableau is mostly sure, and then right", "", ((int Order), Order),
                       1, 2) {
  std::array<std::size_t, 3> verdicts{};
  for (unsigned seed = 0; seed < 600; ++seed) {
    detail::Neighbours found;
    std::vector<Point<>> offsets;
    for (const Point<> d : points_of(random_cloud(5 * Order + seed % 25, 3.4, seed))) {
      if (distance(d, {}) < 0.5) continue;
      found.add(d, static_cast<detail::Index>(offsets.size()));
      offsets.push_back(d);
    }
    detail::Stencil<Order> stencil{};
    const detail::Verdict verdict =
        detail::with_simd([&](auto simd) { return solve_single(simd, 99, found, stencil); });
    ++verdicts[static_cast<std::size_t>(verdict)];
    const double best = least_fourth_moment<Order>(offsets);
    if (verdict == detail::Verdict::solved)
      REQUIRE_THAT(stencil.fourth_moment, WithinRel(best, 2e-4));
    if (verdict == detail::Verdict::infeasible) REQUIRE(best == 0);
  }
  CHECK(verdicts[0] > 100);
  CHECK(verdicts[1] > 50);
  CHECK(verdicts[2] < 30);
}

TEMPLATE_TEST_CASE("insertion and removal keep their distances and their bits on any threads", "",
                   Plane, Periodic) {
  const Point<> period = std::same_as<TestType, Periodic> ? Point<>{50, 50} : Point<>{};
  Parameters parameters = unreduced(1);
  if (period.x > 0) parameters.period = period;
  const Cloud<> given = random_cloud(2500, 50, 3);
  const auto run = [&] {
    Cloud<> cloud = given;
    Laplacian<double, StencilsOf<2, TestType>> laplacian(parameters);
    CHECK(laplacian.update(cloud).inserted > 300);
    CHECK(survey(laplacian, cloud, 1, period).worst_moment < 1e-10);
    CHECK(least_distance(cloud, given.size(), period) > 0.499999);
    CHECK(Removal<double, StencilsOf<2, TestType>>(parameters).apply(cloud) > 300);
    return cloud;
  };
  const Cloud<> serial = on_threads(1, run);
  CHECK(on_threads(5, run) == serial);
}

}  // namespace vortlet::test
