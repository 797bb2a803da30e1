// A cylinder starts impulsively at a Reynolds number of 550.
// Draw the result with: examples/plot.py cylinder.vtp

#include <iostream>
#include <vector>
#include <vortlet/vortlet.hpp>

int main() {
  const vortlet::Body cylinder(vortlet::circle(1));
  vortlet::Simulation<double, vortlet::Walled<vortlet::RegriddedScheme>> sim(
      {}, {.spacing = 0.05, .viscosity = 2.0 / 550, .stream = {1, 0}}, {.bodies = {cylinder}});
  std::cout << "time drag\n";
  sim.advance_to(3,
                 [](const auto& s) { std::cout << s.time() << ' ' << s.loads(0).force.x << '\n'; });
  const std::vector<vortlet::Point<>> nose{{-1.1, 0}};
  std::cout << "Ahead of it u = " << sim.velocity_at(nose)[0].x
            << " and p = " << sim.pressure_at(nose)[0] << '\n';
  vortlet::write_snapshot("cylinder.vtp", sim);
}
