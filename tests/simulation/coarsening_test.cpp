// Whole runs with a spacing that varies, and long wakes. The study `wakes` has the published flows.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "support/catch.hpp"
#include "support/outlines.hpp"
#include "support/schemes.hpp"
#include "support/scratch_directory.hpp"
#include "support/threads.hpp"
#include "support/velocities.hpp"
#include "vortlet/io/checkpoint.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace vortlet::test {
namespace {

// With no bodies, a Walled scheme is a Graded one, and is compiled already.
template <SimulationScheme Scheme = RegriddedScheme>
using GradedRun = Simulation<double, Walled<Scheme>>;

const Parameters shedding{.spacing = 0.1, .viscosity = 0.01, .stream = {1, 0}, .coarsening = 0.2};

double asymmetry(const Cloud<>& cloud) {
  return std::abs(invariants(cloud).linear_momentum.x / invariants(cloud).linear_momentum.y);
}

}  // namespace

TEMPLATE_TEST_CASE("a pair that crosses to a coarse spacing and back is as good as a coarse one",
                   "[slow]", PositiveScheme, RegriddedScheme) {
  const double fine = 0.04, coarse = 0.08, end = 2;
  const auto run = [&](double h, const SpacingFunction& spacing_at) {
    const Cloud<> pair = joined(gaussian_vortex(h, 0.2, 1, {-4.4, 0.3}, 0),
                                gaussian_vortex(h, 0.2, -1, {-4.4, -0.3}, 0));
    GradedRun<TestType> flow(pair, {.spacing = h, .viscosity = 0.003, .stream = {2, 0}},
                             {.spacing_at = spacing_at});
    const Invariants before = flow.invariants();
    flow.advance_to(end / 2);
    const std::size_t midway = flow.size();
    flow.advance_to(end);
    CHECK_THAT(flow.invariants().circulation, WithinAbs(0, 1e-13));
    CHECK_THAT(flow.invariants().linear_momentum.y, WithinRel(before.linear_momentum.y, 1e-4));
    return std::tuple(flow.cloud(), midway);
  };
  const auto [exact, fine_size] = run(fine, {});
  const auto [rough, coarse_size] = run(coarse, {});
  const auto [crossed, midway] = run(fine, [&](Point<> p) {
    return std::clamp(fine + 0.1 * (1.4 - std::abs(p.x + 2.2)), fine, coarse);
  });
  CHECK(flow_difference(crossed, exact) < 2 * flow_difference(rough, exact));
  CHECK(midway < (fine_size + coarse_size) / 2);
  CHECK(2 * crossed.size() > 3 * rough.size());
}

TEST_CASE(
    "a vortex that drifts through a ratio of 64 keeps its moments and its number of particles") {
  const double h = 0.05;
  GradedRun<> run(gaussian_vortex(h, 0.2, 0.1, {}, 0),
                  {.spacing = h, .viscosity = 0.01, .stream = {1, 0}},
                  {.spacing_at = [&](Point<> p) { return h + 0.1 * std::max(p.x - 1, 0.0); }});
  const Invariants before = run.invariants();
  std::size_t most = 0;
  run.advance_to(80, [&](const auto&) { most = std::max(most, run.size()); });
  CHECK(run.spacing_at({80, 0}) > 64 * h);
  CHECK(most < 3000);
  CHECK(run.steps() < 3000);
  CHECK_THAT(run.invariants().circulation, WithinRel(before.circulation, 1e-12));
  CHECK_THAT(run.invariants().linear_momentum.x, WithinRel(80 * before.circulation, 1e-6));
}

TEST_CASE("implicit diffusion spreads a point vortex where the spacing varies") {
  const double viscosity = 0.02, radius = 0.3;
  Cloud<> vortex;
  vortex.add({0, 0}, 2 * std::numbers::pi);
  Simulation<double, Graded<Implicit<Heat>>> run(
      vortex, {.spacing = 0.02, .viscosity = viscosity},
      {.spacing_at = [](Point<> p) { return 0.02 + 0.1 * std::hypot(p.x, p.y); }});
  run.advance_to(1);
  CHECK_THAT(run.invariants().angular_momentum,
             WithinRel(4 * viscosity * run.invariants().circulation, 1e-3));
  Cloud<> probe;
  probe.add({radius, 0}, 0);
  std::vector<double> u(1), v(1);
  Fmm<Gaussian<6>>({.core_radius = 0.1}).evaluate(run.cloud(), probe.x(), probe.y(), u, v);
  CHECK_THAT(v[0], WithinRel(-std::expm1(-radius * radius / (4 * viscosity)) / radius, 0.02));
}

TEMPLATE_TEST_CASE("a coarsened run has the same bits on any threads, and after resuming", "",
                   PositiveScheme, RegriddedScheme) {
  const ScratchDirectory folder;
  const SpacingFunction spacing_at = [](Point<> p) { return 0.1 + 0.15 * std::max(p.x, 0.0); };
  Parameters parameters = shedding;
  parameters.wake_cutoff = 3.5;
  const auto unbroken = on_threads(1, [&] {
    GradedRun<TestType> run({}, parameters,
                            {.bodies = {Body(circle(0.5))}, .spacing_at = spacing_at});
    run.advance_to(4.4);
    write_checkpoint(folder / "saved", run);
    run.advance_to(4.8);
    return run;
  });
  const Checkpoint checkpoint(folder / "saved");
  CHECK_THROWS_MATCHES((checkpoint.resume<double, Walled<TestType>>()), ParameterError,
                       MessageContains("spacing_at"));
  auto resumed = checkpoint.resume<double, Walled<TestType>>({.spacing_at = spacing_at});
  on_threads(3, [&] { resumed.advance_to(4.8); });
  CHECK((resumed.cloud() == unbroken.cloud()));
  CHECK(resumed.invariants().linear_momentum == unbroken.invariants().linear_momentum);
  CHECK(resumed.spacing_at({0.6, 0}) == 0.1);
}

TEST_CASE("a wake that is cut off stops growing, and its impulse still gives the force", "[slow]") {
  Parameters parameters = shedding;
  parameters.wake_cutoff = 5;
  parameters.time_step = 0.04;

  GradedRun<> run({}, parameters, {.bodies = {Body(ellipse(0.5, 0.2).rotated(-0.4))}});
  run.advance_to(8);
  const auto size = static_cast<double>(run.size());
  std::vector<Invariants> history;
  run.advance_to(12, [&](const auto&) { history.push_back(run.invariants()); });
  CHECK(static_cast<double>(run.size()) < 1.2 * size);
  // A step inserts a ring of particles beyond the cutoff, and its later stages a second that stays
  // almost empty.
  const double ring = 2.1 * run.spacing_at({5.5, 0}),
               strongest = detail::largest_gamma(run.cloud());
  for (std::size_t i = 0; i < run.size(); ++i)
    REQUIRE(run.cloud().x()[i] <
            5.6 + (std::abs(run.cloud().gamma()[i]) > 1e-4 * strongest ? ring : 2 * ring));
  CHECK(std::abs(invariants(run.cloud()).circulation) > 0.1);
  CHECK_THAT(run.invariants().circulation, WithinAbs(0, 1e-12));
  const auto rate = [&](auto of) {
    return (3 * of(history.end()[-1]) - 4 * of(history.end()[-2]) + of(history.end()[-3])) / 0.08;
  };
  CHECK(distance(run.loads(0).force,
                 {-rate([](const Invariants& i) { return i.linear_momentum.y; }),
                  rate([](const Invariants& i) { return i.linear_momentum.x; })}) < 1e-3);
  CHECK_FALSE(run.nudged());
}

TEST_CASE("only a symmetric wake is nudged, and only if that is wanted") {
  for (const bool keep : {false, true}) {
    Parameters parameters = shedding;
    parameters.keep_symmetry = keep;
    GradedRun<> run({}, parameters, {.bodies = {Body(circle(0.5))}});
    run.advance_to(3.9);
    CHECK_FALSE(run.nudged());
    run.advance_to(7);
    CHECK(run.nudged() == !keep);
    CHECK((keep ? asymmetry(run.cloud()) < 1e-3 : asymmetry(run.cloud()) > 3e-3));
  }
}

TEST_CASE("the nudge shifts the wake of every body, and nothing into one") {
  const auto tracer_heights = [](bool keep) {
    Parameters parameters{.spacing = 0.2,
                          .viscosity = 0.05,
                          .stream = {1, 0},
                          .coarsening = 0.2,
                          .keep_symmetry = keep};
    GradedRun<> run({}, parameters,
                    {.bodies = {Body(circle(0.5)), Body(circle(0.5).moved({30, 0}))}});
    run.advance_to(3.8);
    run.add_tracers(Points{{5, 0}, {35, 0}, {29.45, 0}});
    run.advance_to(5.3);
    return std::vector(run.tracers().y().begin(), run.tracers().y().end());
  };
  const std::vector<double> nudged = tracer_heights(false), kept = tracer_heights(true);
  CHECK_THAT(nudged[0] - kept[0], WithinAbs(0.1, 0.01));
  CHECK_THAT(nudged[1] - kept[1], WithinAbs(0.1, 0.01));
  CHECK_THAT(nudged[2] - kept[2], WithinAbs(0, 0.01));
}

TEST_CASE("with no walls, a regridded Gaussian vortex spreads over a spacing that varies") {
  const auto gaussian = [](double x, double y) { return std::exp(-(x * x + y * y) / 0.1); };
  const auto spacing_at = [](Point<> p) { return 0.04 + 0.05 * std::abs(p.x); };
  Simulation<double, Graded<RegriddedScheme>> run(
      seed(gaussian, {.spacing = 0.04, .low = {-1.5, -1.5}, .high = {1.5, 1.5}}),
      {.spacing = 0.04, .viscosity = 0.02}, {.spacing_at = spacing_at});
  run.advance_to(0.5);
  for (const double r : {0.2, 0.4, 0.8})
    CHECK(distance(run.velocity_at(Points{{r, 0}})[0],
                   {0, 0.05 / r * (1 - std::exp(-r * r / 0.14))}) < 2e-4);
}

TEST_CASE("a spacing that cannot be followed is refused") {
  const Cloud<> vortex = gaussian_vortex(0.1, 0.2, 1);
  const auto refuses = [&](const SpacingFunction& spacing_at, const std::string& cause) {
    CHECK_THROWS_MATCHES(GradedRun<>(vortex, {.spacing = 0.1}, {.spacing_at = spacing_at}),
                         ParameterError, MessageContains(cause));
  };
  refuses([](Point<> p) { return 1 + 0.16 * (p.x + p.y); }, "changes by 0.226");
  refuses([](Point<> p) { return p.y > 0.01 ? 0.2 : 0.1; }, "at most 0.2");
  refuses([](Point<>) { return 0.05; }, "is 0.05");
  refuses([](Point<>) { return std::nan(""); }, "nan");
  const SpacingFunction gentle = [](Point<>) { return 0.2; };
  CHECK_THROWS_MATCHES(GradedRun<PositiveScheme>(vortex, {.spacing = 0.1}, {.spacing_at = gentle}),
                       ParameterError, MessageContains("viscosity"));
  CHECK_THROWS_MATCHES(Simulation(vortex, {.spacing = 0.1}, {.spacing_at = gentle}), ParameterError,
                       MessageContains("Graded"));
  CHECK_THROWS_MATCHES(Simulation(vortex, shedding), ParameterError, MessageContains("bodies"));
  const auto with = [](double coarsening, std::optional<double> cutoff, const Body& body) {
    return GradedRun<>(
        {}, {.spacing = 0.1, .viscosity = 1, .coarsening = coarsening, .wake_cutoff = cutoff},
        {.bodies = {body}});
  };
  CHECK_THROWS_MATCHES(with(0.3, {}, Body(circle(1))), ParameterError,
                       MessageContains("from 0 to 0.2"));
  CHECK_THROWS_MATCHES(with(0, 1, Body(circle(1))), ParameterError,
                       MessageContains("at least 1.8"));
  CHECK_THROWS_MATCHES(with(0, 9, Body::container(circle(1))), ParameterError,
                       MessageContains("container"));
}

}  // namespace vortlet::test
