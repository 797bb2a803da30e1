// Whole runs with walls. examples/bodies_test.py compares forces with another solver.

#include <array>
#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/outlines.hpp"
#include "support/schemes.hpp"
#include "support/scratch_directory.hpp"
#include "support/special_functions.hpp"
#include "support/threads.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace vortlet::test {
namespace {

using WalledRun = Simulation<double, Walled<RegriddedScheme>>;

const Parameters windy{.spacing = 0.04, .viscosity = 0.01, .stream = {0.96, 0.28}};

Loads loads_at(double time, const Outline& outline, const Parameters& parameters = windy) {
  WalledRun run({}, parameters, {.bodies = {Body(outline)}});
  run.advance_to(time);
  return run.loads(0);
}

}  // namespace

TEST_CASE("a swirl in a disc decays as its Bessel mode, and turns the disc by friction") {
  const double k = 3.8317059702, viscosity = 0.02, h = 0.04;
  const auto vorticity = [&](double x, double y) {
    return std::hypot(x, y) < 1 ? bessel_j(0, k * std::hypot(x, y)) : 0;
  };
  WalledRun run(seed(vorticity, {.spacing = h, .low = {-1, -1}, .high = {1, 1}}),
                {.spacing = h, .viscosity = viscosity}, {.bodies = {Body::container(circle(1))}});
  run.advance_to(1);
  const double decay = std::exp(-viscosity * k * k);
  for (const double r : {0.2, 0.5, 0.8, 0.95}) {
    const Point<> found = run.velocity_at(Points{{0, -r}})[0];
    CHECK(distance(found, {decay * bessel_j(1, k * r) / k, 0}) < (r < 0.9 ? 3e-4 : 1e-3));
  }
  CHECK(run.velocity_at(Points{{2, 0}})[0] == Point<>{});
  const double on_wall = decay * bessel_j(0, k);
  for (const WallValue& value : run.wall_values())
    REQUIRE_THAT(value.vorticity, WithinRel(on_wall, 0.03));
  CHECK_THAT(run.vorticity_at(Points{{0.6, -0.8}})[0], WithinRel(on_wall, 0.05));
  CHECK_THAT(run.loads(0).torque, WithinRel(-2 * pi * viscosity * on_wall, 1e-3));
  CHECK_THAT(run.loads(0).friction_torque, WithinRel(run.loads(0).torque, 0.02));
}

TEST_CASE("the forces on several bodies add up to the change of impulse, and each keeps its own",
          "[slow]") {
  const Outline small = circle(0.3).moved({0, 9}), big = ellipse(0.6, 0.3).moved({0, -9});
  Parameters parameters = windy;
  parameters.time_step = 0.005;
  WalledRun run({}, parameters, {.bodies = {Body(small), Body(big)}});
  std::vector<Invariants> history;
  run.advance_to(0.3, [&](const WalledRun& now) { history.push_back(now.invariants()); });
  const auto rate = [&](auto of) {
    return (3 * of(history.end()[-1]) - 4 * of(history.end()[-2]) + of(history.end()[-3])) / 0.01;
  };
  const Loads a = run.loads(0), b = run.loads(1);
  CHECK_THAT(a.force.x + b.force.x,
             WithinRel(-rate([](const Invariants& i) { return i.linear_momentum.y; }), 1e-4));
  CHECK_THAT(a.force.y + b.force.y,
             WithinRel(rate([](const Invariants& i) { return i.linear_momentum.x; }), 1e-4));
  CHECK_THAT(history.back().circulation, WithinAbs(0, 1e-12));
  CHECK(distance(a.force, loads_at(0.3, circle(0.3), parameters).force) <
        0.01 * distance(a.force, {}));
  // The force on a circle passes through its centre.
  CHECK_THAT(a.torque, WithinRel(-9 * a.force.x, 1e-3));
}

TEST_CASE("pressure and friction are the integrals of the values along the wall") {
  WalledRun run({}, windy, {.bodies = {Body(ellipse(1, 0.6).moved({0.5, 0}))}});
  run.advance_to(0.6);
  const std::vector<WallValue> wall = run.wall_values();
  detail::Vector pressure, friction;
  double torque = 0;
  for (std::size_t k = 0; k < wall.size(); ++k) {
    const detail::Vector along = 0.5 * (detail::Vector(wall[(k + 1) % wall.size()].position) -
                                        wall[(k + wall.size() - 1) % wall.size()].position);
    const detail::Vector pushed = wall[k].pressure * along.left(),
                         dragged = windy.viscosity * wall[k].vorticity * along;
    pressure += pushed;
    friction += dragged;
    torque += detail::Vector(wall[k].position).cross(pushed + dragged);
  }
  const Loads loads = run.loads(0);
  CHECK(distance(loads.pressure_force, pressure) < 0.02 * pressure.length());
  CHECK(distance(loads.friction_force, friction) < 0.02 * friction.length());
  CHECK_THAT(loads.torque, WithinRel(torque, 0.02));
}

TEST_CASE("a body far from the origin, or in millimetres, feels the same force") {
  const Outline wing = naca("2420");
  const Point<> plain = loads_at(0.4, wing).force;
  CHECK(distance(loads_at(0.4, wing.moved({3e6, -1e6})).force, plain) < 0.03 * distance(plain, {}));
  const Point<> scaled =
      loads_at(400, wing.scaled(1000),
               {.spacing = 40, .viscosity = 10, .length_scale = 1000, .stream = windy.stream})
          .force;
  CHECK(distance({scaled.x / 1000, scaled.y / 1000}, plain) < 5e-3 * distance(plain, {}));
}

TEMPLATE_TEST_CASE("particles and tracers stay out of awkward bodies", "[slow]", PositiveScheme,
                   RegriddedScheme) {
  for (const Outline& outline : {Outline(cusp_points()), rectangle(1, 0.001),
                                 Outline(concave_points()), Outline(airfoil_points(30, true))}) {
    const std::vector bodies{Body(outline)};
    Simulation<double, Walled<TestType>> run({}, windy, {.bodies = bodies});
    run.add_tracers(points_of(transformed(lattice_cloud(5, 0.02), {1, 1}, {-0.6, -0.03})));
    run.advance_to(0.5);
    const detail::Surface surface(bodies, windy.spacing);
    for (const Point<> p : points_of(joined(run.cloud(), run.tracers())))
      REQUIRE_FALSE(surface.is_solid(p));
    CHECK(detail::Vector(run.loads(0).force).dot(windy.stream) > 0);
    CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-12));
  }
}

TEST_CASE("a run with walls lands on its end with no sudden change of the step") {
  WalledRun run({}, windy, {.bodies = {Body(ellipse(0.5, 0.06))}});
  run.advance_to(0.3);
  for (const double end : {0.613, 0.907}) {
    std::vector<double> times;
    run.advance_to(end, [&](const WalledRun& now) { times.push_back(now.time()); });
    const auto step = [&](int back) { return times.end()[-back] - times.end()[-back - 1]; };
    CHECK_THAT(step(1), WithinRel(step(4), 0.05));
  }
}

TEST_CASE("the thin layer of a start is a cloud, and its steps are not cut as for point vortices") {
  for (const double angle : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    WalledRun run(
        {},
        {.spacing = 0.07, .viscosity = 0.02, .stream = {2 * std::cos(angle), 2 * std::sin(angle)}},
        {.bodies = {Body(ellipse(0.5, 0.3))}});
    std::vector<double> times;
    run.advance_to(0.1, [&](const WalledRun& now) { times.push_back(now.time()); });
    // Viscosity allows steps of about 0.02.
    CAPTURE(angle, times);
    CHECK(run.steps() <= 6);
  }
}

TEST_CASE("slivers of steps and an external stream leave the force as it is") {
  const Point<> plain = loads_at(0.4, circle(0.5)).force;
  WalledRun run({}, {.spacing = windy.spacing, .viscosity = windy.viscosity},
                {.bodies = {Body(circle(0.5))}});
  run.set_external_velocity([](double, Point<>) { return windy.stream; });
  for (const double time : {0.4, 0.4 + 1e-9, 0.4001, 0.403}) {
    run.advance_to(time);
    CHECK(distance(run.loads(0).force, plain) < 0.01 * distance(plain, {}));
  }
}

TEMPLATE_TEST_CASE("a run with walls has the same bits on any threads, and after resuming", "",
                   PositiveScheme, RegriddedScheme) {
  using Run = Simulation<double, Walled<TestType>>;
  const ScratchDirectory folder;
  const std::vector bodies{Body(naca("0030")), Body(circle(1).moved({0, 1.4}))};
  const Run unbroken = on_threads(1, [&] {
    Run run({}, windy, {.bodies = bodies});
    run.advance_to(0.1);
    write_checkpoint(folder / "saved", run);
    run.advance_to(0.2);
    return run;
  });
  const Checkpoint checkpoint(folder / "saved");
  CHECK_THROWS_MATCHES(checkpoint.resume(), ParameterError, MessageContains("Walled"));
  Run resumed = checkpoint.resume<double, Walled<TestType>>();
  on_threads(3, [&] { resumed.advance_to(0.2); });
  CHECK((resumed.cloud() == unbroken.cloud()));
  CHECK(resumed.loads(1).force == unbroken.loads(1).force);
}

TEST_CASE("walls in float give the force that they give in double") {
  Simulation<float, Walled<RegriddedScheme>> run({}, windy, {.bodies = {Body(circle(0.5))}});
  run.advance_to(0.3);
  const Point<> force = loads_at(0.3, circle(0.5)).force;
  // Rounding differs between processors, and gives up to 5.8e-6.
  CHECK(distance(run.loads(0).force, force) < 8e-6 * distance(force, {}));
}

TEST_CASE("the bits of a force do not depend on the cache that Eigen sees") {
  const std::array sizes{Eigen::l1CacheSize(), Eigen::l2CacheSize(), Eigen::l3CacheSize()};
  const Point<> own = loads_at(0.01, circle(2)).force;
  Eigen::setCpuCacheSizes(sizes[0] / 4, sizes[1] / 4, sizes[2] / 4);
  const Point<> other = loads_at(0.01, circle(2)).force;
  Eigen::setCpuCacheSizes(sizes[0], sizes[1], sizes[2]);
  CHECK(other == own);
}

TEST_CASE("tracers that pass a sharp edge neither shorten the step nor jump through the wall") {
  const Parameters across{.spacing = 0.04, .viscosity = 0.002, .stream = {0, 1}};
  const std::vector plate{Body(rectangle(1, 0.004))};
  std::vector<Point<>> starts;
  for (int row = 1; row <= 4; ++row) {
    for (int column = 0; column < 10; ++column)
      starts.push_back({0.5 - 0.02 * column, -0.02 * row});
  }

  WalledRun bare({}, across, {.bodies = plate}), traced({}, across, {.bodies = plate});
  traced.add_tracers(starts);
  for (WalledRun* run : {&bare, &traced}) run->advance_to(0.1);
  CHECK(traced.steps() <= bare.steps() + 1);

  // Its first step is far too long, so the rejected stages take tracers round the edge.
  struct Hasty : RegriddedScheme {
    static double step(const StepLimits& limits) { return 0.9 * limits.a_posteriori; }
  };
  Parameters unrefined = across;
  unrefined.refine_edges = false;
  Simulation<double, Walled<Hasty>> hasty({}, unrefined, {.bodies = plate});
  hasty.add_tracers(starts);
  hasty.advance_to(10, [](const auto&) { return false; });
  REQUIRE(hasty.statistics().shortened_steps > 0);
  CHECK(hasty.time() > 5e-4);
  // The fastest fluid has under three times the speed of the stream.
  for (std::size_t i = 0; i < starts.size(); ++i)
    CHECK(distance(hasty.tracers().position(i), starts[i]) < 3 * hasty.time());
}

TEST_CASE("a tracer beside a smooth wall has its path checked, and one beside a corner has not") {
  const detail::Surface disc(std::vector{Body(circle(0.3))}, 0.05),
      square(std::vector{Body(rectangle(1, 1))}, 0.05, true);
  CHECK_FALSE(detail::is_beside_corner(disc, {0.32, 0}));
  CHECK_FALSE(detail::is_beside_corner(square, {0.52, 0}));
  CHECK(detail::is_beside_corner(square, {0.52, 0.4}));
}

TEST_CASE("what walls cannot do is refused") {
  const std::vector disc{Body(circle(1))};
  CHECK_THROWS_MATCHES(WalledRun({}, {.spacing = 0.1}, {.bodies = disc}), ParameterError,
                       MessageContains("slip"));
  CHECK_THROWS_MATCHES(WalledRun({}, windy, {.bodies = {Body::container(circle(1))}}),
                       ParameterError, MessageContains("stream"));
  WalledRun run({}, windy, {.bodies = disc});
  const Cloud<> before = run.cloud();
  CHECK_THROWS_MATCHES(run.add_particles(cloud_of({{0.5, 0, 1}})), ParticleError,
                       MessageContains("(0.5, 0) is inside"));
  CHECK_THROWS_MATCHES(run.add_tracers(Points{{0, 0}}), ParticleError, MessageContains("tracer 0"));
  CHECK_THROWS_AS(run.loads(1), ParameterError);
  CHECK((run.cloud() == before));
}

TEST_CASE("an external velocity that throws is not kept") {
  const std::vector disc{Body(circle(1))};
  WalledRun run({}, windy, {.bodies = disc}), untouched({}, windy, {.bodies = disc});
  const auto failing = [](double, Point<>) -> Point<> { throw RunError("no data"); };
  CHECK_THROWS_AS(run.set_external_velocity(failing), RunError);
  run.advance_to(0.02);
  untouched.advance_to(0.02);
  CHECK((run.cloud() == untouched.cloud()));
}

TEST_CASE("a stream carries a vortex, with no walls too") {
  Simulation run(cloud_of({{0, 0, 1}}), {.spacing = 0.1, .stream = {2, -1}});
  run.advance_to(3);
  CHECK(distance(run.cloud().position(0), {6, -3}) < 1e-12);
}

}  // namespace vortlet::test
