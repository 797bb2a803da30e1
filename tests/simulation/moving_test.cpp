// Bodies that move, against closed forms. examples/moving_test.py compares with another solver.

#include <array>
#include <cmath>
#include <complex>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/outlines.hpp"
#include "support/schemes.hpp"
#include "support/scratch_directory.hpp"
#include "support/threads.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation/walled_flow.hpp"
#include "vortlet/walls/no_slip.hpp"

namespace vortlet::test {
namespace {

using MovingRun = Simulation<double, Walled<RegriddedScheme>>;

const Parameters still{.spacing = 0.05, .viscosity = 0.01};

/// The linear and the angular momentum of the fluid and of one uniform ellipse together.
std::array<double, 3> momenta(const MovingRun& run, double density, double a, double b) {
  const auto [circulation, impulse, angular_impulse] = run.invariants();
  const auto [position, angle, velocity, spin] = run.body_state(0);
  const double excess = (density - 1) * pi * a * b;
  return {impulse.y + excess * velocity.x, -impulse.x + excess * velocity.y,
          -angular_impulse / 2 +
              excess * (detail::Vector(position).cross(velocity) + spin * (a * a + b * b) / 4)};
}

}  // namespace

TEST_CASE("the inside of a turning ellipse induces Kirchhoff's field") {
  const double a = 1, b = 0.4;
  const detail::WallLayout layout({Body(ellipse(a, b))}, 0.02, false);
  const detail::Interior interior(layout, 0);
  for (const std::complex<double> z : {std::complex(1.01, 0.0), {0.3, 0.4}, {-2, 1}, {40, -70}}) {
    const std::complex<double> exact =
        std::complex(0.0, -2 * a * b) / (z + z * std::sqrt(1.0 - (a * a - b * b) / (z * z)));
    CHECK(distance(interior.velocity_at({z.real(), z.imag()}), {exact.real(), -exact.imag()}) <
          5e-4 * std::abs(exact));
  }
}

TEMPLATE_TEST_CASE("a towed body feels the force of a fixed one in a stream, and drags its tracers",
                   "", PositiveScheme, RegriddedScheme) {
  using Run = Simulation<double, Walled<TestType>>;
  const double tolerance = std::same_as<TestType, PositiveScheme> ? 0.02 : 0.01;  // It scatters.
  const Body wing(ellipse(0.6, 0.4).moved({0.6, 0}));
  Parameters windy = still;
  windy.stream = {0.96, 0.28};
  Run fixed({}, windy, {.bodies = {wing}}),
      towed({}, still, {.bodies = {wing.moving(Motion{{-0.96, -0.28}})}});
  std::array<detail::Vector, 2> impulses;
  for (std::size_t k = 0; Run * run : {&fixed, &towed}) {
    run->add_tracers(Points{{-0.1, 0}});
    run->advance_to(0.2);
    double last = run->time();
    run->advance_to(0.5, [&](const Run& now) {
      impulses[k] +=
          (now.time() - std::exchange(last, now.time())) * detail::Vector(now.loads(0).force);
    });
    ++k;
  }
  CHECK(distance(impulses[1], impulses[0]) < tolerance * impulses[0].length());
  CHECK(distance(detail::Vector(towed.tracers().position(0)) + detail::Vector(0.48, 0.14),
                 fixed.tracers().position(0)) <
        (std::same_as<TestType, PositiveScheme> ? 0.1 : 0.04) * still.spacing);
  CHECK(distance(towed.velocity_at(Points{towed.body_state(0).position})[0], {-0.96, -0.28}) <
        1e-15);
}

TEST_CASE("circular Couette flow has its profile and its torque", "[slow]") {
  const double inner = 0.5, viscosity = 0.1, h = 0.05, spin = 1, outer_spin = 0.5;
  const double rigid = (outer_spin - spin * inner * inner) / (1 - inner * inner),
               swirl = outer_spin - rigid;
  const auto vorticity = [&](double x, double y) {
    return std::hypot(x, y) > inner && std::hypot(x, y) < 1 ? 2 * rigid : 0;
  };
  // The steady flow has the inner body's circulation, which its wall would else cancel.
  const Cloud<> steady = joined(seed(vorticity, {.spacing = h, .low = {-1, -1}, .high = {1, 1}}),
                                cloud_of({{inner, 0, 2 * pi * spin * inner * inner}}));
  MovingRun run(steady, {.spacing = h, .viscosity = viscosity},
                {.bodies = {Body(circle(inner)).moving(Motion{.spin = spin}),
                            Body::container(circle(1)).moving(Motion{.spin = outer_spin})}});
  run.advance_to(0.6);
  for (const double r : {0.52, 0.6, 0.75, 0.9, 0.98})
    CHECK(distance(run.velocity_at(Points{{r, 0}})[0], {0, rigid * r + swirl / r}) <
          0.01 * spin * inner);
  CHECK_THAT(run.loads(0).torque, WithinRel(-4 * pi * viscosity * swirl, 0.01));
  CHECK_THAT(run.loads(1).torque, WithinRel(4 * pi * viscosity * swirl, 0.01));
  CHECK_THAT(run.loads(0).friction_torque, WithinRel(run.loads(0).torque, 0.01));
  const double energy =
      pi * (rigid * rigid * (1 - std::pow(inner, 4)) / 4 + rigid * swirl * (1 - inner * inner) -
            swirl * swirl * std::log(inner));
  CHECK_THAT(run.energetics().energy, WithinRel(energy, 0.02));
  const auto pressure = [&](double r) {
    return rigid * rigid * r * r / 2 + 2 * rigid * swirl * std::log(r) -
           swirl * swirl / (2 * r * r);
  };
  CHECK_THAT(run.pressure_at(Points{{0, 0.6}})[0], WithinAbs(pressure(0.6) - pressure(1), 2e-3));
}

TEST_CASE(
    "a container that is shaken carries its fluid along, and pushes an inner body by buoyancy") {
  const auto shaking = [](double t) { return Motion{{std::sin(5 * t), t}}; };
  MovingRun run({}, {.spacing = 0.08, .viscosity = 0.01},
                {.bodies = {Body(circle(0.3).moved({0.2, 0})).moving(shaking),
                            Body::container(rectangle(2, 1.5)).moving(shaking)}});
  run.advance_to(0.2);
  const detail::Vector acceleration{5 * std::cos(1.0), 1};
  CHECK(distance(run.loads(0).force, pi * 0.09 * acceleration) <
        0.01 * pi * 0.09 * acceleration.length());
  CHECK(distance(run.loads(1).force, -3 * acceleration) < 0.03 * acceleration.length());
  CHECK(distance(run.velocity_at(Points{{-0.5, 0.2}})[0], shaking(0.2).velocity) < 1e-9);
  CHECK(distance(run.body_state(1).position, {(1 - std::cos(1.0)) / 5, 0.02}) < 1e-7);
}

TEST_CASE("a free body and the fluid together keep their momenta, down to a tenth of its density") {
  for (const double density : {0.1, 3.0}) {
    const Body body = Body(ellipse(0.5, 0.25).rotated(0.5))
                          .moving(Motion{{1, 0}, 1})
                          .released({.mass = density * pi / 8});
    MovingRun run({}, {.spacing = 0.04, .viscosity = 0.01}, {.bodies = {body}});
    // The body's own momenta, and those of its added masses.
    const detail::Vector axis = detail::Vector(1, 0).turned(0.5);
    const detail::Vector linear = detail::Vector(density * pi / 8, 0) + pi / 16 * axis.x * axis +
                                  pi / 4 * axis.left().x * axis.left();
    const std::array exact{linear.x, linear.y,
                           density * pi / 8 * 0.3125 / 4 + pi / 8 * 0.1875 * 0.1875};
    run.advance_to(1e-3);
    const auto before = momenta(run, density, 0.5, 0.25);
    run.advance_to(0.6);
    for (std::size_t k = 0; k < 3; ++k) {
      CHECK_THAT(before[k], WithinAbs(exact[k], 6e-3));
      CHECK_THAT(momenta(run, density, 0.5, 0.25)[k], WithinAbs(before[k], 1e-3 * before[0]));
    }
    CHECK(run.body_state(0).velocity.x < 0.9);
    CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-13));
  }
}

TEST_CASE("many free bodies and the fluid together keep their momentum", "[slow]") {
  const double density = 0.5, area = pi * 0.16;
  std::vector<Body> bodies;
  for (int k = 0; k < 9; ++k) {
    const int row = k / 3;
    bodies.push_back(Body(circle(0.4).moved({1.3 * (k % 3), 1.3 * row}))
                         .moving(Motion{{0.5 + 0.2 * std::cos(k), 0.2 * std::sin(k)}, 0.5 * k - 1})
                         .released({.mass = density * area}));
  }
  MovingRun run({}, {.spacing = 0.08, .viscosity = 0.02}, {.bodies = bodies});
  const auto momentum = [&] {
    detail::Vector sum = detail::Vector(run.invariants().linear_momentum).right();
    for (std::size_t k = 0; k < bodies.size(); ++k)
      sum += (density - 1) * area * detail::Vector(run.body_state(k).velocity);
    return sum;
  };
  run.advance_to(1e-3);
  const detail::Vector before = momentum();
  run.advance_to(0.3);
  CHECK(distance(momentum(), before) < 1.2e-3 * before.length());
  CHECK(run.body_state(0).velocity.x < 0.5);
  CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-12));
}

TEST_CASE(
    "a heavy body obeys its own forces: it falls, swings about its pivot, and follows a push") {
  const double mass = 1e7;
  const Parameters coarse{.spacing = 0.1, .viscosity = 0.002};
  const auto after = [&](double time, const Body& body) {
    MovingRun run({}, coarse, {.bodies = {body}});
    run.advance_to(time);
    return run.body_state(0);
  };
  const Body disc(circle(0.4));
  const BodyState fallen = after(0.5, disc.about({0.3, 0.1})
                                          .moving(Motion{.spin = 2})
                                          .released({.mass = mass, .gravity = {0, -2}}));
  const detail::Vector arm{-0.3, -0.1};
  CHECK(distance(detail::Vector(fallen.position) + arm.turned(1),
                 arm.left() + detail::Vector(0, -0.25)) < 1e-4);

  // A quarter of the period of small swings.
  const double rate = std::sqrt(9 * 0.3 / (0.08 + 0.09));
  const BodyState swung = after(
      pi / (2 * rate),
      disc.about({0, 0.3})
          .moving(Motion{.spin = 0.05})
          .released(
              {.mass = mass, .gravity = {0, -9}, .x = {.locked = true}, .y = {.locked = true}}));
  CHECK_THAT(swung.angle, WithinRel(0.05 / rate, 1e-3));
  CHECK(swung.position == Point<>{0, 0.3});

  const auto spring = [&](double, const BodyState& state) {
    return Push{{mass * 400 * (0.001 - state.position.x), 0}};
  };
  const BodyState pushed =
      after(0.5, disc.released({.mass = mass,
                                .y = {.stiffness = mass, .damping = 2 * mass, .rest = 0.1},
                                .push = spring}));
  CHECK_THAT(pushed.position.x, WithinRel(0.001 * (1 - std::cos(10.0)), 1e-3));
  CHECK_THAT(pushed.position.y, WithinRel(0.1 * (1 - 1.5 * std::exp(-0.5)), 1e-3));
}

TEMPLATE_TEST_CASE("moving bodies give the same bits on any threads, and after resuming", "",
                   PositiveScheme, RegriddedScheme) {
  using Run = Simulation<double, Walled<TestType>>;
  const ScratchDirectory folder;
  const typename Run::Policies policies{
      .bodies = {Body(naca("0030")).moving([](double t) {
                   return Motion{{0, std::cos(t)}, t};
                 }),
                 Body(circle(0.3).moved({0, -0.8})).released({.mass = 0.1}),
                 Body(circle(0.3).moved({2, 0}))},
      .stream_at = [](double t) {
        return Point<>{1 + t, 0};
      }};
  const Run unbroken = on_threads(1, [&] {
    Run run({}, {.spacing = 0.08, .viscosity = 0.02, .coarsening = 0.1}, policies);
    run.advance_to(0.15);
    write_checkpoint(folder / "saved", run);
    run.advance_to(0.3);
    return run;
  });
  const Checkpoint checkpoint(folder / "saved");
  CHECK_THROWS_MATCHES((checkpoint.resume<double, Walled<TestType>>({.bodies = policies.bodies})),
                       ParameterError, MessageContains("stream_at"));
  CHECK_THROWS_MATCHES(
      (checkpoint.resume<double, Walled<TestType>>({.stream_at = policies.stream_at})),
      ParameterError, MessageContains("motions"));
  Run resumed = checkpoint.resume<double, Walled<TestType>>(policies);
  on_threads(3, [&] { resumed.advance_to(0.3); });
  CHECK((resumed.cloud() == unbroken.cloud()));
  CHECK(resumed.body_state(1) == unbroken.body_state(1));
  CHECK(resumed.loads(2).force == unbroken.loads(2).force);
}

TEST_CASE("a checkpoint keeps the pivot, and refuses another") {
  const ScratchDirectory folder;
  const Body disc(circle(0.5));
  MovingRun run({}, {.spacing = 0.2, .viscosity = 0.05},
                {.bodies = {disc.about({0.2, 0}).moving(Motion{.spin = 1})}});
  run.advance_to(0.1);
  write_checkpoint(folder / "saved", run);
  const Checkpoint checkpoint(folder / "saved");
  const auto resumed = [&](const Body& body) {
    return checkpoint.resume<double, Walled<RegriddedScheme>>(
        {.bodies = {body.moving(Motion{.spin = 1})}});
  };
  CHECK((resumed(checkpoint.bodies<Walled<RegriddedScheme>>()[0]).cloud() == run.cloud()));
  CHECK_THROWS_MATCHES(resumed(disc), ParameterError, MessageContains("pivot of body 0"));
}

TEST_CASE("a body that is towed there and back is nudged once, whichever body it is") {
  const Body towed = Body(circle(0.5)).moving([](double t) {
    return Motion{{-2.4 * std::cos(t / 2), 0}};
  });
  MovingRun run({}, {.spacing = 0.25, .viscosity = 0.1, .coarsening = 0.2},
                {.bodies = {Body(circle(0.4).moved({0, 40})), towed}});
  for (const double time : {1.5, 3.0, 5.0}) {
    run.advance_to(time);
    CHECK(run.nudged() == (time > 2));
  }
}

TEST_CASE("a body that was saved at rest may go on with a motion") {
  const ScratchDirectory folder;
  MovingRun resting({}, {.spacing = 0.1, .viscosity = 0.05}, {.bodies = {Body(circle(0.5))}});
  resting.advance_to(1);
  write_checkpoint(folder / "saved", resting);
  MovingRun resumed = Checkpoint(folder / "saved")
                          .resume<double, Walled<RegriddedScheme>>(
                              {.bodies = {Body(circle(0.5)).moving([](double t) {
                                 return Motion{{t, 0}, t};
                               })}});
  MovingRun direct({}, resting.parameters(), {.bodies = {Body(circle(0.5)).moving([](double t) {
                                                return Motion{{1 + t, 0}, 1 + t};
                                              })}});
  resumed.advance_to(1.2);
  direct.advance_to(0.2);
  CHECK(distance(resumed.loads(0).force, direct.loads(0).force) < 1e-3);
  CHECK_THAT(resumed.invariants().circulation, WithinAbs(0, 1e-13));
}

TEST_CASE("the force follows a body that sets off after long, quiet steps") {
  const auto force_after_rest = [](double rest) {
    const Body body = Body(circle(0.5)).moving([=](double t) {
      return Motion{{5 * std::pow(std::max(t - rest, 0.0), 2), 0}};
    });
    MovingRun run({}, {.spacing = 0.1, .viscosity = 0.05}, {.bodies = {body}});
    run.advance_to(rest);
    run.advance_to(rest + 0.2);
    return run.loads(0).force.x;
  };
  CHECK_THAT(force_after_rest(10), WithinRel(force_after_rest(0), 0.02));
}

TEST_CASE("bodies that touch stop the run, with the time, and leave its state") {
  MovingRun run(
      {}, {.spacing = 0.1, .viscosity = 0.05},
      {.bodies = {Body(circle(0.4)).moving(Motion{{1, 0}}), Body(circle(0.4).moved({1.3, 0}))}});
  Cloud<> last;
  CHECK_THROWS_MATCHES(
      run.advance_to(1, [&](const auto&) { last = run.cloud(); }), RunError,
      MessageContains("touch, to within a spacing, at") && MessageContains("from time 0.3"));
  CHECK((run.cloud() == last));
  CHECK_THAT(run.body_state(0).position.x, WithinAbs(run.time(), 1e-12));
  CHECK_FALSE(run.in_fluid({run.time() + 0.39, 0}));
  CHECK(run.in_fluid({run.time() + 0.401, 0}));
}

TEST_CASE("a motion that makes no sense is refused") {
  const Body disc(circle(1));
  CHECK_THROWS_MATCHES(disc.released({}), ParameterError, MessageContains("mass"));
  CHECK_THROWS_MATCHES(disc.released({.mass = 1, .y = {.stiffness = -1}}), ParameterError,
                       MessageContains("stiffness"));
  CHECK_THROWS_MATCHES(NoSlip<>(still, {disc.moving(Motion{.spin = 1})}), ParameterError,
                       MessageContains("only a Simulation"));
  MovingRun run(
      {}, {.spacing = 0.2, .viscosity = 0.1},
      {.bodies = {disc.moving([](double t) { return Motion{.spin = std::sqrt(0.01 - t)}; })}});
  CHECK_THROWS_MATCHES(run.advance_to(1), ParameterError, MessageContains("motion of body 0"));
}

}  // namespace vortlet::test
