// A user's program that links the compiled library, and uses the parts of Eigen that the library
// does. What it prints must not depend on its own flags, so it passes only exact numbers.

#include <iostream>
#include <vector>

#include <Eigen/Dense>
#include <vortlet/vortlet.hpp>

namespace {

struct Implicit : vortlet::DefaultScheme {
  using Integrator = vortlet::Imex<>;

  static vortlet::VelocityParameters velocity(const vortlet::Parameters& /*parameters*/) {
    return {.core_radius = 0.125};
  }
  static double step(const vortlet::StepLimits& /*limits*/) { return 0.03125; }
};

struct WithWalls : vortlet::Walled<vortlet::RegriddedScheme> {
  static double step(const vortlet::StepLimits& /*limits*/) { return 0.0078125; }
};

bool refuses_a_bad_spacing() {
  try {
    const vortlet::Laplacian<> laplacian({.spacing = -1});
  } catch (const vortlet::ParameterError&) {
    return true;
  }
  return false;
}

}  // namespace

int main() {
  const Eigen::MatrixXd matrix = 4 * Eigen::MatrixXd::Identity(200, 200);
  const Eigen::VectorXd halves = matrix.llt().solve(Eigen::VectorXd::Constant(200, 2));

  vortlet::Cloud<> cloud;
  cloud.add({0, 0}, 1);
  vortlet::Simulation<double, Implicit> vortex(cloud, {.spacing = 0.0625, .viscosity = 0.03125});
  vortex.advance_to(0.25);

  vortlet::Simulation<double, WithWalls> square(
      {}, {.spacing = 0.0625, .viscosity = 0.015625, .stream = {1, 0}},
      {.bodies = {vortlet::Body(vortlet::rectangle(1, 1))}});
  auto copy = square;
  copy.advance_to(0.125);

  std::cout << std::hexfloat << vortex.invariants().angular_momentum << ' ' << copy.loads(0).force.x
            << '\n';
  return halves.sum() == 100 && copy.loads(0).force.x > 0 && refuses_a_bad_spacing() ? 0 : 1;
}
