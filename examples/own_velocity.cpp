// A scheme with a velocity policy of its own: a blob of dye diffuses in a steady shear.

#include <cmath>
#include <iostream>
#include <span>
#include <vortlet/vortlet.hpp>

struct Shear {
  double rate = 1;

  void evaluate(const vortlet::Cloud<double>& /*sources*/, std::span<const double> /*x*/,
                std::span<const double> y, std::span<double> u, std::span<double> v) const {
    for (std::size_t i = 0; i < y.size(); ++i) {
      u[i] = rate * y[i];
      v[i] = 0;
    }
  }
};

struct Sheared : vortlet::DefaultScheme {
  using Velocity = Shear;
  using Integrator = vortlet::Rk4;
};

int main() {
  vortlet::Cloud<double> dye;
  dye.add({0, 0}, 1);
  vortlet::Simulation<double, Sheared> sim(dye, {.spacing = 0.04, .viscosity = 0.02},
                                           {.velocity = Shear{.rate = 2}});
  sim.advance_to(1);

  // Shear dispersion adds (2/3) ν s² t³ to the 4 ν t of diffusion alone.
  const double exact = 0.02 * (4 + 2.0 / 3 * 4);
  const double spread = sim.invariants().angular_momentum;
  std::cout << "I2 = " << spread << ", exactly " << exact << '\n';
  return std::abs(spread / exact - 1) < 1e-3 ? 0 : 1;
}
