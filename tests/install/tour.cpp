// A user's program that visits every part of the library once, to try another compiler on it.
// It writes into the folder that it is given.

#include <cmath>
#include <filesystem>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

#include <vortlet/vortlet.hpp>

namespace {

using namespace vortlet;

struct ImplicitScheme : DefaultScheme {
  using Integrator = Imex<>;
};

const Parameters parameters{.spacing = 0.1, .viscosity = 0.02};

void expect(bool holds, const std::string& subject) {
  if (!holds) throw std::runtime_error("wrong: " + subject);
}

template <SimulationScheme Scheme>
Simulation<double, Scheme> spread_vortex() {
  Cloud<> vortex;
  vortex.add({0, 0}, 1);
  Simulation<double, Scheme> simulation(vortex, parameters);
  simulation.advance_to(1);
  const Invariants moments = simulation.invariants();
  expect(std::abs(moments.circulation - 1) < 1e-12, "circulation");
  expect(std::abs(moments.angular_momentum / (4 * parameters.viscosity) - 1) < 0.05, "spread");
  return simulation;
}

void visit_operators(Cloud<> cloud) {
  Laplacian<> laplacian(parameters);
  laplacian.update(cloud);
  Eigen::VectorXd rates(cloud.size());
  laplacian.apply(cloud, rates);
  const Eigen::Map<const Eigen::VectorXd> gamma(cloud.gamma().data(), rates.size());
  expect(rates.isApprox(laplacian.matrix().transpose() * gamma, 1e-9), "the Laplacian's matrix");
  expect(!NeighbourSearch<>(cloud, parameters).small(0).empty(), "neighbours");

  const std::vector<double> x{3}, y{0};
  std::vector<double> u(1), v(1);
  DirectSum<Singular>({}).evaluate(cloud, x, y, u, v);
  expect(std::abs(v[0] - 0.05305) < 1e-4, "the direct sum");

  cloud.add(cloud.position(0), 1);
  expect(Removal<>(parameters).apply(cloud) > 0, "removal");
}

void visit_files(const std::filesystem::path& folder, const Simulation<>& simulation) {
  std::filesystem::create_directories(folder);
  write_csv(folder / "cloud.csv", simulation.cloud());
  expect(read_csv<double>(folder / "cloud.csv") == simulation.cloud(), "CSV");

  write_checkpoint(folder / "run.checkpoint", simulation);
  const auto resumed = Checkpoint(folder / "run.checkpoint").resume<double, DefaultScheme>();
  expect(resumed.cloud() == simulation.cloud(), "the checkpoint");

  VtkSeries(folder / "run.pvd").add(1, write_snapshot(folder / "run.vtp", simulation));
  expect(VtkSeries::resume(folder / "run.pvd", 1).size() == 1, "the VTK series");
}

}  // namespace

int main(int argc, char** argv) try {
  expect(argc == 2, "usage: tour FOLDER");
  const Simulation<> simulation = spread_vortex<DefaultScheme>();
  spread_vortex<ImplicitScheme>();
  visit_operators(simulation.cloud());
  visit_files(argv[1], simulation);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
