// Flow past a cylinder in a program's own time loop, with Euler steps.

#include <cmath>
#include <iostream>
#include <vector>
#include <vortlet/vortlet.hpp>

int main() {
  const vortlet::Parameters parameters{.spacing = 0.05, .viscosity = 2.0 / 550, .stream = {1, 0}};
  const std::vector<vortlet::Body> bodies{vortlet::Body(vortlet::circle(1))};
  vortlet::Laplacian<double, vortlet::Walled<>> laplacian(parameters, bodies);
  vortlet::Removal<double, vortlet::Walled<>> removal(parameters, bodies);
  vortlet::NoSlip<double> no_slip(parameters, bodies);
  vortlet::Fmm<vortlet::Gaussian<6>> fmm({.core_radius = 2 * parameters.spacing});

  vortlet::Cloud<double> cloud;
  for (const auto position : no_slip.wall_positions()) cloud.add(position, 0);
  no_slip.solve(cloud, cloud.gamma());
  const auto impulse = [&] {
    return -vortlet::invariants(no_slip.sources(cloud)).linear_momentum.y;
  };
  const double dt = 0.0025;  // Euler steps four times as long add 4% to the drag.
  double earlier_impulse = 0;
  std::vector<double> rate, u, v;
  for (int step = 0; step < 800; ++step) {
    if (step == 400) earlier_impulse = impulse();
    laplacian.update(cloud);
    for (auto* column : {&rate, &u, &v}) column->resize(cloud.size());
    laplacian.apply(cloud, rate);
    const vortlet::Cloud<double>& sources = no_slip.sources(cloud);
    fmm.evaluate(sources, sources.x(), sources.y(), u, v);
    no_slip.restrain(u, v);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const auto [x, y] = cloud.position(i);
      const auto moved = no_slip.confined({x, y}, {x + dt * u[i], y + dt * v[i]});
      cloud.x()[i] = moved.x;
      cloud.y()[i] = moved.y;
      cloud.gamma()[i] += dt * parameters.viscosity * rate[i];
    }
    removal.apply(cloud);
    no_slip.solve(cloud, cloud.gamma());
  }

  const double drag = impulse() - earlier_impulse, reference = 0.930;
  std::cout << "The mean drag from t = 1 to 2 is " << drag << ", and should be " << reference
            << '\n';
  return std::abs(drag / reference - 1) < 0.05 ? 0 : 1;
}
