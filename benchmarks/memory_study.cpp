// The peak memory of a run: memory_study [N] [positive | accurate | regridded | walled | space]

#include <sys/resource.h>

#include <cmath>
#include <cstdio>
#include <numbers>
#include <string>
#include <vector>

#include "support/lattice3.hpp"
#include "support/stepping.hpp"
#include "vortlet/simulation/regridded_scheme.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace {

template <vortlet::SimulationScheme Scheme>
int report(const std::string& name, vortlet::Simulation<double, Scheme> simulation) {
  const double circulation = simulation.invariants().circulation;
  double before_last = 0;
  for (int step = 0; step < 4; ++step) {
    before_last = simulation.statistics().seconds.total;
    suite::take_step(simulation);
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto particles = static_cast<double>(simulation.size());
  std::printf(
      "%s, N = %.0f: %.0f bytes a particle at the peak, and %.0f ns a particle in the last step\n",
      name.c_str(), particles, 1024 * static_cast<double>(usage.ru_maxrss) / particles,
      1e9 * (simulation.statistics().seconds.total - before_last) / particles);
  return std::abs(simulation.invariants().circulation / circulation - 1) < 1e-13 ? 0 : 1;
}

template <vortlet::SimulationScheme Scheme>
int in_the_plane(const std::string& name, std::size_t size) {
  return report<Scheme>(name, {suite::jittered_cloud(size), suite::stepping_parameters(size)});
}

/// A circle of 1,000 wall particles in a ring of vorticity, whose spacing grows eightfold.
int around_a_circle(const std::string& name, std::size_t size) {
  constexpr double h = 2 * std::numbers::pi / 1000;
  // With that growth, a ring of the width w holds about (1.4 w + 0.27 w²)/h² lattice nodes.
  const double width = std::sqrt(7 + static_cast<double>(size) * h * h / 0.27) - std::sqrt(7);
  const double growth = 7 * h / width;
  vortlet::Cloud<> cloud;
  for (double radius = 1 + h; radius < 1 + width;) {
    const double local = h + growth * std::max(radius - 1 - 18 * h, 0.0);
    const int count = static_cast<int>(2 * std::numbers::pi * radius / local);
    const double gamma = local * local * std::exp(-4 * std::pow((radius - 1) / width, 2)) / width;
    for (int k = 0; k < count; ++k) {
      const double angle = 2 * std::numbers::pi * k / count;
      cloud.add({radius * std::cos(angle), radius * std::sin(angle)}, gamma);
    }
    radius += local;
  }
  vortlet::Parameters parameters{.spacing = h, .viscosity = 0.01 * h, .length_scale = 50 * h};
  parameters.coarsening = growth;
  return report<vortlet::Walled<vortlet::RegriddedScheme>>(
      name, {std::move(cloud), parameters, {.bodies = {vortlet::Body(vortlet::circle(1))}}});
}

/// The cloud, and a Laplacian with its rates.
int in_space(std::size_t size) {
  vortlet::Cloud3<> cloud = suite::jittered_cube(size);
  vortlet::Laplacian<double, vortlet::SpaceStencils> laplacian({.spacing = 1});
  const std::size_t stencils = laplacian.update(cloud).stencils.total();
  std::vector<vortlet::Point3<>> rates(cloud.size());
  laplacian.apply(cloud, rates);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::printf("space, N = %zu: %.0f bytes a particle at the peak\n", stencils,
              1024 * static_cast<double>(usage.ru_maxrss) / static_cast<double>(stencils));
  return 0;
}

}  // namespace

int main(int argc, char** argv) {
  const auto size = static_cast<std::size_t>(argc > 1 ? std::stod(argv[1]) : 1e6);
  const std::string name = argc > 2 ? argv[2] : "positive";
  if (name == "positive") return in_the_plane<vortlet::PositiveScheme>(name, size);
  if (name == "accurate") return in_the_plane<vortlet::AccurateScheme>(name, size);
  if (name == "regridded") return in_the_plane<vortlet::RegriddedScheme>(name, size);
  if (name == "walled") return around_a_circle(name, size);
  if (name == "space") return in_space(size);
  std::fprintf(stderr, "There is no run '%s'.\n", name.c_str());
  return 2;
}
