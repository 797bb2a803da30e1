#pragma once

// Registers benchmarks as NAME/N, and times them in nanoseconds a particle.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <vector>

#include "vortlet/core/detail/parallel/loops.hpp"

namespace suite {

using Sizes = std::vector<std::size_t>;
inline const Sizes all_sizes{10'000, 100'000, 1'000'000};
inline const Sizes middle_size{100'000};

/// Every benchmark checks its own result.
inline void check(bool right, const std::string& what) {
  if (!right) throw std::runtime_error("wrong result: " + what);
}

template <std::invocable Work>
double seconds_for(Work work) {
  const auto started = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
}

/// Times `work`, with `prepare` before each run of it. The counter holds the median, which a busy
/// machine disturbs less than the mean.
template <std::invocable Prepare, std::invocable Work>
void measure(benchmark::State& state, std::size_t particles, Prepare prepare, Work work) {
  std::vector<double> seconds;
  while (state.KeepRunning()) {
    state.PauseTiming();
    prepare();
    state.ResumeTiming();
    seconds.push_back(seconds_for(work));
  }
  std::sort(seconds.begin(), seconds.end());
  state.counters["ns_per_particle"] =
      1e9 * seconds[seconds.size() / 2] / static_cast<double>(particles);
}

template <std::invocable Work>
void measure(benchmark::State& state, std::size_t particles, Work work) {
  measure(
      state, particles, [] {}, work);
}

inline void set_threads([[maybe_unused]] std::size_t threads) {
#ifdef _OPENMP
  omp_set_num_threads(static_cast<int>(threads));
#endif
}

/// With `threads` of 0, OMP_NUM_THREADS decides.
inline void add(const std::string& name, void (*body)(benchmark::State&, std::size_t),
                const Sizes& sizes, std::size_t threads = 0) {
  for (const std::size_t size : sizes) {
    const auto run = [=](benchmark::State& state) {
      const std::size_t usual = vortlet::thread_count();
      set_threads(threads > 0 ? threads : usual);
      body(state, size);
      set_threads(usual);
    };
    benchmark::RegisterBenchmark((name + '/' + std::to_string(size)).c_str(), run)
        ->Unit(benchmark::kMillisecond);
  }
}

void add_simplex_benchmarks();
void add_search_benchmarks();
void add_laplacian_benchmarks();
void add_velocity_benchmarks();
void add_space_benchmarks();
void add_step_benchmarks();
void add_wall_benchmarks();

}  // namespace suite
