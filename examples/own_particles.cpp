// The Laplacian alone, on a program's own structs and inside its own time loop.

#include <algorithm>
#include <cmath>
#include <iostream>
#include <vector>
#include <vortlet/vortlet.hpp>

struct Vortex {
  double x, y, gamma;
  int tag;  // Fields that the library does not know are left alone.
};

int main() {
  const double viscosity = 0.02;
  std::vector<Vortex> vortices{{0, 0, 1, 42}};

  vortlet::Records particles(vortices, &Vortex::x, &Vortex::y, &Vortex::gamma);
  vortlet::Laplacian<double> laplacian({.spacing = 0.04});
  std::vector<double> rate;
  for (double left = 1; left > 0;) {
    const auto report = laplacian.update(particles);  // May append to `vortices`.
    const double dt = std::min(left, 0.5 * report.a_posteriori_bound / viscosity);
    rate.resize(vortices.size());
    laplacian.apply(particles, rate);
    for (std::size_t i = 0; i < rate.size(); ++i) vortices[i].gamma += dt * viscosity * rate[i];
    left -= dt;
  }

  const double spread = vortlet::invariants(particles).angular_momentum;
  std::cout << vortices.size() << " particles, I2 = " << spread << ", exactly " << 4 * viscosity
            << '\n';
  return std::abs(spread / (4 * viscosity) - 1) < 1e-3 && vortices[0].tag == 42 ? 0 : 1;
}
