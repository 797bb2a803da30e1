// A controller that sets a motion or a wall velocity between steps, against the same as a function
// of time.

#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/scratch_directory.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/simulation/regridded_scheme.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace vortlet::test::control {

using Scheme = Walled<RegriddedScheme>;
using Controlled = Simulation<double, Scheme>;

const Parameters slow{.spacing = 0.08, .viscosity = 0.02, .time_step = 0.01};

/// The time integral of the loads, with a call of `control` before each step.
template <std::invocable<Controlled&> Control>
Loads impulse_until(double end, Controlled& run, Control control) {
  Loads sum;
  control(run);
  run.advance_to(end, [&](Controlled& now) {
    sum.force = detail::Vector(sum.force) + 0.01 * detail::Vector(now.loads(0).force);
    sum.torque += 0.01 * now.loads(0).torque;
    control(now);
  });
  return sum;
}

TEST_CASE("a motion that is set before each step acts as the smooth one does") {
  const auto motion = [](double t) { return Motion{{std::pow(std::sin(3 * t), 2), 0}, t * t}; };
  Controlled smooth({}, slow, {.bodies = {Body(circle(0.5)).moving(motion)}});
  Controlled held({}, slow, {.bodies = {Body(circle(0.5)).moving(Motion{})}});
  const Loads known = impulse_until(0.52, smooth, [](Controlled&) {});
  const Loads found = impulse_until(
      0.52, held, [&](Controlled& now) { now.set_motion(0, motion(now.time() + 0.005)); });
  CHECK_THAT(held.body_state(0).position.x, WithinRel(smooth.body_state(0).position.x, 1e-5));
  CHECK_THAT(held.body_state(0).angle, WithinRel(std::pow(0.52, 3) / 3, 1e-4));
  CHECK_THAT(found.force.x, WithinRel(known.force.x, 1e-4));
  CHECK_THAT(found.torque, WithinRel(known.torque, 6e-3));
  CHECK_THAT(held.invariants().circulation, WithinAbs(0, 1e-12));
}

TEST_CASE("a jet that is set before each step acts as the smooth one does") {
  const auto jet = [](double speed, Point<> p) {
    return Point<>{p.x > 0 ? speed * std::max(1 - 16 * p.y * p.y, 0.0) : 0, 0};
  };
  const auto speed = [](double t) { return 0.01 + std::pow(std::sin(3 * t), 2); };
  const Body body =
      Body(circle(0.5)).with_wall_velocity([=](double t, Point<> p) { return jet(speed(t), p); });
  Controlled smooth({}, slow, {.bodies = {body}});
  Controlled held(
      {}, slow,
      {.bodies = {body.with_wall_velocity([=](double, Point<> p) { return jet(0.01, p); })}});
  const Loads known = impulse_until(0.52, smooth, [](Controlled&) {});
  const Loads found = impulse_until(0.52, held, [&](Controlled& now) {
    now.set_wall_velocity(
        0, [=, value = speed(now.time() + 0.005)](double, Point<> p) { return jet(value, p); });
  });
  const std::vector<Point<>> probe{{0.7, 0}};
  CHECK_THAT(held.velocity_at(probe)[0].x, WithinRel(smooth.velocity_at(probe)[0].x, 5e-4));
  CHECK_THAT(found.force.x, WithinRel(known.force.x, 1.2e-4));
}

TEST_CASE("a copy and a checkpoint go on with a motion that was set") {
  const Body body = Body(circle(0.5)).moving(Motion{});
  Controlled run({}, slow, {.bodies = {body}});
  run.advance_to(0.02);
  Controlled before = run;
  run.set_motion(0, {.spin = 1});
  Controlled copy = run;
  const ScratchDirectory folder;
  write_checkpoint(folder / "set", run);
  auto resumed =
      Checkpoint(folder / "set").resume<double, Scheme>({.bodies = {body.moving({.spin = 1})}});
  for (Controlled* each : {&run, &before, &copy, &resumed}) each->advance_to(0.05);
  CHECK_THAT(run.body_state(0).angle, WithinRel(0.03, 1e-12));
  CHECK(before.body_state(0).angle == 0);
  CHECK(copy.cloud() == run.cloud());
  CHECK(resumed.cloud() == run.cloud());
}

TEST_CASE("only a motion or a wall velocity that a body has can be set") {
  const Outline shape = circle(0.5);
  Controlled run({}, slow,
                 {.bodies = {Body(shape), Body(shape.moved({2, 0})).released({.mass = 1}),
                             Body(shape.moved({4, 0})).moving(Motion{})}});
  CHECK_THROWS_WITH(run.set_motion(0, Motion{}), Contains("is fixed"));
  CHECK_THROWS_WITH(run.set_motion(1, Motion{}), Contains("is free"));
  CHECK_THROWS_WITH(run.set_motion(3, Motion{}), Contains("less than 3"));
  CHECK_THROWS_WITH(run.set_motion(2, nullptr), Contains("is empty"));
  CHECK_THROWS_WITH(run.set_wall_velocity(0, [](double, Point<> p) { return p; }),
                    Contains("no wall velocity"));
  run.set_motion(2, {.spin = std::nan("")});
  CHECK_THROWS_WITH(run.advance_to(0.01), Contains("not finite"));
  run.set_motion(2, {.spin = 1});
  run.advance_to(0.01);
  CHECK(run.body_state(2).spin == 1);
}

}  // namespace vortlet::test::control
