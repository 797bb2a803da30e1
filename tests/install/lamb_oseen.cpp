// A user's program: the Lamb-Oseen vortex, checked against its exact moments.

#include <cmath>
#include <iostream>
#include <numbers>
#include <utility>

#include <vortlet/vortlet.hpp>

#ifndef SCALAR
#define SCALAR double
#endif

int main() {
  constexpr double circulation = 2 * std::numbers::pi;
  constexpr double viscosity = 0.02;
  constexpr double end_time = 0.5;

  vortlet::Cloud<SCALAR> cloud;
  cloud.add({0, 0}, static_cast<SCALAR>(circulation));
  vortlet::Simulation sim(std::move(cloud), {.spacing = 0.08, .viscosity = viscosity});
  sim.advance_to(end_time);

  const auto moments = vortlet::invariants(sim.cloud());
  const double kept = moments.circulation / circulation;
  const double spread = moments.angular_momentum / (4 * viscosity * end_time * circulation);
  std::cout << sim.cloud().size() << " particles; of the exact values, circulation " << kept
            << " and angular momentum " << spread << '\n';
#ifdef _OPENMP
  std::cout << "with OpenMP\n";
#else
  std::cout << "without OpenMP\n";
#endif
  return std::abs(kept - 1) < 1e-5 && std::abs(spread - 1) < 0.02 ? 0 : 1;
}
