// Two equal vortices at Re = 2000 turn about each other and merge.
// Draw the result with: examples/plot.py vortex_merger.vtp

#include <cmath>
#include <iostream>
#include <numbers>
#include <vortlet/vortlet.hpp>

int main() {
  const double spacing = 0.025;
  const auto vorticity = [](double x, double y) {
    const auto blob = [&](double centre) {
      return std::exp(-((x - centre) * (x - centre) + y * y) / 0.04);
    };
    return (blob(-0.4) + blob(0.4)) / (0.04 * std::numbers::pi);
  };
  vortlet::Simulation<double, vortlet::AccurateScheme> sim(
      vortlet::seed(vorticity, {.spacing = spacing, .low = {-1.5, -1.5}, .high = {1.5, 1.5}}),
      {.spacing = spacing, .viscosity = 5e-4});
  sim.advance_to(6);
  vortlet::write_snapshot("vortex_merger.vtp", sim);
  std::cout << "Wrote vortex_merger.vtp: " << sim.size() << " particles after " << sim.steps()
            << " steps\n";
}
