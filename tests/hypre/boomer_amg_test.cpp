#include "vortlet/time/boomer_amg.hpp"

#include "support/catch.hpp"
#include "support/schemes.hpp"
#include "support/velocities.hpp"

namespace vortlet::test {
namespace {

struct Multigrid : Heat {
  using Integrator = Imex<BoomerAmg>;
};

const Parameters long_steps{.spacing = 0.03, .viscosity = 0.05, .time_step = 0.1};

}  // namespace

TEST_CASE("BoomerAMG gives the result of Eigen's solver in fewer iterations") {
  const Cloud<> vortex = gaussian_vortex(0.03, 0.2, 1);
  Simulation<double, Multigrid> multigrid(vortex, long_steps);
  Simulation<double, Implicit<Heat>> krylov(vortex, long_steps);
  multigrid.advance_to(0.3);
  krylov.advance_to(0.3);
  CHECK(flow_difference(multigrid.cloud(), krylov.cloud()) < 1e-5);
  CHECK_THAT(multigrid.invariants().circulation, WithinRel(invariants(vortex).circulation, 1e-14));
  CHECK(multigrid.statistics().solver_iterations < krylov.statistics().solver_iterations / 2);
}

TEST_CASE("BoomerAMG's failure to converge leaves the state as it was") {
  const Cloud<> vortex = gaussian_vortex(0.03, 0.2, 1);
  Simulation<double, Multigrid> simulation(
      vortex, long_steps, {.integrator = {.tolerance = 1e-12, .max_iterations = 1}});
  CHECK_THROWS_MATCHES(simulation.advance_to(1), RunError, MessageContains("did not converge"));
  CHECK((simulation.cloud() == vortex));
}

}  // namespace vortlet::test
