// Walls with a velocity, inlets and outlets. examples/channel_test.py has the published benchmarks.

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <numbers>
#include <vector>

#include "support/catch.hpp"
#include "support/exact_flows.hpp"
#include "support/scratch_directory.hpp"
#include "support/threads.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/walls/no_slip.hpp"

namespace vortlet::test::wall_velocity {

using detail::Vector;
using Run = Simulation<double, Walled<RegriddedScheme>>;
using Places = std::vector<Point<>>;
using std::numbers::pi;

struct Implicit : RegriddedScheme {
  using Integrator = Imex<>;
};

template <class Scheme = RegriddedScheme, class T = double>
double error_in(const Outline& outline, const ExactFlow& flow, double spacing, double time,
                double cells_a_spacing = 4) {
  auto run = exact_start<Scheme, T>(
      flow, Body::container(outline).with_wall_velocity(flow.velocity), spacing, cells_a_spacing);
  run.advance_to(time);
  return velocity_error(run, flow);
}

/// [0, length] × [0, 1], with a parabolic inflow of mean speed 1.
Body poiseuille_channel(double length) {
  return Body::container(rectangle(length, 1).moved({length / 2, 0.5}))
      .with_wall_velocity([](double, Point<> p) {
        return Point<>{p.x < 1e-9 ? 6 * p.y * (1 - p.y) : 0, 0};
      })
      .with_outlet([=](Point<> p) { return p.x > length - 1e-9; });
}

/// The greatest departure from their mean, of the differences between values and a closed form.
double spread(const Places& points, const std::vector<double>& values, const auto& exact) {
  std::vector<double> errors;
  for (std::size_t i = 0; i < points.size(); ++i) errors.push_back(values[i] - exact(points[i]));
  const auto [least, most] = std::minmax_element(errors.begin(), errors.end());
  return (*most - *least) / 2;
}

TEST_CASE("Kovasznay's flow has second order, and the right fields", "[slow]") {
  const ExactFlow flow = kovasznay_flow();
  const Outline outline = ellipse(0.6, 0.4).rotated(0.4);
  Run run = exact_start(flow, Body::container(outline).with_wall_velocity(flow.velocity), 0.025);
  run.advance_to(0.15);
  const double fine = velocity_error(run, flow);
  CHECK(fine < 5e-3);
  CHECK(error_in(outline, flow, 0.05, 0.15) / fine > 4);

  const Places points = fluid_points(run, 0.05);
  const auto pressure = [](Point<> p) { return -std::exp(2 * kovasznay_decay * p.x) / 2; };
  CHECK(spread(points, run.pressure_at(points), pressure) < 7e-3);
  CHECK(spread(points, run.stream_function_at(points), [](Point<> p) {
          return p.y - std::exp(kovasznay_decay * p.x) * std::sin(2 * pi * p.y) / (2 * pi);
        }) < 5e-4);

  Places wall;
  std::vector<double> pressures, vorticities;
  for (const WallValue& value : run.wall_values()) {
    wall.push_back(value.position);
    pressures.push_back(value.pressure);
    vorticities.push_back(value.vorticity);
  }
  CHECK(spread(wall, pressures, pressure) < 0.016);
  CHECK(spread(wall, vorticities, [&](Point<> p) { return flow.vorticity(0, p); }) < 0.35);
  // The momentum of a steady flow does not change, so the stress and the flux cancel.
  CHECK(Vector(run.loads(0).force).length() < 5e-4);
  CHECK(std::abs(run.loads(0).torque) < 2e-4);

  double energy = 0;
  for (const Point<> p : fluid_points(run, 0.004))
    energy += std::pow(0.004 * Vector(flow.velocity(0, p)).length(), 2) / 2;
  CHECK(std::abs(run.energetics().energy / energy - 1) < 2e-4);
}

TEST_CASE("fluid passes the corners of a container, and a vortex drifts in", "[slow]") {
  const Outline step = Outline::polygon(
      Places{{-0.5, -0.4}, {0.5, -0.4}, {0.5, 0}, {0.1, 0}, {0.1, 0.4}, {-0.5, 0.4}});
  CHECK(error_in(step, taylor_green_flow(), 0.04, 0.4) < 9e-3);
  const Outline wedge = Outline::polygon(Places{{-0.5, -0.6}, {0.7, -0.2}, {-0.4, 0.6}});
  CHECK(error_in(wedge, drifting_vortex(-1), 0.04, 0.9) < 4e-3);
}

TEST_CASE("the other schemes and Imex take a wall velocity", "[slow]") {
  const ExactFlow flow = drifting_vortex(-1.1);
  const Outline outline = rectangle(1, 0.8);
  CHECK(error_in<Implicit>(outline, flow, 0.05, 1) < 6e-3);
  CHECK(error_in<AccurateScheme>(outline, flow, 0.05, 1, 1) < 4e-3);
  CHECK(error_in<PositiveScheme>(outline, flow, 0.05, 1, 1) < 9e-3);
}

TEST_CASE("a vortex and tracers leave by an outlet", "[slow]") {
  const ExactFlow flow = drifting_vortex(0.2);
  const Body box = Body::container(rectangle(1.2, 1.2))
                       .with_wall_velocity([](double, Point<>) {
                         return Point<>{1, 0};
                       })
                       .with_outlet([](Point<> p) { return p.x > 0.6 - 1e-9; });
  Run run = exact_start(flow, box, 0.05);
  run.add_tracers(Places{{0.2, 0}, {-0.6, 0.3}});
  run.advance_to(0.8);
  const Point<> exit = run.tracers().position(0);
  CHECK_THAT(exit.x, WithinAbs(0.6, 1e-3));
  CHECK(!run.in_fluid(exit));
  CHECK(run.in_fluid(run.tracers().position(1)));
  CHECK(run.warnings().back().kind == Warning::Kind::tracers);

  run.add_tracers(Places{{0, 0}});
  run.advance_to(2.2);
  CHECK(run.tracers().position(0) == exit);
  CHECK_THAT(run.warnings().back().text, Contains("3 so far"));
  double left = 0;
  for (const Point<> u : run.velocity_at(fluid_points(run, 0.03)))
    left = std::max(left, std::hypot(u.x - 1, u.y));
  CHECK(left / drifting_peak_speed < 1.2e-3);
}

TEST_CASE("a channel with coarse walls has Poiseuille's flow", "[slow]") {
  constexpr double viscosity = 0.02, spacing = 0.03, length = 3;
  Cloud<> cloud;
  for (double x = 0.005; x < length; x += 0.01) {
    for (double y = 0.005; y < 1; y += 0.01) cloud.add({x, y}, (12 * y - 6) * 1e-4);
  }
  Run run(cloud, {.spacing = spacing, .viscosity = viscosity, .coarsening = 0.1},
          {.bodies = {poiseuille_channel(length)}});
  run.advance_to(1);
  CHECK(run.spacing_at({0.1, 0}) == spacing);
  CHECK(run.spacing_at({2, 0}) > 1.5 * spacing);
  CHECK(static_cast<double>(run.wall_values().size()) < 0.8 * 8 / spacing);
  const Places axis{{0.3, 0.5}, {0.8, 0.5}, {1.5, 0.5}, {2.5, 0.5}};
  for (const Point<> u : run.velocity_at(axis)) CHECK(std::hypot(u.x - 1.5, u.y) < 2e-3);
  const std::vector<double> pressure = run.pressure_at(axis);
  CHECK(std::abs((pressure[0] - pressure[3]) / (2.2 * 12 * viscosity) - 1) < 1.5e-3);
}

TEST_CASE("an inlet is stable where convection and diffusion limit the step alike", "[slow]") {
  // The cell Peclet number is 6. In Poiseuille's flow, the vorticity of these particles is
  // below 1.5.
  constexpr double spacing = 0.025;
  Run run({}, {.spacing = spacing, .viscosity = 0.00625}, {.bodies = {poiseuille_channel(0.5)}});
  run.advance_to(1.25);
  double most = 0;
  for (std::size_t i = 0; i < run.size(); ++i) {
    const Point<> p = run.cloud().position(i);
    if (p.x < 0.1 && std::abs(p.y - 0.5) < 0.125)
      most = std::max(most, std::abs(run.cloud().gamma()[i]));
  }
  CHECK(most / (spacing * spacing) < 1.8);
}

TEST_CASE("a belt on a cylinder acts as its spin does", "[slow]") {
  const auto loads = [](const Body& body) {
    Run run({}, {.spacing = 0.06, .viscosity = 0.01, .stream = {1, 0}}, {.bodies = {body}});
    run.advance_to(0.6);
    CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-12));
    return run.loads(0);
  };
  const Body cylinder(circle(0.5).moved({0.3, 0.1}));
  const Loads spun = loads(cylinder.moving(Motion{.spin = 2}));
  const Loads belt = loads(cylinder.with_wall_velocity(
      [](double, Point<> p) -> Point<> { return 2 * (p - Vector(0.3, 0.1)).left(); }));
  CHECK((Vector(belt.force) - spun.force).length() / Vector(spun.force).length() < 1e-3);
  CHECK(std::abs(belt.torque / spun.torque - 1) < 2e-3);
}

TEST_CASE("a belt with suction has the torque of the closed form", "[slow]") {
  // With Re = VR/ν = −4, the swirl falls as r^(1 + Re), and suction takes back what friction gives.
  constexpr double viscosity = 0.125;
  const Body body = Body(circle(0.5)).with_wall_velocity([](double, Point<> p) -> Point<> {
    return Vector(p).unit().left() - Vector(p).unit();
  });
  const Body container = Body::container(circle(1)).with_wall_velocity(
      [](double, Point<> p) -> Point<> { return 0.125 * Vector(p).left() - 0.5 * Vector(p); });
  Cloud<> cloud;
  for (double r = 0.505; r < 1; r += 0.01) {
    for (int k = 0; k < 300; ++k)
      cloud.add(Vector(r, 0).turned(2 * pi * k / 300), -0.25 / (r * r * r) * 0.01 * 2 * pi / 300);
  }
  // These cancel what the wall creates when the belt starts.
  for (int k = 0; k < 300; ++k) cloud.add(Vector(0.5001, 0).turned(2 * pi * k / 300), pi / 300);
  Run run(cloud, {.spacing = 0.06, .viscosity = viscosity}, {.bodies = {body, container}});
  run.advance_to(0.2);
  const double friction = 2 * pi * 0.5 * viscosity * -4;
  CHECK(std::abs(run.loads(0).friction_torque / friction - 1) < 2e-3);
  CHECK(std::abs(run.loads(0).pressure_torque / friction + 1) < 1e-3);
  const std::vector<double> psi = run.stream_function_at(Places{{-0.5, 0.5}, {-0.5, -0.5}});
  CHECK_THAT(psi[0] - psi[1], WithinRel(pi / 4, 2e-3));
}

TEST_CASE("the thrust of jets is what the momentum of the fluid says", "[slow]") {
  const Body body = Body(circle(0.5)).with_wall_velocity([](double, Point<> p) -> Point<> {
    return std::pow(2 * p.x, 3) * Vector(p).unit() + Vector(0, 2 * p.x * std::max(p.x, 0.0));
  });
  Run run({}, {.spacing = 0.05, .viscosity = 0.02}, {.bodies = {body}});
  run.advance_to(0.3);
  const Vector before = run.invariants().linear_momentum;
  Vector given, last = run.loads(0).force;
  double time = run.time();
  run.advance_to(0.8, [&](const Run& now) {
    given += (now.time() - time) / 2 * (last + now.loads(0).force);
    last = now.loads(0).force;
    time = now.time();
  });
  const Vector change = (Vector(run.invariants().linear_momentum) - before).left();
  CHECK((given - change).length() / change.length() < 2.5e-3);
}

TEST_CASE("a cylinder whose wall slips swims as in Stokes's solution", "[slow]") {
  // With z = R √(s/ν) and S = 1 + 4 K₁(z)/(z K₀(z)), its speed has the Laplace transform
  // (S − 1)/(2s (S + 1)). This is the inverse of that at νt/R² = 0.2.
  constexpr double exact = 0.29951;
  Run run({}, {.spacing = 0.08, .viscosity = 1, .coarsening = 0.2}, {.bodies = {squirmer()}});
  run.advance_to(0.05);
  CHECK(std::abs(run.body_state(0).velocity.x / exact - 1) < 5e-3);
}

TEST_CASE("a pulsating source that starts from rest has its velocity and its pressure") {
  const Body body = Body(circle(0.5)).with_wall_velocity([](double time, Point<> p) -> Point<> {
    return std::sin(20 * time) * Vector(p);
  });
  Run run({}, {.spacing = 0.1, .viscosity = 1e-3}, {.bodies = {body}});
  run.advance_to(0.1);
  CHECK(run.steps() >= 12);
  CHECK_THAT(run.velocity_at(Places{{1, 0}})[0].x, WithinRel(std::sin(2.0) / 4, 3e-3));
  const std::vector<double> pressure = run.pressure_at(Places{{1, 0}, {0, 2}});
  const double exact = 5 * std::cos(2.0) * std::log(2.0) - std::pow(std::sin(2.0) / 4, 2) * 3 / 8;
  CHECK(std::abs((pressure[0] - pressure[1]) / exact - 1) < 2e-3);
}

TEST_CASE("a channel resumes with the same bits, on any number of threads") {
  const ScratchDirectory folder;
  const std::vector bodies{Body(circle(0.15).moved({0.5, 0.45})), poiseuille_channel(1.2)};
  Run run({}, {.spacing = 0.08, .viscosity = 0.02}, {.bodies = bodies});
  run.add_tracers(Places{{1.19, 0.5}});
  run.advance_to(0.05);
  write_checkpoint(folder / "saved", run);
  on_threads(1, [&] { run.advance_to(0.1); });

  const Checkpoint saved(folder / "saved");
  Run resumed = saved.resume<double, Walled<RegriddedScheme>>({.bodies = bodies});
  on_threads(2, [&] { resumed.advance_to(0.1); });
  CHECK(resumed.cloud() == run.cloud());
  CHECK(resumed.loads(0).force == run.loads(0).force);
  CHECK(resumed.wall_values().back().pressure == run.wall_values().back().pressure);
  CHECK(!resumed.in_fluid(resumed.tracers().position(0)));
  const std::vector closed{bodies[0].with_wall_velocity([](double, Point<>) { return Point<>{}; }),
                           Body::container(bodies[1].outline())};
  for (const std::vector<Body>& lacking : {std::vector<Body>(), closed})
    CHECK_THROWS_WITH((saved.resume<double, Walled<RegriddedScheme>>({.bodies = lacking})),
                      Contains("an outlet"));

  // The fixture is this run too.
  Run stored =
      Checkpoint(std::filesystem::path(VORTLET_TESTS_DIR) / "io/fixtures/version_5.checkpoint")
          .resume<double, Walled<RegriddedScheme>>({.bodies = bodies});
  stored.advance_to(0.1);
  CHECK_THAT(stored.loads(0).force.x, WithinRel(run.loads(0).force.x, 1e-2));
  CHECK(!stored.in_fluid(stored.tracers().position(0)));
}

TEST_CASE("the ends of a lid are refined, or else there is a warning") {
  for (const double start : {0.0, 0.01}) {
    const Body cavity =
        Body::container(rectangle(1, 1)).with_wall_velocity([=](double time, Point<> p) {
          return Point<>{p.y > 0.5 - 1e-9 ? std::max(time - start, 0.0) : 0, 0};
        });
    Run run({}, {.spacing = 0.1, .viscosity = 0.1}, {.bodies = {cavity}});
    run.advance_to(0.02);
    CHECK((run.spacing_at({0.5, 0.5}) < 0.02) == (start == 0));
    CHECK(run.spacing_at({0.5, -0.5}) == 0.1);
    REQUIRE(run.warnings().size() == (start == 0 ? 0 : 1));
    if (start > 0) CHECK_THAT(run.warnings()[0].text, Contains("jumps near"));
  }
}

TEST_CASE("a late belt on a coarse wall, and a body at the outlet, get warnings") {
  const Body channel = poiseuille_channel(2).with_wall_velocity([](double time, Point<> p) {
    const double belt = p.y < 1e-9 && time > 0.002 ? std::exp(-20 * std::pow(p.x - 1.4, 2)) : 0;
    return Point<>{p.x < 1e-9 ? 6 * p.y * (1 - p.y) : belt, 0};
  });
  Run run({}, {.spacing = 0.03, .viscosity = 0.1, .coarsening = 0.2}, {.bodies = {channel}});
  CHECK(run.warnings().empty());
  run.advance_to(0.003);
  CHECK_THAT(run.warnings().at(0).text, Contains("on a coarse wall"));

  const Run blocked({}, {.spacing = 0.1, .viscosity = 0.1},
                    {.bodies = {Body(circle(0.25).moved({1.5, 0.5})), poiseuille_channel(2)}});
  CHECK_THAT(blocked.warnings().at(0).text, Contains("of the outlet"));
}

TEST_CASE("weak suction beside a fast belt lets a tracer out") {
  const Body body = Body(circle(0.5)).with_wall_velocity([](double, Point<> p) -> Point<> {
    return std::max(2 * p.x, 0.0) * Vector(p).unit().left() - 4e-3 * Vector(p).unit();
  });
  Run run({}, {.spacing = 0.05, .viscosity = 0.05}, {.bodies = {body}});
  run.add_tracers(Places{{-0.5001, 0}});
  run.advance_to(0.1);
  CHECK(!run.in_fluid(run.tracers().position(0)));
}

TEST_CASE("wall velocities and outlets that cannot be are refused") {
  const Parameters parameters{.spacing = 0.1, .viscosity = 0.1};
  const auto start = [&](const Body& body) { return Run({}, parameters, {.bodies = {body}}); };
  const Body box = Body::container(rectangle(1, 1));
  CHECK_THROWS_WITH(start(box.with_wall_velocity([](double, Point<> p) {
                      return Point<>{1.5 - p.x, 0};
                    })),
                    Contains("the inflow of 2 and the outflow of 1 do not balance"));
  CHECK_THROWS_WITH(start(box.with_outlet([](Point<> p) { return p.x > 1; })), Contains("none of"));
  CHECK_THROWS_WITH(start(box.with_outlet([](Point<> p) { return std::abs(p.x) > 0.499; })),
                    Contains("2 pieces"));
  CHECK_THROWS_WITH(Body(circle(1)).with_outlet([](Point<>) { return true; }),
                    Contains("only a container"));
  CHECK_THROWS_WITH(NoSlip<double>(parameters, {poiseuille_channel(1)}), Contains("a Simulation"));

  Run run = start(Body(circle(0.5)).with_wall_velocity([](double time, Point<> p) {
    return Point<>{time > 0.03 ? std::numeric_limits<double>::quiet_NaN() : -p.y, p.x};
  }));
  CHECK_THROWS_WITH(run.advance_to(1), Contains("wall velocity of body 0") && Contains("finite"));
  CHECK((run.steps() > 0 && run.time() <= 0.03));
}

}  // namespace vortlet::test::wall_velocity
