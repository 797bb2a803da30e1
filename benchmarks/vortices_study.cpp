// Long runs of the regridded scheme on vortices that should last. It fails if one misses its bound.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <numbers>
#include <vector>

#include "../tests/support/special_functions.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation.hpp"
#include "vortlet/simulation/regridded_scheme.hpp"

namespace {

using Run = vortlet::Simulation<double, vortlet::RegriddedScheme>;
using Points = std::vector<vortlet::Point<>>;
constexpr double pi = std::numbers::pi;

template <std::invocable<double, double> Vorticity>
Run run_of(Vorticity vorticity, double spacing, double viscosity = 0) {
  return {vortlet::seed(vorticity, {.spacing = spacing, .low = {-1, -1}, .high = {1, 1}}),
          {.spacing = spacing, .viscosity = viscosity}};
}

Points probes(double spacing) {
  Points points;
  for (int row = 0; row < 24; ++row) {
    for (int column = 0; column < 24; ++column)
      points.push_back({(column - 11.5) * spacing, (row - 11.5) * spacing});
  }
  return points;
}

double relative_error(const Points& found, const Points& exact) {
  double error = 0, size = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    error += std::pow(found[i].x - exact[i].x, 2) + std::pow(found[i].y - exact[i].y, 2);
    size += std::pow(exact[i].x, 2) + std::pow(exact[i].y, 2);
  }
  return std::sqrt(error / size);
}

bool report(const char* what, const Run& run, double error, double bound) {
  std::printf("%-26s h = %-6g nu = %-6g t = %-4.0f N = %-6zu %.1e%s\n", what,
              run.parameters().spacing, run.parameters().viscosity, run.time(), run.size(), error,
              error <= bound ? "" : ", which is too much");
  return error <= bound;
}

bool gaussian_spreads(Run& run, double time, double bound) {
  run.advance_to(time);
  const double age = 0.04 + 4 * run.parameters().viscosity * time;
  Points exact;
  for (const auto [x, y] : probes(0.047)) {
    const double rate = -std::expm1(-(x * x + y * y) / age) / (2 * pi * (x * x + y * y));
    exact.push_back({-rate * y, rate * x});
  }
  return report("Gaussian, velocity", run, relative_error(run.velocity_at(probes(0.047)), exact),
                bound);
}

/// (1 − x² − y²/b²)³ within the ellipse, which turns at about 0.17 if b is a half.
Run patch(double spacing, double b) {
  return run_of(
      [&](double x, double y) { return std::pow(std::max(1 - x * x - y * y / (b * b), 0.0), 3); },
      spacing);
}

/// −Σ Σ Γ_i Γ_j ln r/(4π), with the logarithm smoothed by the run's blobs.
double energy(const Run& run) {
  const vortlet::Cloud<>& cloud = run.cloud();
  const double area = std::pow(1.4 * run.parameters().spacing, 2);
  double total = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const double squared =
          std::pow(cloud.x()[i] - cloud.x()[j], 2) + std::pow(cloud.y()[i] - cloud.y()[j], 2);
      const double z = std::max(squared / area, 1e-12);
      const double smoothing =
          z < 30 ? vortlet::test::exponential_integral(z) - (1.5 - z / 2) * std::exp(-z) : 0;
      total +=
          (i == j ? 1 : 2) * cloud.gamma()[i] * cloud.gamma()[j] * (std::log(z * area) + smoothing);
    }
  }
  return -total / (8 * pi);
}

}  // namespace

int main() {
  bool right = true;
  const auto gaussian = [](double x, double y) {
    return std::exp(-(x * x + y * y) / 0.04) / (0.04 * pi);
  };
  for (const double viscosity : {1e-5, 0.0}) {
    Run coarse = run_of(gaussian, 0.05, viscosity), fine = run_of(gaussian, 0.025, viscosity);
    right &= gaussian_spreads(coarse, 10, 5e-3);
    right &= gaussian_spreads(fine, 10, 1e-4);
    right &= gaussian_spreads(fine, 100, 1e-3);
  }

  Run round = patch(0.05, 1);
  const Points steady = round.velocity_at(probes(0.1));
  round.advance_to(10 * 4 * pi);
  right &= report("round patch, velocity", round,
                  relative_error(round.velocity_at(probes(0.1)), steady), 1e-4);

  Run elliptical = patch(0.04, 0.5);
  const double first_energy = energy(elliptical);
  elliptical.advance_to(10 * 2 * pi / 0.17);
  right &= report("elliptical patch, energy", elliptical,
                  std::abs(energy(elliptical) / first_energy - 1), 1e-4);
  return right ? 0 : 1;
}
