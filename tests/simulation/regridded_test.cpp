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

struct RegriddedInBox : RegriddedScheme {
  using Domain = Periodic;
};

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

/// (1 − x² − y²/b²)³ within the ellipse, which turns at about 0.17 if b is a half.
Cloud<> patch(double spacing, double b) {
  const auto vorticity = [&](double x, double y) {
    return std::pow(std::max(1 - x * x - y * y / (b * b), 0.0), 3);
  };
  return seed(vorticity, {.spacing = spacing, .low = {-1, -1}, .high = {1, 1}});
}

/// −Σ Σ Γ_i Γ_j ln r/(4π), with the logarithm smoothed by a blob of order six.
double energy(const Cloud<>& cloud, double core_radius) {
  double total = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const double z = std::max(
          std::pow(distance(cloud.position(i), cloud.position(j)) / core_radius, 2), 1e-12);
      const double smoothing = z < 30 ? -std::expint(-z) - (1.5 - z / 2) * std::exp(-z) : 0;
      total += (i == j ? 1 : 2) * cloud.gamma()[i] * cloud.gamma()[j] *
               (std::log(z * core_radius * core_radius) + smoothing);
    }
  }
  return -total / (8 * pi);
}

}  // namespace

TEST_CASE("a Gaussian vortex only spreads, with little viscosity or none") {
  Regridded run = gaussian_run(0.05, GENERATE(1e-5, 0.0));
  run.advance_to(10);
  CHECK(gaussian_error(run) < 5e-3);
}

TEST_CASE("at half the spacing it does so for sixty turns, and its rim does not grow", "[slow]") {
  const double viscosity = GENERATE(1e-5, 0.0);
  Regridded run = gaussian_run(0.025, viscosity);
  run.advance_to(10);
  const auto early_size = static_cast<double>(run.size());
  const double early_error = gaussian_error(run);
  run.advance_to(100);
  CHECK(early_error < 1e-4);
  CHECK(gaussian_error(run) < 1e-3);
  CHECK(static_cast<double>(run.size()) < 1.2 * early_size);
}

TEST_CASE("a compact inviscid patch stays steady", "[slow]") {
  Regridded run(patch(0.05, 1), {.spacing = 0.05});
  const std::vector<Point<>> probes = points_of(lattice_cloud(24, 0.1));
  const Velocities before = run.velocity_at(probes);
  run.advance_to(10 * 4 * pi);
  CHECK(relative_error(run.velocity_at(probes), before) < 1e-4);
}

TEST_CASE("an elliptical patch keeps its energy over ten turns", "[slow]") {
  Regridded run(patch(0.04, 0.5), {.spacing = 0.04});
  const double before = energy(run.cloud(), 0.056);
  run.advance_to(10 * 2 * pi / 0.17);
  CHECK_THAT(energy(run.cloud(), 0.056), WithinRel(before, 1e-4));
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
