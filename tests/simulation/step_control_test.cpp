// With no settings, a run follows any smooth flow to 1%.

#include <cmath>
#include <span>
#include <vector>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/schemes.hpp"
#include "support/velocities.hpp"

namespace vortlet::test {
namespace {

/// The flow (x, −y) as a velocity policy, of which only stages can see anything.
struct Straining : DefaultScheme {
  struct Velocity {
    void evaluate(const Cloud<>& /*sources*/, std::span<const double> x, std::span<const double> y,
                  std::span<double> u, std::span<double> v) const {
      for (std::size_t i = 0; i < x.size(); ++i) {
        u[i] = x[i];
        v[i] = -y[i];
      }
    }
  };
};

Point<> strain(double /*time*/, Point<> p) { return {p.x, -p.y}; }

Point<> centroid(const Cloud<>& cloud) {
  const auto [circulation, momentum, spread] = invariants(cloud);
  return {momentum.x / circulation, momentum.y / circulation};
}

/// How far a weak vortex goes in the stream (speed(t), 0).
template <SimulationScheme Scheme>
double drift(const Cloud<>& cloud, double viscosity, double end, double (*speed)(double)) {
  Simulation<double, Scheme> simulation(transformed(cloud, {1, 1}, {}, 1e-9),
                                        {.spacing = 0.05, .viscosity = viscosity});
  simulation.set_external_velocity([&](double time, Point<>) { return Point<>{speed(time), 0}; });
  simulation.advance_to(end);
  return centroid(simulation.cloud()).x - centroid(cloud).x;
}

/// The rate at which a blob of order six and unit circulation turns a point.
double turning_rate(double distance, double core_radius) {
  const double z = std::pow(distance / core_radius, 2);
  return (1 - (1 - 2 * z + z * z / 2) * std::exp(-z)) / (2 * pi * distance * distance);
}

}  // namespace

TEMPLATE_TEST_CASE("a lone vortex follows an external strain", "", DefaultScheme, AccurateScheme,
                   PaperScheme, Implicit<>) {
  const double scale = GENERATE(1.0, 1e-6);
  Simulation<double, TestType> simulation(cloud_of({{0.001 * scale, 0.01 * scale, 1}}),
                                          {.spacing = 0.05});
  simulation.set_external_velocity(strain);
  simulation.advance_to(6);
  CHECK_THAT(simulation.cloud().x()[0], WithinRel(0.001 * scale * std::exp(6), 0.002));
  CHECK_THAT(simulation.cloud().y()[0], WithinRel(0.01 * scale * std::exp(-6), 0.002));
}

TEST_CASE("a step is retaken when its stages see a strain that its start did not") {
  const RungeKutta method =
      GENERATE(as<RungeKutta>(), Euler(), SspRk2(), SspRk3(), Rk4(), SspRk4());
  struct AnyMethod : Straining {
    using Integrator = RungeKutta;
  };
  Simulation<double, AnyMethod> simulation(cloud_of({{0.001, 0.01, 1}}), {.spacing = 0.05},
                                           {.integrator = method});
  simulation.advance_to(6);
  CAPTURE(method.order, simulation.steps());
  CHECK(simulation.statistics().shortened_steps > 0);
  CHECK_THAT(simulation.cloud().x()[0], WithinRel(0.001 * std::exp(6), 0.01));
  CHECK_THAT(simulation.cloud().y()[0], WithinRel(0.01 * std::exp(-6), 0.01));
}

TEMPLATE_TEST_CASE("vortices follow a stream that varies in time", "", DefaultScheme, Implicit<>) {
  const bool lone = GENERATE(true, false);
  const auto distance_in = [&](double end, double (*speed)(double)) {
    return lone ? drift<TestType>(cloud_of({{0, 0, 1}}), 0, end, speed)
                : drift<TestType>(lattice_cloud(5, 0.05), 1e-5, end, speed);
  };
  CHECK_THAT(distance_in(10, [](double t) { return std::sin(t); }),
             WithinRel(1 - std::cos(10), 0.002));
  CHECK_THAT(distance_in(3, [](double t) { return t * t; }), WithinRel(9, 0.002));
  // Stages at the ends and the middle of the run would see no flow at all.
  CHECK_THAT(distance_in(4, [](double t) { return std::pow(std::sin(pi * t), 2); }),
             WithinRel(2, 0.002));
  CHECK_THAT(distance_in(50, [](double t) { return std::exp(-std::pow((t - 17) / 0.2, 2)); }),
             WithinRel(0.2 * std::sqrt(pi), 0.002));
  CHECK_THAT(distance_in(3, [](double t) { return t > 1.3 ? 1.0 : 0.0; }), WithinRel(1.7, 0.002));
}

TEMPLATE_TEST_CASE("a tracer circles a vortex, also in a stream", "", DefaultScheme, AccurateScheme,
                   Implicit<>) {
  const double stream = GENERATE(0.0, 30.0);
  Simulation<double, TestType> simulation(cloud_of({{0, 0, 1}}), {.spacing = 0.02});
  if (stream > 0)
    simulation.set_external_velocity([&](double, Point<>) { return Point<>{stream, 0}; });
  simulation.add_tracers(std::vector<Point<>>{{0.05, 0}});
  simulation.advance_to(1);
  const double angle = turning_rate(0.05, 0.04);
  CAPTURE(stream, simulation.steps(), simulation.statistics().shortened_steps);
  CHECK(distance(simulation.tracers().position(0),
                 {stream + 0.05 * std::cos(angle), 0.05 * std::sin(angle)}) < 0.01 * 0.05);
}

TEMPLATE_TEST_CASE("two lone vortices keep their phase for ten turns", "", DefaultScheme,
                   AccurateScheme) {
  const double d = GENERATE(0.03, 0.1, 1.0);
  const double end = 20 * pi / (2 * turning_rate(d, 0.1));
  const Cloud<> found =
      evolved<TestType>(cloud_of({{d / 2, 0, 1}, {-d / 2, 0, 1}}), {.spacing = 0.05}, end);
  CHECK(distance(found.position(0), {d / 2, 0}) < 0.01 * d / 2);
}

TEST_CASE("a largest step lets an observer fill an empty cloud") {
  Simulation<double, Heat> simulation({}, {.spacing = 0.05, .max_time_step = 0.125});
  simulation.advance_to(1, [](auto& now) { now.add_particles(cloud_of({{now.time(), 0, 1}})); });
  CHECK(simulation.size() == 8);
  CHECK_THROWS_WITH(Simulation<>({}, {.spacing = 1, .max_time_step = 0}),
                    Contains("max_time_step is 0"));
  CHECK_THROWS_WITH(Simulation<>({}, {.spacing = 1, .time_step = 2, .max_time_step = 1}),
                    Contains("at most max_time_step"));
}

TEST_CASE("a fixed step far past the convective bound is an error") {
  const auto refused = [](auto&& simulation) {
    CHECK_THROWS_MATCHES(simulation.advance_to(20), RunError, MessageContains("convective bound"));
    CHECK(simulation.time() == 0);
  };
  const Cloud<> lone = cloud_of({{0.3, 0.1, 1}});
  refused(Simulation(gaussian_vortex(0.05, 0.2, 1), {.spacing = 0.05, .time_step = 1}));
  refused(Simulation<double, Implicit<>>(gaussian_vortex(0.05, 0.2, 1),
                                         {.spacing = 0.05, .time_step = 1}));
  refused(Simulation<double, Straining>(lone, {.spacing = 0.05, .time_step = 4}));

  Simulation traced(lone, {.spacing = 0.02, .time_step = 0.1});
  traced.add_tracers(std::vector<Point<>>{{0.35, 0.1}});
  refused(traced);
  Simulation carried(lone, {.spacing = 0.05, .time_step = 2 * pi});
  carried.set_external_velocity(strain);
  refused(carried);
  carried.set_external_velocity([](double t, Point<>) { return Point<>{std::sin(t), 0}; });
  refused(carried);
}

TEST_CASE("a fixed step may be too long for the first turns of a point vortex") {
  const Cloud<> end = evolved(cloud_of({{0, 0, 2 * pi}}),
                              {.spacing = 0.04, .viscosity = 0.02, .time_step = 0.01}, 1);
  CHECK(flow_difference(end, gaussian_vortex(0.04, std::sqrt(0.08), 2 * pi, {}, 0)) < 4e-3);
}

TEST_CASE("a fixed step may cross a jump in the external velocity") {
  Simulation simulation(cloud_of({{0, 0, 1}}), {.spacing = 0.05, .time_step = 0.04});
  simulation.set_external_velocity([](double t, Point<>) {
    return Point<>{t > 0.5 ? 1.0 : 0.0, 0};
  });
  simulation.advance_to(1);
  CHECK_THAT(simulation.cloud().x()[0], WithinAbs(0.5, 0.02));
}

}  // namespace vortlet::test
