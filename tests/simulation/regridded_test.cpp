// The regridded scheme where the others fail: at high Reynolds numbers, and with no viscosity.

#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/schemes.hpp"
#include "support/velocities.hpp"
#include "vortlet/particles/seeding.hpp"

namespace vortlet::test {
namespace {

using Regridded = Simulation<double, RegriddedScheme>;

Regridded gaussian_run(double spacing, double viscosity) {
  const auto vorticity = [](double x, double y) {
    return std::exp(-(x * x + y * y) / 0.04) / (0.04 * pi);
  };
  return {seed(vorticity, {.spacing = spacing, .low = {-1, -1}, .high = {1, 1}}),
          {.spacing = spacing, .viscosity = viscosity}};
}

/// Of velocity_at, with no further smoothing.
double gaussian_error(const Regridded& run) {
  const std::vector<Point<>> probes = points_of(lattice_cloud(24, 0.047));
  const double age = 0.04 + 4 * run.parameters().viscosity * run.time();
  Velocities exact;
  for (const auto [x, y] : probes) {
    const double rate = -std::expm1(-(x * x + y * y) / age) / (2 * pi * (x * x + y * y));
    exact.push_back({-rate * y, rate * x});
  }
  return relative_error(run.velocity_at(probes), exact);
}

}  // namespace

TEST_CASE("a Gaussian vortex only spreads, with little viscosity or none") {
  Regridded run = gaussian_run(0.05, GENERATE(1e-5, 0.0));
  run.advance_to(10);
  CHECK(gaussian_error(run) < 5e-3);
}

TEST_CASE("at half the spacing the error is below 1e-4, and the rim does not grow", "[slow]") {
  Regridded run = gaussian_run(0.025, GENERATE(1e-5, 0.0));
  run.advance_to(5);
  const auto early_size = static_cast<double>(run.size());
  run.advance_to(10);
  CHECK(gaussian_error(run) < 1e-4);
  CHECK(static_cast<double>(run.size()) < 1.05 * early_size);
}

TEST_CASE("Taylor-Green vortices decay at the analytic rate in an oblong box, and carry tracers") {
  const auto mode = [](double x, double y) { return std::sin(x) * std::sin(2 * y); };
  const double viscosity = GENERATE(0.02, 0.0);
  Simulation<double, RegriddedInBox> run(
      seed(mode, {.spacing = 0.1, .low = {-pi, -pi / 2}, .high = {pi, pi / 2}}),
      {.spacing = 0.1, .viscosity = viscosity, .period = {{2 * pi, pi}}});
  const std::vector<Point<>> point{{1, 0.5}};
  run.add_tracers(point);
  run.advance_to(5);
  CHECK_THAT(run.vorticity_at(point)[0], WithinRel(mode(1, 0.5) * std::exp(-25 * viscosity), 2e-4));
  CHECK(distance(run.tracers().position(0), point[0]) > 0.3);
  CHECK_THAT(mode(run.tracers().x()[0], run.tracers().y()[0]), WithinRel(mode(1, 0.5), 1e-4));
}

TEST_CASE("the regridded scheme starts from a point, from nothing, and from a crowd") {
  const Parameters parameters{.spacing = 0.04, .viscosity = 0.02};
  const Cloud<> end = evolved<RegriddedScheme>(cloud_of({{0.011, 0.007, 2 * pi}}), parameters, 1);
  CHECK(flow_difference(end, gaussian_vortex(0.04, std::sqrt(0.08), 2 * pi, {0.011, 0.007}, 0)) <
        3e-4);
  CHECK(evolved<RegriddedScheme>(Cloud<>{}, parameters, 1).empty());
  const Cloud<> crowd = transformed(lattice_cloud(375, 0.005), {1, 1}, {}, 1e-6);
  CHECK(evolved<RegriddedScheme>(crowd, {.spacing = 0.5, .viscosity = 0.02}, 1).size() < 1000);
}

TEST_CASE("statistics give the cell Reynolds number") {
  const Cloud<> pair = cloud_of({{0, 0, 1}, {5, 0, -3}});
  CHECK(Simulation(pair, {.spacing = 1, .viscosity = 0.5}).statistics().cell_reynolds == 6);
  CHECK(Simulation(pair, {.spacing = 1}).statistics().cell_reynolds > 1e99);
}

}  // namespace vortlet::test
