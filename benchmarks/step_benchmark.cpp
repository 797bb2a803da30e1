#include <cmath>
#include <cstddef>
#include <map>
#include <string>

#include "support/clouds.hpp"
#include "support/stepping.hpp"
#include "support/suite.hpp"
#include "vortlet/regridding/regridding.hpp"
#include "vortlet/simulation.hpp"
#include "vortlet/simulation/regridded_scheme.hpp"

namespace suite {

const vortlet::Cloud<>& sheared_cloud(std::size_t size) {
  static std::map<std::size_t, vortlet::Cloud<>> made;
  if (!made.contains(size)) {
    const double h = spacing_for(size);
    vortlet::Simulation<double, Rk4Scheme> simulation(
        jittered_cloud(size), {.spacing = h, .viscosity = 0.05 * h * h, .time_step = 1.5});
    simulation.advance_to(12);
    made[size] = simulation.cloud();
  }
  return made[size];
}

namespace {

template <vortlet::Real T, vortlet::SimulationScheme Scheme>
void step(benchmark::State& state, std::size_t size) {
  vortlet::Simulation<T, Scheme> simulation(jittered_cloud<T>(size), stepping_parameters(size));
  const vortlet::Invariants before = simulation.invariants();
  take_step(simulation);
  take_step(simulation);
  measure(state, simulation.size(), [&] { take_step(simulation); });
  const vortlet::Invariants after = simulation.invariants();
  const double growth =
      4 * simulation.parameters().viscosity * simulation.time() * before.circulation;
  check(std::abs(after.circulation / before.circulation - 1) < (sizeof(T) == 4 ? 1e-6 : 1e-13),
        "the circulation");
  check(std::abs((after.angular_momentum - before.angular_momentum) / growth - 1) < 0.02,
        "the growth of I2");
}

template <vortlet::SimulationScheme Scheme>
void add_step(const std::string& name) {
  add(name, step<double, Scheme>, {10'000, 100'000});
  add(name + "_two_threads", step<double, Scheme>, {10'000, 100'000}, 2);
}

void regrid(benchmark::State& state, std::size_t size) {
  const vortlet::Cloud<> cloud = jittered_cloud(size);
  vortlet::Regridding<> regridding({.spacing = spacing_for(size)});
  measure(state, cloud.size(), [&] { regridding.plan(cloud); });
  const double kept = vortlet::invariants(regridding.particles()).angular_momentum;
  check(std::abs(kept / vortlet::invariants(cloud).angular_momentum - 1) < 1e-12, "I2");
}

}  // namespace

void add_step_benchmarks() {
  add("step/rk4", step<double, Rk4Scheme>, all_sizes);
  add("step/rk4_two_threads", step<double, Rk4Scheme>, all_sizes, 2);
  add("step/rk4_float", step<float, Rk4Scheme>, middle_size);
  add_step<vortlet::PaperScheme>("step/paper");
  add_step<vortlet::AccurateScheme>("step/accurate");
  add_step<vortlet::RegriddedScheme>("step/regridded");
  add("regridding", regrid, all_sizes);
  add("regridding_two_threads", regrid, middle_size, 2);
}

}  // namespace suite
