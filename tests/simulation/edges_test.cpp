// Whole runs with sharp edges, and with Imex at walls. examples/edges_test.py compares the forces
// on plates with another solver.

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/outlines.hpp"
#include "support/scratch_directory.hpp"
#include "support/special_functions.hpp"
#include "support/threads.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace vortlet::test {
namespace {

using detail::Vector;

template <IntegratorPolicy Method>
struct RegriddedBy : RegriddedScheme {
  using Integrator = Method;
};

using EdgeRun = Simulation<double, Walled<RegriddedScheme>>;
using ImplicitRun = Simulation<double, Walled<RegriddedBy<Imex<>>>>;

const Parameters oblique{.spacing = 0.06, .viscosity = 0.01, .stream = {0.6, 0.8}};

Outline flat_plate() { return rectangle(1, 0.002); }

Outline l_shape() {
  return Outline::polygon(
      Points{{-0.5, -0.5}, {0.5, -0.5}, {0.5, 0}, {0, 0}, {0, 0.5}, {-0.5, 0.5}});
}

template <class Run = EdgeRun>
Vector force_at(double time, const Body& body, const Parameters& parameters = oblique) {
  Run run({}, parameters, {.bodies = {body}});
  run.advance_to(time);
  return run.loads(0).force;
}

double relative_gap(Vector found, Vector wanted) {
  return (found - wanted).length() / wanted.length();
}

}  // namespace

TEST_CASE("the spacing falls towards convex corners and tight bends, and nowhere else") {
  const auto ratio = [](const Body& body, Point<> p, bool refine = true) {
    return EdgeRun({}, {.spacing = 0.05, .viscosity = 1, .refine_edges = refine},
                   {.bodies = {body}})
               .spacing_at(p) /
           0.05;
  };
  CHECK(ratio(Body(flat_plate()), {0.5, 0}) < 0.13);
  CHECK(ratio(Body(flat_plate()), {0, 0.01}) == 1);
  CHECK(ratio(Body(flat_plate()), {0.5, 0}, false) == 1);
  // The radius of this tip is 0.02, and the wall may turn by 0.4 in a spacing.
  CHECK_THAT(ratio(Body(ellipse(0.5, 0.1)), {0.5, 0}), WithinAbs(0.4 * 0.02 / 0.05, 0.05));
  CHECK(ratio(Body(circle(0.2)), {0.2, 0}) == 1);
  CHECK(ratio(Body::container(l_shape()), {0, 0}) < 0.13);
  CHECK(ratio(Body::container(l_shape()), {-0.5, -0.5}) == 1);
}

TEST_CASE("the force on a plate is the same wherever and however it lies, and when it is towed") {
  const Vector plain = force_at(0.4, Body(flat_plate()));
  Parameters turned = oblique;
  turned.stream = Vector(oblique.stream).turned(2);
  CHECK(relative_gap(force_at(0.4, Body(flat_plate().rotated(2).moved({0.317, -40})), turned),
                     plain.turned(2)) < 1e-3);
  const Body towed = Body(flat_plate()).moving(Motion{-1 * Vector(oblique.stream)});
  CHECK(relative_gap(force_at(0.4, towed, {.spacing = 0.06, .viscosity = 0.01}), plain) < 1e-3);
}

TEST_CASE("edges do not shorten the step, and work with every integrator and in float", "[slow]") {
  Parameters even = oblique;
  even.refine_edges = false;
  EdgeRun refined({}, oblique, {.bodies = {Body(flat_plate())}}),
      plain({}, even, {.bodies = {Body(flat_plate())}});
  for (EdgeRun* run : {&refined, &plain}) run->advance_to(0.5);
  CHECK(refined.steps() <= plain.steps() + 3);

  const Vector force = refined.loads(0).force;
  for (const RungeKutta& method : std::vector<RungeKutta>{Euler(), SspRk2(), SspRk3(), SspRk4()}) {
    Simulation<double, Walled<RegriddedBy<RungeKutta>>> run(
        {}, oblique, {.integrator = method, .bodies = {Body(flat_plate())}});
    run.advance_to(0.5);
    CHECK(relative_gap(run.loads(0).force, force) < (method.order == 1 ? 1e-2 : 5e-3));
  }
  CHECK(relative_gap(force_at<Simulation<float, Walled<RegriddedScheme>>>(0.5, Body(flat_plate())),
                     force) < 1e-3);
}

TEST_CASE("the loads on a square are the rates of the impulse, and the integrals along its wall") {
  Parameters parameters = oblique;
  parameters.time_step = 0.02;
  EdgeRun run({}, parameters, {.bodies = {Body(rectangle(0.8, 0.8))}});
  std::vector<Vector> impulses;
  run.advance_to(
      0.6, [&](const EdgeRun& now) { impulses.emplace_back(now.invariants().linear_momentum); });
  const Vector rate = 25 * (3 * impulses.end()[-1] - 4 * impulses.end()[-2] + impulses.end()[-3]);
  const Loads loads = run.loads(0);
  CHECK(relative_gap(loads.force, rate.left()) < 1e-4);
  CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-12));

  const std::vector<WallValue> wall = run.wall_values();
  Vector pressure, friction;
  for (std::size_t k = 0; k < wall.size(); ++k) {
    const Vector along = 0.5 * (Vector(wall[(k + 1) % wall.size()].position) -
                                wall[(k + wall.size() - 1) % wall.size()].position);
    pressure += wall[k].pressure * along.left();
    friction += oblique.viscosity * wall[k].vorticity * along;
  }
  CHECK(relative_gap(pressure, loads.pressure_force) < 1e-2);
  // The vorticity is infinite at the corners, which this rule integrates poorly.
  CHECK(relative_gap(friction, loads.friction_force) < 0.07);
}

TEST_CASE("a light plate that is thrown and the fluid together keep their momentum") {
  constexpr double density = 2, area = 0.02;
  const Body body = Body(rectangle(1, area).rotated(0.5))
                        .moving(Motion{{1, 0}, 1})
                        .released({.mass = density * area});
  EdgeRun run({}, {.spacing = 0.06, .viscosity = 0.01}, {.bodies = {body}});
  const auto momentum = [&] {
    return Vector(run.invariants().linear_momentum).right() +
           (density - 1) * area * Vector(run.body_state(0).velocity);
  };
  run.advance_to(1e-3);
  const Vector before = momentum();
  run.advance_to(0.5);
  CHECK(relative_gap(momentum(), before) < 1e-3);
  CHECK(run.body_state(0).velocity.x < 0.7);
}

TEST_CASE("a vortex in a container with a sharp corner loses energy at the rate of its enstrophy",
          "[slow]") {
  const auto dipole = [](double x, double y) {
    const double squared = (x + 0.22) * (x + 0.22) + (y + 0.22) * (y + 0.22);
    return squared < 0.04 ? 40 * std::pow(1 - squared / 0.04, 3) : 0;
  };
  constexpr double viscosity = 0.004;
  EdgeRun run(seed(dipole, {.spacing = 0.025, .low = {-0.5, -0.5}, .high = {0, 0}}),
              {.spacing = 0.025, .viscosity = viscosity}, {.bodies = {Body::container(l_shape())}});
  run.advance_to(0.3);
  const Energetics before = run.energetics();
  run.advance_to(0.35);
  const double middle = run.energetics().enstrophy;
  run.advance_to(0.4);
  const Energetics after = run.energetics();
  const double mean = (before.enstrophy + 4 * middle + after.enstrophy) / 6;  // Simpson's rule.
  CHECK_THAT((before.energy - after.energy) / 0.1, WithinRel(2 * viscosity * mean, 1e-2));
  CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-12));
}

TEST_CASE("edges that pass each other give the same bits on any threads, and after resuming",
          "[slow]") {
  const ScratchDirectory folder;
  const std::vector bodies{Body(flat_plate()),
                           Body(rectangle(0.4, 0.4).moved({0.9, 0.35})).moving(Motion{{-1, 0}})};
  const Parameters parameters{.spacing = 0.06, .viscosity = 0.01};
  const EdgeRun unbroken = on_threads(1, [&] {
    EdgeRun run({}, parameters, {.bodies = bodies});
    run.advance_to(0.2);
    write_checkpoint(folder / "saved", run);
    run.advance_to(0.4);
    return run;
  });
  EdgeRun resumed =
      Checkpoint(folder / "saved").resume<double, Walled<RegriddedScheme>>({.bodies = bodies});
  on_threads(3, [&] { resumed.advance_to(0.4); });
  CHECK((resumed.cloud() == unbroken.cloud()));
  CHECK(resumed.loads(1).force == unbroken.loads(1).force);
}

TEST_CASE("a warning names the feature that the spacing does not resolve, and its place") {
  const auto warning = [](const Outline& outline, bool refine = true) {
    const EdgeRun run({},
                      {.spacing = 0.05, .viscosity = 1, .stream = {1, 0}, .refine_edges = refine},
                      {.bodies = {Body(outline)}});
    for (const Warning& own : run.warnings()) {
      if (own.kind == Warning::Kind::feature) return own.text;
    }
    return std::string();
  };
  for (const Outline& resolved :
       {flat_plate(), l_shape(), naca("0012"), circle(0.1), ellipse(0.5, 0.002)})
    CHECK(warning(resolved).empty());
  CHECK_THAT(warning(naca("0030"), false), Contains("a sharp edge near (1, "));
  const Points slit{{-1, -1}, {1, -1}, {1, -0.01}, {0, 0}, {1, 0.01}, {1, 1}, {-1, 1}};
  CHECK_THAT(warning(Outline::polygon(slit)), Contains("a crevice near (0."));
  const Points notch{{-1, -1},       {1, -1},        {1, 1},     {0.032, 1},
                     {0.032, 0.985}, {0.028, 0.985}, {0.028, 1}, {-1, 1}};
  CHECK_THAT(warning(Outline::polygon(notch)), Contains("a detail near (0.0"));
}

TEST_CASE(
    "with Imex a swirl in a disc decays as its Bessel mode, in steps far beyond the viscous "
    "bound") {
  const double k = 3.8317059702, viscosity = 0.2, h = 0.06;
  const auto vorticity = [&](double x, double y) {
    return std::hypot(x, y) < 1 ? 0.1 * bessel_j(0, k * std::hypot(x, y)) : 0;
  };
  ImplicitRun run(seed(vorticity, {.spacing = h, .low = {-1, -1}, .high = {1, 1}}),
                  {.spacing = h, .viscosity = viscosity}, {.bodies = {Body::container(circle(1))}});
  run.advance_to(0.5);
  // The explicit step would be 0.0025.
  CHECK(run.steps() < 20);
  const double amplitude = 0.1 * std::exp(-0.5 * viscosity * k * k);
  CHECK_THAT(run.velocity_at(Points{{0, -0.5}})[0].x,
             WithinRel(amplitude * bessel_j(1, k / 2) / k, 2e-3));
  CHECK_THAT(run.loads(0).torque,
             WithinRel(-2 * pi * viscosity * amplitude * bessel_j(0, k), 1.5e-2));
  CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-12));
}

TEST_CASE("the fluid ahead of an edge has no vorticity") {
  EdgeRun run({}, {.spacing = 0.05, .viscosity = 0.005, .stream = {1, 0}},
              {.bodies = {Body(rectangle(1, 0.004).rotated(-0.5))}});
  run.advance_to(0.3);
  const std::vector<Point<>> ahead{{-0.54, 0.24}, {-0.58, 0.27}, {-0.63, 0.24}};
  for (const double vorticity : run.vorticity_at(ahead)) CHECK(std::abs(vorticity) < 0.35);
}

TEST_CASE("with Imex a free plate sinks as with explicit steps, and resumes to the bit", "[slow]") {
  const ScratchDirectory folder;
  const std::vector bodies{
      Body(rectangle(0.8, 0.1).rotated(0.3)).released({.mass = 0.2, .gravity = {0, -3}})};
  // In the refined zones the error grows with the step. With Imex's own it is from 1% to 1.5%.
  const Parameters parameters{
      .spacing = 0.08, .viscosity = 0.2, .max_time_step = 0.027, .coarsening = 0.1};
  EdgeRun explicit_run({}, parameters, {.bodies = bodies});
  explicit_run.advance_to(0.5);
  ImplicitRun run({}, parameters, {.bodies = bodies});
  run.advance_to(0.2);
  write_checkpoint(folder / "saved", run);
  run.advance_to(0.5);
  CHECK(5 * run.steps() < explicit_run.steps());
  CHECK(relative_gap(run.body_state(0).velocity, explicit_run.body_state(0).velocity) < 1e-2);

  auto resumed =
      Checkpoint(folder / "saved").resume<double, Walled<RegriddedBy<Imex<>>>>({.bodies = bodies});
  resumed.advance_to(0.5);
  CHECK((resumed.cloud() == run.cloud()));
}

}  // namespace vortlet::test
