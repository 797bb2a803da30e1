#include <cmath>

#include "support/catch.hpp"
#include "support/schemes.hpp"
#include "support/velocities.hpp"

namespace vortlet::test {

TEST_CASE("IMEX is stable at 50 times the a-priori bound, and the cloud runs ahead of it") {
  const double h = 0.02;
  const double step = 50 * 0.36 * h * h / (4 * 0.02);
  Simulation<double, Implicit<>> simulation(cloud_of({{0, 0, 1e-3}}),
                                            {.spacing = h, .viscosity = 0.02, .time_step = step});
  simulation.advance_to(12 * step);
  const double age = 4 * 0.02 * simulation.time();
  CHECK(simulation.steps() == 12);
  CHECK(simulation.statistics().velocity_evaluations == 12);
  CHECK_THAT(simulation.invariants().angular_momentum, WithinRel(1e-3 * age, 1e-4));
  CHECK(flow_difference(simulation.cloud(), gaussian_vortex(h, std::sqrt(age), 1e-3, {}, 0)) <
        2e-3);
}

TEMPLATE_TEST_CASE("IMEX gives the flow that Runge-Kutta does, while particles come and go", "",
                   DefaultScheme, AccurateScheme) {
  const Cloud<> pair =
      joined(gaussian_vortex(0.05, 0.15, 1, {0.3, 0}), gaussian_vortex(0.05, 0.15, 0.6, {-0.3, 0}));
  const Parameters parameters{.spacing = 0.05, .viscosity = 0.01};
  Simulation<double, Implicit<TestType>> simulation(pair, parameters);
  simulation.add_tracers(std::vector<Point<>>{{3, 0}});
  simulation.advance_to(0.5);
  CHECK(simulation.statistics().removed > 0);
  CHECK(simulation.statistics().inserted > 0);
  CHECK(flow_difference(simulation.cloud(), evolved<TestType>(pair, parameters, 0.5)) < 2e-3);
  CHECK_THAT(simulation.tracers().y()[0], WithinRel(0.5 * 1.6 / (2 * pi * 2.925), 0.02));
}

TEST_CASE("IMEX keeps circulation to rounding with a rough solve") {
  const Cloud<> vortex = gaussian_vortex(0.05, 0.2, 1);
  Simulation<double, Implicit<>> simulation(vortex,
                                            {.spacing = 0.05, .viscosity = 0.05, .time_step = 0.02},
                                            {.integrator = {.tolerance = 1e-2}});
  simulation.advance_to(0.4);
  CHECK_THAT(simulation.invariants().circulation, WithinRel(invariants(vortex).circulation, 1e-14));
}

TEST_CASE("an IMEX step in which nearly all circulation cancels comes to an end") {
  const Cloud<> end = evolved<Implicit<Heat>>(
      cloud_of({{0, 0, 1}, {0.1, 0, -1}}), {.spacing = 0.1, .viscosity = 1, .time_step = 0.5}, 0.5);
  CHECK(strength_of(end) < 0.2);
  CHECK_THAT(invariants(end).linear_momentum.x, WithinAbs(-0.1, 1e-4));
}

TEST_CASE("a mode that BDF2 damps through zero is not taken for an instability") {
  Cloud<> cells = lattice_cloud(20, 0.1);
  for (std::size_t i = 0; i < cells.size(); ++i)
    cells.gamma()[i] = 1e-6 * std::sin(pi * cells.x()[i]) * std::sin(pi * cells.y()[i]);
  const Cloud<> end = evolved<Implicit<InBox>>(
      cells, {.spacing = 0.1, .viscosity = 1, .time_step = 0.152, .period = {{2, 2}}}, 1.52);
  CHECK(strength_of(end) < 1e-3 * strength_of(cells));
}

TEST_CASE("a solve that does not converge leaves the state as it was") {
  const Cloud<> vortex = gaussian_vortex(0.05, 0.2, 1);
  Simulation<double, Implicit<>> simulation(vortex,
                                            {.spacing = 0.05, .viscosity = 1, .time_step = 0.1},
                                            {.integrator = {.max_iterations = 2}});
  CHECK_THROWS_MATCHES(simulation.advance_to(1), RunError, MessageContains("did not converge"));
  CHECK(simulation.time() == 0);
  CHECK((simulation.cloud() == vortex));
}

}  // namespace vortlet::test
