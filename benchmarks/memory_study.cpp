// The peak memory of an RK4 run: memory_study [N]

#include <sys/resource.h>

#include <cstdio>
#include <string>

#include "support/stepping.hpp"

int main(int argc, char** argv) {
  const auto size = static_cast<std::size_t>(argc > 1 ? std::stod(argv[1]) : 1e6);
  vortlet::Simulation<double, suite::Rk4Scheme> simulation(suite::jittered_cloud(size),
                                                           suite::stepping_parameters(size));
  const double circulation = simulation.invariants().circulation;
  double before_last = 0;
  for (int step = 0; step < 4; ++step) {
    before_last = simulation.statistics().seconds.total;
    suite::take_step(simulation);
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const auto particles = static_cast<double>(simulation.size());
  std::printf(
      "N = %.0f: %.0f bytes a particle at the peak, and %.0f ns a particle in the last step\n",
      particles, 1024 * static_cast<double>(usage.ru_maxrss) / particles,
      1e9 * (simulation.statistics().seconds.total - before_last) / particles);
  return std::abs(simulation.invariants().circulation / circulation - 1) < 1e-13 ? 0 : 1;
}
