#include "vortlet/diffusion/removal.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "support/stencils.hpp"
#include "vortlet/particles/invariants.hpp"

namespace vortlet::test {
namespace {

double moment_of(const Cloud<>& cloud, int a, int b) {
  double total = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i)
    total += cloud.gamma()[i] * std::pow(cloud.x()[i], a) * std::pow(cloud.y()[i], b);
  return total / 1000;
}

}  // namespace

TEMPLATE_TEST_CASE("removal keeps every moment up to degree n + 1", "", StencilsOf<1>,
                   StencilsOf<2>, CorrectedStencils<2>) {
  const double least_gamma = GENERATE(0.1, -1.0);
  const Cloud<> before = random_cloud(1000, 2, 1, least_gamma);
  Cloud<> after = before;
  Removal<double, TestType> removal({.spacing = 0.1});
  const std::size_t removed = removal.apply(after);
  CHECK(removed > (least_gamma > 0 ? 250 : 50));
  REQUIRE(after.size() == before.size() - removed);
  for (int a = 0; a <= TestType::order + 1; ++a) {
    for (int b = 0; a + b <= TestType::order + 1; ++b)
      CHECK_THAT(moment_of(after, a, b), WithinAbs(moment_of(before, a, b), 2e-15));
  }
  std::size_t next = 0;
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (!removal.new_index(i)) continue;
    REQUIRE(removal.new_index(i) == next);
    REQUIRE(after.position(next) == before.position(i));
    if (!TestType::corrected) REQUIRE(after.gamma()[next] * before.gamma()[i] >= 0);
    ++next;
  }
  if (!TestType::corrected) CHECK(strength_of(after) <= strength_of(before) * (1 + 1e-14));
}

TEST_CASE("removal can be carried out on one's own arrays") {
  const Cloud<> before = random_cloud(500, 2, 2);
  Cloud<> expected = before;
  Removal<>({.spacing = 0.1}).apply(expected);

  Removal<> removal({.spacing = 0.1});
  removal.plan(before);
  std::vector<double> gamma(before.gamma().begin(), before.gamma().end());
  std::vector<Point<>> positions = points_of(before);
  removal.redistribute(gamma);
  removal.compact(gamma);
  removal.compact(positions);
  REQUIRE(positions == points_of(expected));
  for (std::size_t i = 0; i < gamma.size(); ++i)
    REQUIRE_THAT(gamma[i], WithinAbs(expected.gamma()[i], 1e-14));
  CHECK_THROWS_MATCHES(removal.compact(gamma), ParameterError, MessageContains("must have 500"));
}

TEST_CASE("removal loses nothing of a field where there is no circulation") {
  const Cloud<> cloud =
      joined(transformed(random_cloud(300, 1, 3), {1, 1}, {}, 0), random_cloud(300, 1, 4));
  const Cloud<> beyond = joined(cloud, transformed(random_cloud(50, 0.3, 5), {1, 1}, {9, 9}, 0));
  std::vector<double> dye(beyond.size(), 1);
  Removal<> removal({.spacing = 0.1});
  removal.plan(beyond);
  CHECK_THROWS_MATCHES(removal.redistribute(dye), ParameterError,
                       MessageContains("pass the field to plan"));
  CHECK(removal.plan(beyond, dye) > 100);
  removal.redistribute(dye);
  removal.compact(dye);
  CHECK_THAT(std::accumulate(dye.begin(), dye.end(), 0.0), WithinRel(650, 1e-13));
}

TEST_CASE("coincident particles merge into one, also across the seam") {
  Cloud<> cloud = lattice_cloud(10, 0);
  Removal<>({.spacing = 1}).apply(cloud);
  CHECK(cloud == cloud_of({{0, 0, 100}}));

  Cloud<> pair = cloud_of({{-5, 1, 1}, {5, 1, 2}});
  Removal<double, StencilsOf<1, Periodic>>({.spacing = 1, .period = {{10, 10}}}).apply(pair);
  CHECK(pair == cloud_of({{5, 1, 3}}));
}

TEST_CASE("negligible particles beyond the rim go, within the budget") {
  const double h = 0.05;
  Cloud<> before = lattice_cloud(60, h);
  for (std::size_t i = 0; i < before.size(); ++i)
    before.gamma()[i] = std::exp(-std::pow(distance({}, before.position(i)) / 0.2, 2));
  Cloud<> after = before;
  Removal<> removal({.spacing = h});
  CHECK(removal.apply(after) > before.size() / 3);

  double moved = 0;
  for (std::size_t i = 0; i < before.size(); ++i)
    moved += removal.new_index(i) ? 0 : before.gamma()[i];
  CHECK(moved <= h * h * h / 100 * strength_of(before));
  CHECK_THAT(invariants(after).circulation, WithinRel(invariants(before).circulation, 1e-15));
}

}  // namespace vortlet::test
