// A hot cylinder in a fluid at rest, with a cold spot above it.

#include <cmath>
#include <iostream>
#include <vector>
#include <vortlet/vortlet.hpp>

int main() {
  const vortlet::Body cylinder = vortlet::Body(vortlet::circle(0.5)).with_temperature(1);
  const auto cold = [](double x, double y) { return -std::exp(-20 * (x * x + (y - 2) * (y - 2))); };
  vortlet::Simulation<double, vortlet::Walled<vortlet::Heated<vortlet::RegriddedScheme>>> sim(
      {}, {.spacing = 0.05, .viscosity = 0.01, .diffusivity = 0.014, .buoyancy = {0, 1}},
      {.bodies = {cylinder}, .heat = vortlet::seed(cold, {0.05, {-1, 1}, {1, 3}})});
  sim.advance_to(0.5);
  const std::vector<vortlet::Point<>> above{{0, 0.6}};
  std::cout << "The cylinder gives off " << sim.heat_from(0).rate
            << ", and above it T = " << sim.temperature_at(above)[0] << '\n';
}
