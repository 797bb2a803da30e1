// Whole runs against closed forms, and what a user can add to one.

#include <algorithm>
#include <cmath>

#include "support/catch.hpp"
#include "support/schemes.hpp"
#include "support/velocities.hpp"

namespace vortlet::test {
namespace {

struct PointVortices : DefaultScheme {
  using Velocity = DirectSum<Singular>;
};

struct WithoutRemoval : DefaultScheme {
  static constexpr bool removal = false;
};

struct HeatAtTheBound : Heat {
  using Integrator = Euler;
  static double step(const StepLimits& limits) { return limits.a_posteriori; }
};

struct Reckless : Heat {
  static double step(const StepLimits& limits) { return 10 * limits.a_posteriori; }
};

}  // namespace

TEMPLATE_TEST_CASE("vortex pairs move at the analytic rate and in the right direction", "",
                   DefaultScheme, PaperScheme, PointVortices) {
  const Parameters inviscid{.spacing = 0.02};
  const Cloud<> turned = evolved<TestType>(cloud_of({{0.5, 0, pi}, {-0.5, 0, pi}}), inviscid, 1);
  REQUIRE(turned.size() == 2);
  CHECK(distance(turned.position(0), {0.5 * std::cos(1), 0.5 * std::sin(1)}) < 1e-6);

  const Cloud<> travelled =
      evolved<TestType>(cloud_of({{0, 0.5, 2 * pi}, {0, -0.5, -2 * pi}}), inviscid, 3);
  CHECK(distance(travelled.position(0), {3, 0.5}) < 1e-12);
}

TEST_CASE("probes see the Lamb-Oseen vortex") {
  Simulation<double, AccurateScheme> simulation(cloud_of({{0, 0, 2 * pi}}),
                                                {.spacing = 0.04, .viscosity = 0.02});
  simulation.advance_to(1);
  const std::vector<Point<>> probes{{0.1, 0}, {0.3, 0}, {2, 0}};
  const auto velocities = std::as_const(simulation).velocity_at(probes);
  const auto vorticities = std::as_const(simulation).vorticity_at(probes);
  for (std::size_t i = 0; i < probes.size(); ++i) {
    const double r = probes[i].x;
    CHECK(distance(velocities[i], {0, -std::expm1(-r * r / 0.08) / r}) < 0.02);
    CHECK_THAT(vorticities[i], WithinAbs(2 / 0.08 * std::exp(-r * r / 0.08), 1));
  }
}

TEST_CASE("tracers follow the flow and do not act on it") {
  Simulation simulation(cloud_of({{0, 0, 2 * pi}}), {.spacing = 0.05, .viscosity = 0.01});
  simulation.add_tracers(std::vector<Point<>>{{1, 0}, {0, 2}});
  simulation.advance_to(0.5);
  CHECK(distance(simulation.tracers().position(0), {std::cos(0.5), std::sin(0.5)}) < 1e-4);
  CHECK(distance(simulation.tracers().position(1), {-2 * std::sin(0.125), 2 * std::cos(0.125)}) <
        1e-4);
  CHECK_THAT(simulation.invariants().circulation, WithinRel(2 * pi, 1e-14));
}

TEST_CASE("an external velocity carries the flow along") {
  const Cloud<> vortex = gaussian_vortex(0.05, 0.2, 1);
  const Parameters parameters{.spacing = 0.05, .viscosity = 0.005, .time_step = 0.04};
  Simulation simulation(vortex, parameters);
  simulation.set_external_velocity([](double time, Point<>) {
    return Point<>{2, 3 * time * time};
  });
  simulation.advance_to(1);
  CHECK(flow_difference(transformed(simulation.cloud(), {1, 1}, {-2, -1}),
                        evolved(vortex, parameters, 1)) < 1e-3);
  CHECK(distance(simulation.velocity_at(std::vector<Point<>>{{1e6, 0}})[0], {2, 3}) < 1e-6);
}

TEST_CASE("particles can be added between steps") {
  Simulation<double, Heat> simulation({}, {.spacing = 0.05, .viscosity = 0.01, .time_step = 0.025});
  double expected = 0;
  simulation.advance_to(1, [&](auto& now) {
    now.add_particles(cloud_of({{0, 0, 1}}));
    expected += 4 * 0.01 * (1 - now.time());
  });
  CHECK_THAT(simulation.invariants().circulation, WithinRel(40, 1e-14));
  CHECK_THAT(simulation.invariants().angular_momentum, WithinRel(expected, 1e-3));
}

TEST_CASE("the positive scheme keeps the sign and the l1 bound at every step") {
  Simulation one_sign(joined(gaussian_vortex(0.05, 0.15, 1, {0.3, 0}), cloud_of({{-0.3, 0, 1}})),
                      {.spacing = 0.05, .viscosity = 0.01});
  one_sign.advance_to(1,
                      [](const auto& now) { REQUIRE(std::ranges::min(now.cloud().gamma()) >= 0); });

  Simulation both_signs(random_cloud(300, 1, 1, -1), {.spacing = 0.05, .viscosity = 0.05});
  double strength = strength_of(both_signs.cloud());
  both_signs.advance_to(0.1, [&](const auto& now) {
    REQUIRE(strength_of(now.cloud()) <= strength * (1 + 1e-14));
    strength = strength_of(now.cloud());
  });
  CHECK(both_signs.statistics().removed > 0);
}

TEST_CASE("steps at the a-posteriori bound keep the sign, and longer ones are shortened") {
  const Parameters parameters{.spacing = 0.05, .viscosity = 0.02};
  CHECK(std::ranges::min(evolved<HeatAtTheBound>(cloud_of({{0, 0, 1}}), parameters, 1).gamma()) >=
        -1e-16);

  Simulation<double, Reckless> reckless(cloud_of({{0, 0, 1}}), parameters);
  reckless.advance_to(1);
  CHECK(reckless.statistics().shortened_steps > 0);
  CHECK(std::ranges::min(std::as_const(reckless).cloud().gamma()) >= 0);
}

TEST_CASE("over ten turns of a vortex the particles per unit area stay bounded", "[slow]") {
  const double h = 0.05;
  const auto densest = [&]<class Scheme>(Scheme) {
    // The centre turns at Γ/(2π a²) = 1 at first and at 0.86 at the end.
    Simulation<double, Scheme> simulation(gaussian_vortex(h, 0.4, 0.32 * pi),
                                          {.spacing = h, .viscosity = 1e-4});
    double greatest = 0;
    simulation.advance_to(70, [&](const auto& now) {
      const auto inside = std::ranges::count_if(points_of(now.cloud()),
                                                [](Point<> p) { return distance({}, p) < 0.8; });
      greatest = std::max(greatest, static_cast<double>(inside) * h * h / (0.64 * pi));
    });
    return greatest;
  };
  const double with_removal = densest(DefaultScheme{});
  CHECK(with_removal < 1.25);
  CHECK(densest(WithoutRemoval{}) > 1.3 * with_removal);
}

}  // namespace vortlet::test
