#include <cmath>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/schemes.hpp"
#include "vortlet/particles/seeding.hpp"

namespace vortlet::test {
namespace {

/// The relative error in the amplitude of sin x sin 2y on a box of 2π by π, at time 2.
template <SimulationScheme Scheme>
double taylor_green_error(int columns) {
  const double h = 2 * pi / columns;
  const auto mode = [](double x, double y) { return std::sin(x) * std::sin(2 * y); };
  const Cloud<> start = seed(mode, {.spacing = h, .low = {-pi, -pi / 2}, .high = {pi, pi / 2}});
  const Cloud<> end = evolved<Scheme>(
      start, {.spacing = h, .viscosity = 0.05, .period = {{2 * pi, pi}}, .length_scale = 10}, 2);
  double amplitude = 0;
  for (std::size_t i = 0; i < end.size(); ++i)
    amplitude += end.gamma()[i] * mode(end.x()[i], end.y()[i]) * 2 / (pi * pi);
  return std::abs(amplitude / std::exp(-5 * 0.05 * 2) - 1);
}

}  // namespace

TEMPLATE_TEST_CASE("the Taylor-Green vortex decays at the analytic rate, to second order", "",
                   InBox, Implicit<InBox>) {
  const double coarse = taylor_green_error<TestType>(32);
  const double fine = taylor_green_error<TestType>(64);
  CAPTURE(coarse, fine);
  CHECK(fine < 3e-3);
  CHECK(std::log2(coarse / fine) > 1.8);
}

TEST_CASE("particles outside the box are wrapped, and a pair crosses the seam") {
  Simulation<double, InBox> simulation(cloud_of({{24.9, 0.1, 1}, {-15.1, 9.9, -1}}),
                                       {.spacing = 0.01, .period = {{10, 10}}});
  CHECK(distance(simulation.cloud().position(1), {4.9, -0.1}) < 1e-14);
  simulation.advance_to(1);
  // Keeping the mean velocity at zero slows the pair by Γ d/(2 A).
  CHECK(distance(simulation.cloud().position(0), {4.9 + 1 / (0.4 * pi) - 0.001 - 10, 0.1}) < 1e-5);
}

}  // namespace vortlet::test
