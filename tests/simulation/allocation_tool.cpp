// Prints the allocations of a periodic RK4 run while it settles, and in the next 20 steps. Then it
// does the same for a steady flow past a cylinder, whose wake is cut off.

#include <atomic>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <new>

#include "support/threads.hpp"
#include "vortlet/geometry/shapes.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation.hpp"
#include "vortlet/simulation/regridded_scheme.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace {

std::atomic<std::size_t> allocations = 0;

struct Scheme : vortlet::DefaultScheme {
  using Domain = vortlet::Periodic;
  using Integrator = vortlet::Rk4;
};

template <vortlet::SimulationScheme Any>
void count(vortlet::Simulation<double, Any>& simulation, std::size_t settling) {
  for (const std::size_t steps : {settling, settling + 20}) {
    allocations = 0;
    simulation.advance_to(1e9, [&](const auto& now) { return now.steps() < steps; });
    std::printf("%zu\n", allocations.load());
  }
}

}  // namespace

[[gnu::noinline]] void* operator new(std::size_t size, std::align_val_t alignment) {
  ++allocations;
  const auto unit = static_cast<std::size_t>(alignment);
  void* const memory = std::aligned_alloc(unit, (size / unit + 1) * unit);
  return memory != nullptr ? memory : throw std::bad_alloc();
}
[[gnu::noinline]] void* operator new(std::size_t size) {
  return operator new (size, std::align_val_t{16});
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t, std::align_val_t) noexcept {
  std::free(memory);
}

int main() {
  const auto cells = [](double x, double y) {
    return std::sin(std::numbers::pi * x) * std::sin(std::numbers::pi * y);
  };
  vortlet::Simulation<double, Scheme> simulation(
      vortlet::seed(cells, {.spacing = 0.025, .low = {-1, -1}, .high = {1, 1}}),
      {.spacing = 0.025, .viscosity = 1e-4, .period = {{2, 2}}});
  count(simulation, 100);

  vortlet::Simulation<double, vortlet::Walled<vortlet::RegriddedScheme>> cylinder(
      {},
      {.spacing = 0.15,
       .viscosity = 0.05,
       .stream = {1, 0},
       .coarsening = 0.1,
       .wake_cutoff = 4,
       .keep_symmetry = true},
      {.bodies = {vortlet::Body(vortlet::circle(0.5))}});
  vortlet::test::on_threads(1, [&] { count(cylinder, 400); });
}
