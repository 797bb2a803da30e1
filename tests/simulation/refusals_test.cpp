// Bad input that must be refused, naming the cause, with nothing lost.

#include <cmath>
#include <limits>
#include <string>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/schemes.hpp"

namespace vortlet::test {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double infinite = std::numeric_limits<double>::infinity();

/// Checks that a step fails with the given message and changes nothing.
template <std::derived_from<Error> Kind>
void check_step_fails(auto& simulation, const std::string& cause) {
  auto cloud = simulation.cloud();
  double time = simulation.time();
  const auto remember = [&](const auto& now) {
    cloud = now.cloud();
    time = now.time();
  };
  CHECK_THROWS_MATCHES(simulation.advance_to(50, remember), Kind,
                       MessageContains(cause) && MessageContains("from time"));
  CHECK(simulation.time() == time);
  CHECK((simulation.cloud() == cloud));
}

}  // namespace

TEST_CASE("bad parameters are named, with their value and their range") {
  const auto refuses = [](const Parameters& parameters, const std::string& cause) {
    CHECK_THROWS_MATCHES(Simulation<>({}, parameters), ParameterError, MessageContains(cause));
  };
  refuses({.spacing = 0}, "spacing is 0, but it must be finite and greater than 0");
  refuses({.spacing = not_a_number}, "spacing is nan");
  refuses({.spacing = 1, .viscosity = -0.5},
          "viscosity is -0.5, but it must be finite and at least 0");
  refuses({.spacing = 1, .viscosity = infinite}, "viscosity is inf");
  refuses({.spacing = 1, .time_step = 0}, "time_step is 0");
  refuses({.spacing = 1, .period = {{9, 9}}}, "the domain is Plane");
  refuses({.spacing = 1, .length_scale = -1}, "length_scale is -1");
  refuses({.spacing = 1, .undiffused_share = 1}, "undiffused_share is 1");
  refuses(
      {.spacing = 1, .inner_radius = 2},
      "inner_radius is 2, but it must be finite and greater than 0 and less than outer_radius = 2");
  refuses({.spacing = 1, .max_particles = 0}, "max_particles is 0");
  CHECK_THROWS_MATCHES((Simulation<double, InBox>({}, {.spacing = 1})), ParameterError,
                       MessageContains("period is not set"));
  CHECK_THROWS_MATCHES((Simulation<double, InBox>({}, {.spacing = 1, .period = {{50, 7.5}}})),
                       ParameterError, MessageContains("period is 7.5"));
  CHECK_THROWS_MATCHES(
      (Simulation<double, InBox>({}, {.spacing = 1, .period = {{10, 10}}, .outer_radius = 3})),
      ParameterError, MessageContains("at least 12 to hold a neighbourhood"));
}

TEST_CASE("a time before now is refused") {
  Simulation<> simulation({}, {.spacing = 1});
  simulation.advance_to(2);
  CHECK_THROWS_MATCHES(simulation.advance_to(1.5), ParameterError,
                       MessageContains("end_time is 1.5") && MessageContains("present time 2"));
  CHECK_THROWS_AS(simulation.advance_to(infinite), ParameterError);
}

TEST_CASE("a fixed explicit step beyond the stability bound is refused") {
  CHECK_THROWS_MATCHES(
      (Simulation<double, PaperScheme>({}, {.spacing = 1, .viscosity = 0.0625, .time_step = 1.4})),
      ParameterError, MessageContains("stability bound 1.39"));
  // The correction's bound depends on the stencils, so only a step can find it.
  Simulation<double, AccurateScheme> corrected(random_cloud(300, 10, 1),
                                               {.spacing = 1, .viscosity = 1, .time_step = 0.17});
  check_step_fails<RunError>(corrected, "beyond the stability bound");
}

TEST_CASE("particles that are not finite are named") {
  for (const Cloud<>& bad :
       {cloud_of({{0, 0, 1}, {not_a_number, 0, 1}}), cloud_of({{0, 0, 1}, {0, -infinite, 1}}),
        cloud_of({{0, 0, 1}, {1, 0, not_a_number}})}) {
    CHECK_THROWS_MATCHES(Simulation(bad, {.spacing = 1}), ParticleError,
                         MessageContains("particle 1 (") && MessageContains("not finite"));
    Simulation simulation(cloud_of({{5, 5, 1}}), {.spacing = 1});
    CHECK_THROWS_MATCHES(simulation.add_particles(bad), ParticleError,
                         MessageContains("particle 2"));
    CHECK(simulation.size() == 1);
  }
}

TEST_CASE("a NaN that arises in a run names the particle and the time, and the run can go on") {
  Simulation simulation(cloud_of({{0, 0, 1}}), {.spacing = 0.1, .viscosity = 0.01});
  simulation.set_external_velocity([](double time, Point<>) {
    return Point<>{time > 0.5 ? not_a_number : 0, 0};
  });
  check_step_fails<ParticleError>(simulation, "particle 0");
  simulation.set_external_velocity({});
  simulation.advance_to(1);
  CHECK_THAT(simulation.invariants().angular_momentum, WithinRel(0.04, 0.01));
}

TEST_CASE("an exception of the user's passes through, and the step is undone") {
  Simulation simulation(cloud_of({{0, 0, 1}}), {.spacing = 0.1, .viscosity = 0.01});
  simulation.set_external_velocity(
      [](double time, Point<>) { return time > 0 ? throw std::domain_error("mine") : Point<>{}; });
  CHECK_THROWS_AS(simulation.advance_to(1), std::domain_error);
  CHECK(simulation.size() == 1);
  CHECK(simulation.statistics().inserted == 0);
}

TEST_CASE("coordinates that the scalar type cannot resolve get a remedy") {
  CHECK_THROWS_MATCHES(Simulation(cloud_of<float>({{0, 0, 1}, {1e6, 0, 1}}), {.spacing = 0.04}),
                       ParticleError,
                       MessageContains("particle 1") && MessageContains("use double"));
  CHECK_THROWS_MATCHES(Simulation(cloud_of({{0, 1e15, 1}}), {.spacing = 0.04}), ParticleError,
                       MessageContains("move the origin"));
}

TEST_CASE("growth past the particle limit names the limit") {
  Simulation simulation(cloud_of({{0, 0, 1}}),
                        {.spacing = 0.05, .viscosity = 0.02, .max_particles = 300});
  check_step_fails<RunError>(simulation, "max_particles = 300");
  CHECK(simulation.steps() > 0);
  CHECK_THROWS_AS(Simulation(lattice_cloud(3, 1), {.spacing = 1, .max_particles = 8}), RunError);
}

TEST_CASE("a run that goes unstable stops") {
  // A tableau that claims more than it can do gets past the check of the step.
  Rk4 boastful;
  boastful.stability = 6;
  Simulation<double, AccurateScheme> simulation(gaussian_vortex(0.05, 0.2, 1e-3),
                                                {.spacing = 0.05, .viscosity = 0.02},
                                                {.integrator = boastful});
  check_step_fails<RunError>(simulation, "unstable");
}

}  // namespace vortlet::test
