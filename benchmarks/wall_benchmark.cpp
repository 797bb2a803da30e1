// Steps with and without a wall, on one cloud: a ring of N particles around a circle.

#include <cmath>
#include <cstddef>
#include <numbers>

#include "support/stepping.hpp"
#include "support/suite.hpp"
#include "vortlet/particles/seeding.hpp"

#include "vortlet/simulation/regridded_scheme.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace suite {
namespace {

constexpr double pi = std::numbers::pi;

/// The circle has the radius 1.
vortlet::Cloud<> ring_cloud(std::size_t size, double h) {
  const double outer = std::sqrt(1 + static_cast<double>(size) * h * h / pi);
  const auto vorticity = [&](double x, double y) {
    const double across = (std::hypot(x, y) - 1) / (outer - 1);
    return across * (outer - 1) > h / 2 && across < 1 ? std::exp(-9 * across * across) / (outer - 1)
                                                      : 0;
  };
  return vortlet::seed(vorticity, {.spacing = h, .low = {-outer, -outer}, .high = {outer, outer}});
}

template <vortlet::SimulationScheme Scheme, int WallParticles = 1000>
void ring_step(benchmark::State& state, std::size_t size) {
  const double h = 2 * pi / WallParticles;
  typename vortlet::Simulation<double, Scheme>::Policies policies;
  if constexpr (vortlet::detail::HasWalls<Scheme>)
    policies.bodies = {vortlet::Body(vortlet::circle(1))};
  vortlet::Simulation<double, Scheme> simulation(
      ring_cloud(size, h), {.spacing = h, .viscosity = 0.01 * h, .length_scale = 50 * h}, policies);
  const double circulation = simulation.invariants().circulation;
  for (int step = 0; step < 4; ++step) take_step(simulation);
  // Without walls, only some steps regrid.
  constexpr int steps = 4;
  measure(state, steps * size, [&] {
    for (int step = 0; step < steps; ++step) take_step(simulation);
  });
  check(std::abs(simulation.invariants().circulation / circulation - 1) < 1e-12, "the circulation");
}

}  // namespace

void add_wall_benchmarks() {
  using vortlet::AccurateScheme, vortlet::RegriddedScheme, vortlet::Walled;
  add("ring/rk4", ring_step<Rk4Scheme>, middle_size);
  add("ring/rk4_walled", ring_step<Walled<Rk4Scheme>>, middle_size);
  add("ring/accurate", ring_step<AccurateScheme>, middle_size);
  add("ring/accurate_walled", ring_step<Walled<AccurateScheme>>, middle_size);
  add("ring/regridded", ring_step<RegriddedScheme>, middle_size);
  add("ring/regridded_walled", ring_step<Walled<RegriddedScheme>>, middle_size);
  add("ring/regridded_walled_300", ring_step<Walled<RegriddedScheme>, 300>, {10'000});
  add("ring/regridded_walled_300_two_threads", ring_step<Walled<RegriddedScheme>, 300>, {10'000},
      2);
  add("ring/regridded_walled_two_threads", ring_step<Walled<RegriddedScheme>>, middle_size, 2);
  add("ring/regridded_walled_10000", ring_step<Walled<RegriddedScheme>, 10'000>, middle_size);
}

}  // namespace suite
