#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <vector>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/graded.hpp"
#include "vortlet/search/detail/lone_particles.hpp"
#include "vortlet/search/neighbour_search.hpp"

namespace vortlet::test {
namespace {

/// With unit spacing.
template <DomainPolicy Domain = Plane>
void check_against_brute_force(const Cloud<>& cloud, Period period = {}, double inner = 0.5,
                               double outer = 2) {
  const NeighbourSearch<Domain> search(
      cloud, {.spacing = 1, .period = period, .inner_radius = inner, .outer_radius = outer});
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    std::vector<std::size_t> expected;
    for (std::size_t j = 0; j < cloud.size(); ++j) {
      const double d = distance(cloud.position(i), cloud.position(j), period.value_or(Point<>{}));
      if (d >= inner * (1 - 1e-7) && d <= outer * (1 + 1e-7)) expected.push_back(j);
    }
    REQUIRE(search.complete(i) == expected);
  }
}

/// Checks the lone particles against a count of all pairs, and returns how many there are.
template <DomainPolicy Domain = Plane>
std::size_t checked_lone_count(const Cloud<>& cloud, double spacing = 1, Period period = {},
                               const detail::SharedGrading& grading = {}) {
  auto grid = detail::grid_for<Domain>(spacing, period, {0.5, 2});
  grid.build(cloud.size(), detail::positions_of(cloud), grading);
  detail::LoneParticles lone;
  lone.find(grid, cloud.size());
  std::vector<std::size_t> found(lone.particles().begin(), lone.particles().end()), expected;
  std::ranges::sort(found);
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const double reach = 4 * spacing * detail::ratio_at(grading, cloud.position(i));
    int others = 0;
    for (std::size_t j = 0; j < cloud.size(); ++j)
      others += j != i &&
                distance(cloud.position(i), cloud.position(j), period.value_or(Point<>{})) < reach;
    if (others < 5) expected.push_back(i);
  }
  CHECK(found == expected);
  return found.size();
}

}  // namespace

TEST_CASE("complete neighbourhoods agree with brute force") {
  const Cloud<> random = random_cloud(600, 24, 1);
  SECTION("random") { check_against_brute_force(random); }
  SECTION("another ring") { check_against_brute_force(random, {}, 1.3, 4.5); }
  SECTION("lattices, with neighbours on both borders") {
    check_against_brute_force(lattice_cloud(20, 0.5));
    check_against_brute_force(hexagonal_cloud(20, 1));
  }
  SECTION("dense, with coincident particles") {
    check_against_brute_force(joined(random_cloud(500, 3, 2), lattice_cloud(10, 0)));
  }
  SECTION("far apart") {
    check_against_brute_force(joined(random, transformed(random, {1, 1}, {1e9, -3e8})));
  }
  SECTION("sparse") { check_against_brute_force(joined(random_cloud(600, 1e5, 3), random)); }
  SECTION("on long lines") {
    const Cloud<> line = transformed(random, {30, 0});
    check_against_brute_force(joined(line, transformed(line, {1, 1}, {0, 1e7})));
    check_against_brute_force(transformed(random, {0, 30}));
  }
  SECTION("one particle") { check_against_brute_force(cloud_of({{1, 1, 1}})); }
}

TEST_CASE("neighbourhoods reach across the seam of any rectangle") {
  for (const Point<> period : {Point<>{8, 8}, {8.7, 31}, {25, 9.1}}) {
    check_against_brute_force<Periodic>(random_cloud(400, 70, 4), period);
  }
  check_against_brute_force<Periodic>(lattice_cloud(9, 1), Point<>{9, 9});
  check_against_brute_force<Periodic>(transformed(random_cloud(400, 20, 5), {1, 1}, {5e5, 5e5}),
                                      Point<>{1e6, 1e6});
}

TEST_CASE("the small neighbourhood has the closest particle of each segment") {
  const Cloud<> cloud = random_cloud(800, 20, 6);
  const NeighbourSearch search(cloud, {.spacing = 1});
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    std::map<long, double> closest;
    for (const std::size_t j : search.complete(i)) {
      const Point<> d = separation(cloud.position(i), cloud.position(j));
      const long segment = (std::lround(std::atan2(d.y, d.x) / (pi / 4) + 1e-5 / (pi / 4)) + 8) % 8;
      const double r = std::hypot(d.x, d.y);
      closest[segment] = closest.contains(segment) ? std::min(closest[segment], r) : r;
    }
    const std::vector<std::size_t> small = search.small(i);
    REQUIRE(small.size() == closest.size());
    auto chosen = small.begin();
    for (const auto& entry : closest) {
      REQUIRE_THAT(distance(cloud.position(i), cloud.position(*chosen++)),
                   WithinAbs(entry.second, 3e-5));
    }
  }
}

TEST_CASE("lone particles are those that brute force finds, whatever the order of the cells") {
  for (const double side : {50.0, 80.0}) {
    CHECK(checked_lone_count(random_cloud(600, side, 7)) > 0);
    CHECK(checked_lone_count<Periodic>(random_cloud(600, side, 8), 1, Point<>{side, side}) > 0);
  }
  CHECK(checked_lone_count(joined(random_cloud(300, 1e5, 9), lattice_cloud(9, 1))) == 300);
  // Each row of cells has a few particles on either side of the hole.
  Cloud<> hoop;
  for (int k = 0; k < 200; ++k)
    hoop.add({20 * std::cos(pi * k / 100), 20 * std::sin(pi * k / 100)}, 1);
  CHECK(checked_lone_count(hoop) == 0);
  CHECK(checked_lone_count(
            joined(widening_cloud(), cloud_of({{99, 0, 1}})), finest_spacing, {},
            std::make_shared<detail::GivenGrading>(finest_spacing, widening_spacing)) == 1);
}

TEST_CASE("the number of buckets follows N and not the bounding box") {
  for (const double side : {1.0, 1e3, 1e9, 1e15}) {
    CHECK(detail::Buckets<Plane>({{0, 0}, {side, side}}, 2, 1000).size() <= 4 * 1000 + 4096);
  }
}

TEST_CASE("search refuses bad input") {
  const Cloud<> cloud = lattice_cloud(2, 1);
  CHECK_THROWS_MATCHES(NeighbourSearch(cloud, {}), ParameterError, MessageContains("spacing is 0"));
  CHECK_THROWS_MATCHES(NeighbourSearch(cloud, {.spacing = 1}).small(4), ParameterError,
                       MessageContains("less than 4"));
}

}  // namespace vortlet::test
