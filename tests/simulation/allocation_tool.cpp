// Prints the allocations of a periodic RK4 run: in its first 100 steps, and in the next 20.

#include <atomic>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <new>

#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation.hpp"

namespace {

std::atomic<std::size_t> allocations = 0;

struct Scheme : vortlet::DefaultScheme {
  using Domain = vortlet::Periodic;
  using Integrator = vortlet::Rk4;
};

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
  for (const std::size_t steps : {100U, 120U}) {
    allocations = 0;
    simulation.advance_to(1e9, [&](const auto& now) { return now.steps() < steps; });
    std::printf("%zu\n", allocations.load());
  }
}
