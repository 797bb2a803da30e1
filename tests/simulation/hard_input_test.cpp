// Awkward input that must give the right answer.

#include <cmath>
#include <future>

#include "support/catch.hpp"
#include "support/schemes.hpp"
#include "support/threads.hpp"
#include "support/velocities.hpp"

namespace vortlet::test {
namespace {

const Parameters usual{.spacing = 0.05, .viscosity = 0.01};

Cloud<> unequal_pair() {
  return joined(gaussian_vortex(0.05, 0.12, 1, {0.45, 0}),
                gaussian_vortex(0.05, 0.1, 0.5, {-0.4, 0.1}));
}

double spread_error(const Cloud<>& before, const Cloud<>& after, double viscosity, double time) {
  const double growth = invariants(after).angular_momentum - invariants(before).angular_momentum;
  return std::abs(growth / (4 * viscosity * invariants(before).circulation * time) - 1);
}

}  // namespace

TEMPLATE_TEST_CASE("empty, idle and lone clouds run", "", DefaultScheme, PaperScheme,
                   AccurateScheme, Implicit<>) {
  CHECK(evolved<TestType>(Cloud<>{}, usual, 1).empty());
  const Cloud<> idle = transformed(lattice_cloud(4, 0.05), {1, 1}, {}, 0);
  CHECK(evolved<TestType>(idle, usual, 1) == idle);
  const Cloud<> lone = cloud_of({{0.3, -2, 5}});
  CHECK(evolved<TestType>(lone, {.spacing = 0.05}, 10) == lone);
}

TEST_CASE("a flow with no net circulation is as accurate as one of one sign") {
  const auto error_with = [](double second) {
    const auto at_age = [&](double age, double h) {
      return joined(gaussian_vortex(h, std::sqrt(age), 1, {0.3, 0}, 0),
                    gaussian_vortex(h, std::sqrt(age), second, {-0.3, 0}, 0));
    };
    return flow_difference(evolved<Heat>(at_age(0.02, 0.05), usual, 1), at_age(0.06, 0.05));
  };
  CHECK(error_with(1) < 2e-3);
  CHECK(error_with(-1) < 2e-3);
}

TEST_CASE("ten thousand particles at or near one point act as one", "[slow]") {
  const double side = GENERATE(0.0, 0.01 * 0.05);
  const Cloud<> clump = transformed(lattice_cloud(100, side / 100, 0, 0.4), {1, 1}, {}, 1e-4);
  const Cloud<> as_one = evolved(cloud_of({{0, 0, 1}}), usual, 0.5);
  const Cloud<> found = evolved(clump, usual, 0.5);
  const Cloud<> exact = gaussian_vortex(0.02, std::sqrt(4 * 0.01 * 0.5), 1, {}, 0);
  CHECK(flow_difference(found, exact) < 1.2 * flow_difference(as_one, exact));
  CHECK(found.size() < 2 * as_one.size());
  CHECK(flow_difference(evolved<PaperScheme>(clump, usual, 0.002),
                        evolved<PaperScheme>(cloud_of({{0, 0, 1}}), usual, 0.002)) < 1e-4);
}

TEST_CASE("lines and exact lattices spread at the right rate") {
  for (const Cloud<>& cloud : {transformed(lattice_cloud(5, 0.05, 5), {1, 0}),
                               lattice_cloud(12, 0.05), hexagonal_cloud(12, 0.05)}) {
    CHECK(spread_error(cloud, evolved<Heat>(cloud, usual, 0.5), 0.01, 0.5) < 1e-3);
  }
}

TEST_CASE("two clouds a billion spacings apart evolve as if alone") {
  const Cloud<> near = unequal_pair();
  const Cloud<> both = evolved(joined(near, transformed(near, {1, 1}, {3e7, 4e7})), usual, 0.3);
  const Cloud<> alone = evolved(near, usual, 0.3);
  CHECK(flow_difference(both, alone) < 1e-3);
  CHECK(flow_difference(transformed(both, {1, 1}, {-3e7, -4e7}), alone) < 1e-3);
}

TEST_CASE("a cloud moved by a million is the same flow, to the rounding of its coordinates") {
  const Cloud<> moved = evolved(transformed(unequal_pair(), {1, 1}, {1e6, -1e6}), usual, 0.3);
  CHECK(flow_difference(transformed(moved, {1, 1}, {-1e6, 1e6}),
                        evolved(unequal_pair(), usual, 0.3)) < 1e-7);
}

TEST_CASE("a flow in other units is the same flow") {
  const double s = GENERATE(1e-6, 1e6);
  const Cloud<> scaled =
      evolved(transformed(unequal_pair(), {s, s}, {}, s * s),
              {.spacing = 0.05 * s, .viscosity = 0.01 * s * s, .length_scale = s}, 0.3);
  CHECK(flow_difference(transformed(scaled, {1 / s, 1 / s}, {}, 1 / (s * s)),
                        evolved(unequal_pair(), usual, 0.3)) < 1e-7);
}

TEMPLATE_TEST_CASE("a spacing above one still diffuses", "", DefaultScheme, PaperScheme,
                   AccurateScheme) {
  const Cloud<> vortex = cloud_of({{0, 0, 1}});
  CHECK(spread_error(vortex, evolved<TestType>(vortex, {.spacing = 5, .viscosity = 1}, 100), 1,
                     100) < 0.01);
}

TEST_CASE("circulations over 300 orders of magnitude give neither NaN nor denormals") {
  Cloud<> cloud = lattice_cloud(30, 0.05, 0, 0.2);
  for (std::size_t i = 0; i < cloud.size(); ++i)
    cloud.gamma()[i] = std::pow(10, -static_cast<double>(i * 7 % 301)) / 10;
  const Cloud<> found = evolved(cloud, usual, 0.2);
  CHECK(spread_error(cloud, found, 0.01, 0.2) < 2e-3);
  for (const double gamma : found.gamma()) REQUIRE(std::fpclassify(gamma) != FP_SUBNORMAL);
}

TEST_CASE("a run lands exactly on its end, with no sliver of a step") {
  for (const auto& [end, steps] :
       {std::pair(0.3, 3U), {0.1 + 0.2, 3U}, {0.7, 7U}, {0.3001, 4U}, {0.25, 3U}}) {
    Simulation simulation(cloud_of({{0, 1, 1}, {0, -1, 1}}), {.spacing = 0.1, .time_step = 0.1});
    double before = 0;
    simulation.advance_to(end, [&](const auto& now) {
      CHECK(now.time() - std::exchange(before, now.time()) > 0.049);
    });
    CHECK(simulation.time() == end);
    simulation.advance_to(std::nextafter(end, 1));
    CHECK(simulation.steps() == steps);
  }
}

TEMPLATE_TEST_CASE("a run has the same bits on 1, 2 or 7 threads", "", DefaultScheme, PaperScheme,
                   AccurateScheme, Implicit<>, RegriddedScheme) {
  const auto run = [] {
    Simulation<double, TestType> simulation(gaussian_vortex(0.02, 0.3, 1),
                                            {.spacing = 0.02, .viscosity = 0.005});
    for (int step = 0; step < 2; ++step) simulation.advance_to(9, one_step);
    return simulation.cloud();
  };
  const Cloud<> serial = on_threads(1, run);
  for (const int threads : {2, 7}) CHECK((on_threads(threads, run) == serial));
}

TEST_CASE("two simulations on two threads share nothing") {
  const auto run = [](double viscosity) {
    return evolved(unequal_pair(), {.spacing = 0.05, .viscosity = viscosity}, 0.3);
  };
  auto first = std::async(std::launch::async, run, 0.01);
  auto second = std::async(std::launch::async, run, 0.02);
  CHECK((first.get() == run(0.01)));
  CHECK((second.get() == run(0.02)));
}

TEST_CASE("float gives the flow that double does") {
  const Cloud<float> found = evolved(transformed<float>(unequal_pair(), {1, 1}), usual, 0.3);
  CHECK(flow_difference(found, evolved(unequal_pair(), usual, 0.3)) < 5e-4);
}

}  // namespace vortlet::test
