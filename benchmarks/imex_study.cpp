// Where implicit diffusion pays, and which linear solver to pick.

#include <cmath>
#include <cstdio>
#include <optional>
#include <random>

#include "../examples/support/lamb_oseen.hpp"
#include "vortlet/particles/seeding.hpp"

#ifdef VORTLET_WITH_HYPRE
#include "vortlet/time/boomer_amg.hpp"
#endif

namespace {

constexpr double viscosity = 0.02;

template <vortlet::IntegratorPolicy Method>
struct SteppedBy : vortlet::DefaultScheme {
  using Integrator = Method;
};

template <vortlet::SolverPolicy Solver>
struct PeriodicHeat : SteppedBy<vortlet::Imex<Solver>> {
  using Domain = vortlet::Periodic;
  using Velocity = vortlet::NoConvection;
};

/// The paper's vortex, Re = Γ/(2πν) = 50, from time 1 to time 1.5.
template <vortlet::IntegratorPolicy Method>
void race(const char* name, std::optional<double> step = {}) {
  constexpr double h = 0.01;
  constexpr double age = 4 * viscosity;
  const auto vorticity = [](double x, double y) {
    return 2 / age * std::exp(-(x * x + y * y) / age);
  };
  vortlet::Simulation<double, SteppedBy<Method>> simulation(
      vortlet::seed(vorticity, {.spacing = h, .low = {-2, -2}, .high = {2, 2}}),
      {.spacing = h, .viscosity = viscosity, .time_step = step});
  simulation.advance_to(0.5);
  std::printf("%-22s%8zu%10zu%12.2e%10.2f\n", name, simulation.steps(), simulation.size(),
              examples::velocity_errors(simulation.cloud(), 1.5 * age, 0.15).smoothed,
              simulation.statistics().seconds.total);
}

/// Three steps on a jittered periodic lattice, each `multiple` times the a-priori bound.
template <vortlet::SolverPolicy Solver>
void time_solver(int side, double multiple) {
  const double h = 1.0 / side;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> jitter(-0.3 * h, 0.3 * h);
  vortlet::Cloud<> cloud =
      vortlet::seed([](double x, double y) { return std::exp(-20 * (x * x + y * y)); },
                    {.spacing = h, .low = {-0.5, -0.5}, .high = {0.5, 0.5}});
  for (const auto coordinates : {cloud.x(), cloud.y()}) {
    for (double& coordinate : coordinates) coordinate += jitter(random);
  }
  const double step =
      multiple * std::pow(PeriodicHeat<Solver>::inner_radius * h, 2) / (4 * viscosity);
  vortlet::Simulation<double, PeriodicHeat<Solver>> simulation(cloud, {.spacing = h,
                                                                       .viscosity = viscosity,
                                                                       .time_step = step,
                                                                       .period = {{1, 1}},
                                                                       .undiffused_share = 0});
  simulation.advance_to(3 * step);
  const vortlet::Statistics& done = simulation.statistics();
  const auto solves = static_cast<double>(done.linear_solves);
  std::printf("%12.1f%10.0f", static_cast<double>(done.solver_iterations) / solves,
              1e9 * done.seconds.solver / solves / static_cast<double>(simulation.size()));
}

}  // namespace

int main([[maybe_unused]] int argc, [[maybe_unused]] char** argv) {
#ifdef VORTLET_WITH_HYPRE
  MPI_Init(&argc, &argv);
  HYPRE_Init();
#endif
  std::printf("A Gaussian vortex at Re = 50 and h = 0.01\n%-22s%8s%10s%12s%10s\n", "integrator",
              "steps", "N", "error", "seconds");
  race<vortlet::Rk4>("RK4");
  race<vortlet::Imex<>>("IMEX");
  race<vortlet::Imex<>>("IMEX, step 0.003", 0.003);
  race<vortlet::Imex<>>("IMEX, step 0.004", 0.004);

  std::printf("\nIterations, and ns a particle, for each solve\n%8s%12s%22s%22s\n", "N",
              "step/bound", "BiCgStab", "BoomerAmg (--all)");
  for (const int side : {100, 316, 1000}) {
    for (const double multiple : {5, 50, 500, 5000}) {
      std::printf("%8d%12.0f", side * side, multiple);
      time_solver<vortlet::BiCgStab>(side, multiple);
#ifdef VORTLET_WITH_HYPRE
      time_solver<vortlet::BoomerAmg>(side, multiple);
#endif
      std::printf("\n");
    }
  }
#ifdef VORTLET_WITH_HYPRE
  HYPRE_Finalize();
  MPI_Finalize();
#endif
}
