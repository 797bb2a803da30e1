// Heat and buoyancy, against closed forms. examples/heat_test.py has the published flows.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <numbers>
#include <optional>
#include <vector>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation/heated_flow.hpp"
#include "vortlet/simulation/regridded_scheme.hpp"

namespace vortlet::test::heating {

using Places = std::vector<Point<>>;
using WithWalls = Walled<Heated<RegriddedScheme>>;
using Run = Simulation<double, WithWalls>;
using std::numbers::pi;

struct InBox : Heated<RegriddedScheme> {
  using Domain = Periodic;
};

Cloud<> spots(double spacing) {
  const auto pair = [](double x, double y) {
    return std::exp(-(std::pow(x - 0.3, 2) + y * y) / 0.04) +
           std::exp(-(std::pow(x + 0.3, 2) + y * y) / 0.04);
  };
  return seed(pair, {spacing, {-1.2, -1.2}, {1.2, 1.2}});
}

double imbalance(const auto& run, double at_start = 0) {
  double left = run.total_heat() - at_start;
  for (std::size_t body = 0; body < run.bodies().size(); ++body) left -= run.heat_from(body).total;
  return std::abs(left);
}

bool warns(const auto& run, Warning::Kind kind) {
  const std::vector<Warning> all = run.warnings();
  return std::any_of(all.begin(), all.end(), [&](const Warning& w) { return w.kind == kind; });
}

TEMPLATE_TEST_CASE("a dye that starts as the vorticity stays equal to it", "", PositiveScheme,
                   RegriddedScheme) {
  Cloud<> start = spots(0.06);
  for (double& gamma : start.gamma()) gamma *= 10;
  Simulation<double, Heated<TestType>> run(
      start, {.spacing = 0.06, .viscosity = 0.01, .diffusivity = 0.01}, {.heat = start});
  CHECK(run.size() == start.size());
  run.advance_to(0.6);
  CHECK(run.statistics().removed + run.statistics().regriddings > 1);
  double worst = 0;
  for (std::size_t i = 0; i < run.size(); ++i)
    worst = std::max(worst, std::abs(run.heat()[i] - run.cloud().gamma()[i]));
  CHECK(worst < 1e-15);
}

TEST_CASE("a point of heat spreads in an inviscid stream, and the positive scheme keeps its sign") {
  Cloud<> point;
  point.add({0, 0}, 1);
  Simulation<double, Heated<>> run({}, {.spacing = 0.05, .stream = {1, 0}, .diffusivity = 0.1});
  run.add_heat(point);
  run.advance_to(0.2);
  double mean = 0, squared = 0;
  for (std::size_t i = 0; i < run.size(); ++i) {
    const Point<> p = run.cloud().position(i);
    mean += run.heat()[i] * p.x;
    squared += run.heat()[i] * (std::pow(p.x - 0.2, 2) + p.y * p.y);
  }
  CHECK_THAT(run.total_heat(), WithinAbs(1, 1e-14));
  CHECK_THAT(mean, WithinAbs(0.2, 1e-9));
  CHECK_THAT(squared, WithinRel(4 * 0.1 * 0.2, 2e-4));
  CHECK(*std::min_element(run.heat().begin(), run.heat().end()) >= 0);
}

TEMPLATE_TEST_CASE("buoyancy gives the fluid the impulse of its heat", "", PositiveScheme,
                   RegriddedScheme) {
  const Point<> buoyancy{3, -4};
  Simulation<double, Heated<TestType>> run(
      {}, {.spacing = 0.08, .viscosity = 0.01, .diffusivity = 0.02, .buoyancy = buoyancy},
      {.heat = spots(0.08)});
  run.advance_to(0.3);
  const Point<> momentum = run.invariants().linear_momentum;
  CHECK_THAT(momentum.y, WithinRel(0.3 * buoyancy.x * run.total_heat(), 3e-4));
  CHECK_THAT(-momentum.x, WithinRel(0.3 * buoyancy.y * run.total_heat(), 3e-4));
  CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-14));
}

// T = e^(−κk²t) cos kx drives a parallel flow along y. The part of b along x only makes a pressure.
TEST_CASE("a wave of temperature drives the exact flow, at fourth order") {
  const double k = 2 * pi, nu = 0.02, kappa = 0.05, time = 0.3;
  const double amplitude = std::exp(-kappa * k * k * time);
  const double speed = 2 * (amplitude - std::exp(-nu * k * k * time)) / ((nu - kappa) * k * k);
  const auto error_at = [&](double spacing) {
    const auto wave = [&](double x, double /*y*/) { return std::cos(k * x); };
    Simulation<double, InBox> run(
        {},
        {.spacing = spacing,
         .viscosity = nu,
         .period = Point<>{1, 1},
         .diffusivity = kappa,
         .buoyancy = {1, 2}},
        {.heat = seed(wave, {spacing, {-0.5, -0.5}, {0.5, 0.5}, Lattice::hexagonal, 0})});
    run.advance_to(time);
    const Places at{{0.1, 0.2}};
    CHECK_THAT(run.temperature_at(at)[0], WithinRel(amplitude * std::cos(0.1 * k), 2e-4));
    CHECK_THAT(run.pressure_at(at)[0], WithinRel(amplitude * std::sin(0.1 * k) / k, 4e-3));
    return std::abs(run.velocity_at(at)[0].y / (speed * std::cos(0.1 * k)) - 1);
  };
  const double fine = error_at(0.04);
  CHECK(fine < 6e-5);
  CHECK(error_at(0.08) / fine > 16);
}

// Between the radii 0.25 and 0.6, T = ln(0.6/r) in the end, however the inner cylinder turns.
TEMPLATE_TEST_CASE("conduction between cylinders reaches its logarithm", "[slow]", PositiveScheme,
                   RegriddedScheme) {
  const bool regridded = std::same_as<TestType, RegriddedScheme>;
  const double inner = std::log(0.6 / 0.25);
  const Body core(circle(0.25));
  for (const Body& body :
       {core.with_temperature(inner).moving(Motion{.spin = 5}), core.with_heat_flux(4)}) {
    Simulation<double, Walled<Heated<TestType>>> run(
        {}, {.spacing = 0.06, .viscosity = 1, .diffusivity = 1},
        {.bodies = {body, Body::container(circle(0.6)).with_temperature(0)}});
    run.advance_to(body.moves() ? 0.06 : 0.2);
    const double before = run.heat_from(1).total;
    run.advance_to(run.time() + 0.03);
    CHECK_THAT((before - run.heat_from(1).total) / 0.03, WithinRel(2 * pi, 0.02));
    CHECK(imbalance(run) < 1e-12);
    if (!regridded) continue;
    CHECK_THAT(run.heat_from(0).rate, WithinRel(2 * pi, 0.03));
    CHECK_THAT(run.wall_heat()[3].temperature, WithinRel(inner, 0.017));
    CHECK_THAT(run.wall_heat()[3].flux, WithinRel(4, 0.02));
    CHECK_THAT(run.temperature_at(Places{{0.3, 0}})[0], WithinRel(std::log(2), 0.025));
  }
}

// T = t + y − (R² − r²)/4κ solves the heat equation.
TEST_CASE("a wall's temperature may vary in place and time", "[slow]") {
  const Body disc =
      Body::container(circle(0.5)).with_temperature([](double t, Point<> p) { return t + p.y; });
  Run run({}, {.spacing = 0.08, .viscosity = 1, .diffusivity = 1}, {.bodies = {disc}});
  run.advance_to(0.3);
  CHECK_THAT(run.heat_from(0).rate, WithinRel(pi / 4, 4e-3));
  double worst = 0;
  for (const WallHeat& value : run.wall_heat())
    worst = std::max(worst, std::abs(value.flux - (0.25 + 2 * value.position.y)));
  CHECK(worst < 0.04);
  CHECK_THAT(run.total_heat(), WithinRel(pi / 4 * (0.3 - 0.03125), 6e-3));
}

TEST_CASE("a warm fluid at rest has the hydrostatic pressure, and pushes a body down", "[slow]") {
  const Body box = Body::container(rectangle(1, 1)).with_temperature(1);
  Run run({}, {.spacing = 0.07, .viscosity = 1, .diffusivity = 1, .buoyancy = {0, 1}},
          {.bodies = {Body(rectangle(0.3, 0.3).rotated(0.3)).with_temperature(1), box}});
  run.advance_to(0.08);
  CHECK_THAT(run.loads(0).force.y, WithinRel(-0.09, 0.017));
  CHECK_THAT(run.loads(1).force.y, WithinRel(1, 0.013));
  const std::vector<double> pressure = run.pressure_at(Places{{0, -0.35}, {0, 0.35}});
  CHECK_THAT(pressure[1] - pressure[0], WithinRel(0.7, 4e-3));
  double vorticity = 0;
  for (const WallValue& value : run.wall_values())
    vorticity += value.body == 1 ? std::abs(value.vorticity) * 0.07 / 4 : 0;
  CHECK(vorticity < 2.5e-3);
  CHECK_THAT(run.temperature_at(Places{{0.49, 0.49}})[0], WithinAbs(1, 0.18));
  CHECK(imbalance(run) < 1e-12);
}

TEST_CASE("an inlet lets in its temperature at any Peclet number", "[slow]") {
  const Body channel = Body::container(rectangle(1, 1))
                           .with_wall_velocity([](double, Point<> p) {
                             return Point<>{p.x < 1e-9 - 0.5 ? 1.5 - 6 * p.y * p.y : 0, 0};
                           })
                           .with_outlet([](Point<> p) { return p.x > 0.5 - 1e-9; })
                           .with_temperature([](double, Point<> p) {
                             return p.x < 1e-9 - 0.5 ? std::optional(1.0) : std::nullopt;
                           });
  for (const double diffusivity : {0.06, 0.01}) {
    Run run({}, {.spacing = 0.08, .viscosity = 0.05, .diffusivity = diffusivity},
            {.bodies = {channel}});
    run.advance_to(2);
    double in = 0, out = 0;
    for (const WallHeat& value : run.wall_heat())
      (value.position.x < 0 ? in : out) += value.flux * value.length;
    CHECK_THAT(in, WithinAbs(1, 0.03));
    CHECK_THAT(out, WithinAbs(-1, 0.1));
    CHECK(imbalance(run) < 1e-12);
  }
}

TEST_CASE("a uniform dye does not pile up where a lid ends", "[slow]") {
  const Body cavity = Body::container(rectangle(1, 1)).with_wall_velocity([](double, Point<> p) {
    return Point<>{p.y > 0.5 - 1e-9 ? 1.0 : 0.0, 0};
  });
  const auto uniform = [](double /*x*/, double /*y*/) { return 1; };
  Run run({}, {.spacing = 0.06, .viscosity = 0.02, .diffusivity = 0.01},
          {.bodies = {cavity}, .heat = seed(uniform, {0.004, {-0.5, -0.5}, {0.5, 0.5}})});
  run.advance_to(0.5);
  double worst = 0, mean = 0;
  for (const WallHeat& value : run.wall_heat()) {
    worst = std::max(worst, std::abs(value.temperature - 1));
    mean += std::abs(value.temperature - 1) * value.length / 4;
  }
  CHECK(worst < 0.5);
  CHECK(mean < 0.06);
  CHECK(imbalance(run, 1) < 1e-11);
}

Run plume(const Body& body) {
  return {{},
          {.spacing = 0.1,
           .viscosity = 0.05,
           .stream = {4, 0},
           .wake_cutoff = 1.8,
           .diffusivity = 0.1,
           .buoyancy = {0, 2}},
          {.bodies = {body}}};
}

TEST_CASE("a heated run resumes with the same bits, and counts the heat of a dropped wake") {
  const Body body = Body(circle(0.3)).with_temperature([](double t, Point<>) { return 1 + t; });
  Run run = plume(body);
  run.advance_to(0.4);
  double in_cloud = 0;
  for (const double amount : run.heat()) in_cloud += amount;
  CHECK(run.total_heat() - in_cloud > 5e-5);
  CHECK(imbalance(run) < 1e-14);

  const ScratchDirectory folder;
  write_checkpoint(folder / "saved", run);
  const Checkpoint saved(folder / "saved");
  Run resumed = saved.resume<double, WithWalls>({.bodies = {body}});
  // The fixture is this run too.
  Run stored =
      Checkpoint(std::filesystem::path(VORTLET_TESTS_DIR) / "io/fixtures/version_6.checkpoint")
          .resume<double, WithWalls>({.bodies = {body}});
  CHECK_THAT(stored.heat_from(0).rate, WithinRel(run.heat_from(0).rate, 1e-2));
  for (Run* each : {&run, &resumed, &stored}) each->advance_to(0.45);
  CHECK(resumed.cloud() == run.cloud());
  CHECK(std::equal(run.heat().begin(), run.heat().end(), resumed.heat().begin()));
  CHECK(resumed.heat_from(0).rate == run.heat_from(0).rate);
  CHECK(resumed.total_heat() == run.total_heat());
  CHECK_THAT(stored.total_heat(), WithinRel(run.total_heat(), 1e-3));
  CHECK(imbalance(stored) < 1e-14);

  CHECK_THROWS_WITH((saved.resume<double, WithWalls>()), Contains("give them those again"));
  CHECK_THROWS_WITH(
      (saved.resume<double, WithWalls>({.bodies = {Body(body.outline()).with_heat_flux(1)}})),
      Contains("give them those again"));
  Checkpoint stripped(folder / "saved");
  stripped.parameters.diffusivity.reset();
  stripped.parameters.buoyancy = {};
  CHECK_THROWS_WITH((stripped.resume<double, Walled<RegriddedScheme>>()), Contains("has heat"));
}

TEST_CASE("a run that was saved without heat may go on with it") {
  const Body body(circle(0.3));
  Simulation<double, Walled<RegriddedScheme>> cold(
      {}, {.spacing = 0.1, .viscosity = 0.05, .stream = {1, 0}}, {.bodies = {body}});
  cold.advance_to(0.05);
  const ScratchDirectory folder;
  write_checkpoint(folder / "saved", cold);
  Checkpoint saved(folder / "saved");
  saved.parameters.diffusivity = 0.05;
  Cloud<> spot;
  spot.add({1, 0}, 0.1);
  Run run = saved.resume<double, WithWalls>({.bodies = {body.with_heat_flux(2)}, .heat = spot});
  run.advance_to(0.15);
  CHECK_THAT(run.total_heat(), WithinRel(0.1 + 2 * 2 * pi * 0.3 * 0.1, 2e-3));
}

TEST_CASE("a thermal boundary layer that the spacing does not resolve gets a warning") {
  // A wall that slides lets nothing through, whatever rounding says.
  const Body belt = Body(circle(0.5)).with_wall_velocity([](double, Point<> p) {
    return Point<>{-p.y, p.x};
  });
  for (const double diffusivity : {0.05, 0.002}) {
    Run run({}, {.spacing = 0.08, .viscosity = 0.05, .stream = {1, 0}, .diffusivity = diffusivity},
            {.bodies = {belt.with_temperature(-3)}});
    run.advance_to(0.4);
    CHECK(warns(run, Warning::Kind::thermal_layer) == (diffusivity < 0.01));
  }
}

TEST_CASE("heat refuses what does not fit, and a step that fails changes nothing") {
  const Parameters cold{.spacing = 0.1, .viscosity = 0.05};
  const Body body(circle(0.3));
  CHECK_THROWS_WITH((Simulation<double, Heated<>>({}, cold)), Contains("needs a diffusivity"));
  CHECK_THROWS_WITH(Simulation<>({}, {.spacing = 1, .buoyancy = {0, 1}}), Contains("Heated"));
  CHECK_THROWS_WITH((Simulation<double, Walled<RegriddedScheme>>(
                        {}, cold, {.bodies = {body.with_temperature(1)}})),
                    Contains("Heated"));
  CHECK_THROWS_WITH((Laplacian<double, Walled<>>(cold, {body.with_heat_flux(1)})),
                    Contains("only a Simulation"));

  const double nan = std::numeric_limits<double>::quiet_NaN();
  Run run = plume(body.with_temperature([=](double t, Point<>) { return t > 0.03 ? nan : 1; }));
  run.advance_to(0.03);
  const Run before = run;
  CHECK_THROWS_WITH(run.advance_to(1), Contains("the temperature of body 0"));
  Cloud<> inside, infinite;
  inside.add({0, 0}, 1);
  infinite.add({1, 0}, nan);
  CHECK_THROWS_WITH(run.add_heat(inside), Contains("inside a body"));
  CHECK_THROWS_WITH(run.add_heat(infinite), Contains("the heat of particle 0"));
  CHECK(run.cloud() == before.cloud());
  CHECK(run.total_heat() == before.total_heat());
  CHECK(run.heat_from(0).total == before.heat_from(0).total);
}

}  // namespace vortlet::test::heating
