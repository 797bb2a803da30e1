// Two perturbed shear layers in a periodic box roll up into vortices.
// Draw the result with: examples/plot.py shear_layers.vtp

#include <cmath>
#include <iostream>
#include <numbers>
#include <vortlet/vortlet.hpp>

struct PeriodicScheme : vortlet::RegriddedScheme {
  using Domain = vortlet::Periodic;
};

int main() {
  const double spacing = 1.0 / 128;
  const auto vorticity = [](double x, double y) {
    const double wavenumber = 2 * std::numbers::pi;
    const double layer = 30 / std::pow(std::cosh(30 * (std::abs(y) - 0.25)), 2);
    return std::copysign(layer, y) + 0.05 * wavenumber * std::cos(wavenumber * x);
  };
  vortlet::Simulation<double, PeriodicScheme> sim(
      vortlet::seed(vorticity, {.spacing = spacing, .low = {-0.5, -0.5}, .high = {0.5, 0.5}}),
      {.spacing = spacing, .viscosity = 2e-4, .period = {{1, 1}}});
  sim.advance_to(1.1);
  vortlet::write_snapshot("shear_layers.vtp", sim);
  std::cout << "Wrote shear_layers.vtp: " << sim.size() << " particles after " << sim.steps()
            << " steps\n";
}
