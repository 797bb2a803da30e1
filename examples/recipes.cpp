// Small things that users ask for. Each returns whether its result is right.

#include <cmath>
#include <iostream>
#include <numeric>
#include <vector>
#include <vortlet/vortlet.hpp>

namespace {

bool near(double found, double exact) { return std::abs(found / exact - 1) < 0.01; }

bool diffuse_a_passive_scalar() {
  const double dt = 0.01, viscosity = 0.002, diffusivity = 0.01;
  std::vector<double> x{0}, y{0}, gamma{1}, dye{1}, rate;
  vortlet::Columns particles(x, y, gamma, dye);  // dye grows with the other columns.
  vortlet::Laplacian<double> laplacian({.spacing = 0.05});
  for (int step = 0; step < 100; ++step) {
    laplacian.update(particles, dye);  // A particle diffuses if either field matters there.
    rate.resize(x.size());
    laplacian.apply(gamma, rate);
    for (std::size_t i = 0; i < x.size(); ++i) gamma[i] += dt * viscosity * rate[i];
    laplacian.apply(dye, rate);
    for (std::size_t i = 0; i < x.size(); ++i) dye[i] += dt * diffusivity * rate[i];
  }

  vortlet::Removal<double> removal({.spacing = 0.05});
  removal.plan(particles, dye);
  for (auto* amounts : {&gamma, &dye}) removal.redistribute(*amounts);
  for (auto* column : {&x, &y, &gamma, &dye}) removal.compact(*column);

  return near(vortlet::invariants(vortlet::Columns(x, y, dye)).angular_momentum, 4 * diffusivity);
}

// The centroid drifts at the gradient of the diffusivity.
bool let_the_diffusivity_vary() {
  vortlet::Cloud<double> cloud;
  cloud.add({0, 0}, 1);
  vortlet::Laplacian<double> laplacian({.spacing = 0.05});
  laplacian.update(cloud);
  std::vector<double> nu(cloud.size()), rate(cloud.size());
  for (std::size_t i = 0; i < cloud.size(); ++i) nu[i] = 1 + 2 * cloud.x()[i];
  const double dt = laplacian.apply(cloud, nu, rate);
  for (std::size_t i = 0; i < cloud.size(); ++i) cloud.gamma()[i] += dt * rate[i];
  return near(vortlet::invariants(cloud).linear_momentum.x, 2 * dt);
}

bool diffuse_in_space() {
  const double viscosity = 0.01;
  vortlet::Cloud3<> cloud;
  cloud.add({0, 0, 0}, {0, 0, 1});  // A position, and the vorticity times the volume.
  vortlet::Laplacian<double, vortlet::SpaceStencils> laplacian({.spacing = 0.1});
  std::vector<vortlet::Point3<>> rates;
  for (double left = 1; left > 0;) {
    const double dt = std::min(left, 0.5 * laplacian.update(cloud).a_posteriori_bound / viscosity);
    rates.resize(cloud.size());
    laplacian.apply(cloud, rates);
    for (std::size_t i = 0; i < cloud.size(); ++i)
      cloud.gamma()[i].z += dt * viscosity * rates[i].z;
    left -= dt;
  }
  double spread = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i)
    spread += cloud.gamma()[i].z * cloud.x()[i] * cloud.x()[i];
  return near(spread, 2 * viscosity);
}

bool regrid_with_a_scalar() {
  vortlet::Cloud<double> cloud;
  cloud.add({0.01, 0.02}, 1);
  std::vector<double> dye{3};
  vortlet::Regridding<double> regridding({.spacing = 0.05});
  regridding.apply(cloud, dye);  // Both now have an entry for each new particle.
  return near(std::accumulate(dye.begin(), dye.end(), 0.0), 3);
}

bool let_the_spacing_vary() {
  const auto spacing_at = [](vortlet::Point<> p) { return 0.02 + 0.1 * std::hypot(p.x, p.y); };
  vortlet::Laplacian<double, vortlet::Graded<>> laplacian({.spacing = 0.02}, spacing_at);
  vortlet::GradedFmm<vortlet::Gaussian<6>> fmm({.core_radius = 0.04}, 0.02, spacing_at);
  vortlet::Cloud<double> cloud;
  cloud.add({9.8, 0}, 1);
  laplacian.update(cloud);  // Its new neighbours are 1.5 local spacings away.
  std::vector<double> u(cloud.size()), v(cloud.size());
  fmm.evaluate(cloud, cloud.x(), cloud.y(), u, v);
  return near(std::hypot(cloud.x()[1] - 9.8, cloud.y()[1]), 1.5) && u[0] == 0;
}

bool steer_and_save_a_run() {
  const auto vorticity = [](double x, double y) { return std::exp(-25 * (x * x + y * y)); };
  vortlet::Simulation sim(
      vortlet::seed(vorticity, {.spacing = 0.05, .low = {-1, -1}, .high = {1, 1}}),
      {.spacing = 0.05, .viscosity = 0.001});
  sim.set_external_velocity([](double /*time*/, vortlet::Point<>) {
    return vortlet::Point<>{1, 0};
  });
  sim.add_tracers(std::vector<vortlet::Point<>>{{0, 0}});
  sim.advance_to(1, [](const auto& now) { return now.size() < 50'000; });  // false stops the run.
  const auto velocity = sim.velocity_at(std::vector<vortlet::Point<>>{{1, 50}});

  vortlet::VtkSeries series("recipes.pvd");
  series.add(sim.time(), vortlet::write_snapshot("recipes_1.vtp", sim));

  vortlet::write_checkpoint("recipes.checkpoint", sim);
  auto resumed = vortlet::Checkpoint("recipes.checkpoint").resume<double, vortlet::DefaultScheme>();

  return near(resumed.tracers().x()[0], 1) && near(velocity[0].x, 1);
}

struct Midpoint : vortlet::RungeKutta {
  Midpoint() : RungeKutta{.rows = {{0.5}, {0, 1}}, .order = 2, .stability = 1} {}
};

struct Heat : vortlet::DefaultScheme {
  using Velocity = vortlet::NoConvection;
  using Integrator = Midpoint;
  static double step(const vortlet::StepLimits& limits) { return limits.a_priori / 2; }
};

bool compose_a_scheme() {
  vortlet::Cloud<double> cloud;
  cloud.add({0, 0}, 1);
  vortlet::Simulation<double, Heat> sim(cloud, {.spacing = 0.05, .viscosity = 0.01});
  sim.advance_to(1);
  return near(sim.invariants().angular_momentum, 0.04);
}

}  // namespace

int main() {
  const bool right = diffuse_a_passive_scalar() && let_the_diffusivity_vary() &&
                     diffuse_in_space() && regrid_with_a_scalar() && let_the_spacing_vary() &&
                     steer_and_save_a_run() && compose_a_scheme();
  std::cout << (right ? "All recipes give the right result\n" : "A recipe gives a wrong result\n");
  return right ? 0 : 1;
}
