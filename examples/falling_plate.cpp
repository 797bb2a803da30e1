// A thin ellipse falls through still fluid, and flutters.
// Draw the result with: examples/plot.py falling_plate.vtp

#include <iostream>
#include <vortlet/vortlet.hpp>

int main() {
  const vortlet::Outline plate = vortlet::ellipse(0.5, 0.12).rotated(30 * vortlet::degrees);
  const vortlet::Body body =
      vortlet::Body(plate).released({.mass = 2 * plate.area(), .gravity = {0, -3}});
  vortlet::Simulation<double, vortlet::Walled<vortlet::RegriddedScheme>> sim(
      {}, {.spacing = 0.04, .viscosity = 0.005, .coarsening = 0.05}, {.bodies = {body}});
  sim.advance_to(4, [](const auto& s) {
    const vortlet::BodyState now = s.body_state(0);
    std::cout << now.position.x << ' ' << now.position.y << ' ' << now.angle << '\n';
  });
  vortlet::write_snapshot("falling_plate.vtp", sim);
}
