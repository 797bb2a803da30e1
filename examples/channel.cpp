// A cylinder in a channel, which a parabolic flow enters on the left and leaves on the right.

#include <iostream>
#include <vortlet/vortlet.hpp>

int main() {
  const auto inflow = [](double /*time*/, vortlet::Point<> p) {
    return vortlet::Point<>{p.x < 1e-9 - 2 ? 1.5 - 6 * p.y * p.y : 0, 0};
  };
  const vortlet::Body channel = vortlet::Body::container(vortlet::rectangle(4, 1))
                                    .with_wall_velocity(inflow)
                                    .with_outlet([](vortlet::Point<> p) { return p.x > 2 - 1e-9; });
  const vortlet::Body cylinder(vortlet::circle(0.15).moved({-1.3, 0}));
  vortlet::Simulation<double, vortlet::Walled<vortlet::RegriddedScheme>> sim(
      {}, {.spacing = 0.025, .viscosity = 0.005, .coarsening = 0.1},
      {.bodies = {cylinder, channel}});
  sim.advance_to(0.2);
  std::cout << "drag " << sim.loads(0).force.x << '\n';
}
