#include <iostream>
#include <numbers>
#include <vortlet/vortlet.hpp>

int main() {
  vortlet::Cloud<double> cloud;
  cloud.add({0.0, 0.0}, 2 * std::numbers::pi);
  vortlet::Simulation sim(std::move(cloud), {.spacing = 0.04, .viscosity = 0.02});
  sim.advance_to(1.0, [](const auto& s) { std::cout << s.time() << ' ' << s.size() << '\n'; });
}
