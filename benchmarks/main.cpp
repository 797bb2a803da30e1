// Runs the suite and ends with a table of times and ratios.

#include <array>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "support/suite.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/core/simd.hpp"

namespace {

struct Ratio {
  const char *meaning, *numerator, *denominator, *target;
};

constexpr std::array ratios{
    Ratio{"LAPACK baseline / cold", "laplacian/lapack_full/100000", "laplacian/cold/100000",
          "at least 20"},
    Ratio{"cold / warm", "laplacian/cold/100000", "laplacian/warm/100000", "at least 4"},
    Ratio{"n = 2 / n = 1, cold", "laplacian/cold_order2/100000", "laplacian/cold/100000",
          "at most 5"},
    Ratio{"n = 2 / n = 1, warm", "laplacian/warm_order2/100000", "laplacian/warm/100000",
          "at most 5"},
    Ratio{"nanoflann / cell grid", "search/nanoflann/100000", "search/grid/100000", ""},
    Ratio{"scalar / lanes, m = 5", "simplex/scalar_m5/10000", "simplex/lanes_m5/10000", ""},
    Ratio{"periodic / plane, by tree", "velocity/fmm_periodic/100000", "velocity/fmm_tree/100000",
          "at most 2"},
    Ratio{"RK4 step / on two threads", "step/rk4/100000", "step/rk4_two_threads/100000",
          "at least 1.7"},
    Ratio{"N = 1e6 / 1e5, cold", "laplacian/cold/1000000", "laplacian/cold/100000", "at most 1.3"},
    Ratio{"N = 1e6 / 1e5, warm", "laplacian/warm/1000000", "laplacian/warm/100000", "at most 1.3"},
    Ratio{"N = 1e6 / 1e5, FMM", "velocity/fmm/1000000", "velocity/fmm/100000", "at most 1.3"},
    Ratio{"N = 1e6 / 1e5, RK4 step", "step/rk4/1000000", "step/rk4/100000", "at most 1.3"}};

class TableReporter : public benchmark::ConsoleReporter {
 public:
  TableReporter() : ConsoleReporter(OO_None) {}

  void ReportRuns(const std::vector<Run>& runs) override {
    ConsoleReporter::ReportRuns(runs);
    for (const Run& run : runs) {
      if (run.run_type != Run::RT_Iteration) continue;
      const std::string name = run.run_name.function_name;
      const std::string family = name.substr(0, name.rfind('/'));
      if (families_.empty() || families_.back() != family) families_.push_back(family);
      times_[name] = run.counters.at("ns_per_particle");
    }
  }

  void Finalize() override {
    std::printf(
        "\nNanoseconds a particle, with SIMD width %zu and %zu thread(s)\n%-30s%10s%10s%10s\n",
        vortlet::active_simd_width<double>(), vortlet::thread_count(), "N", "1e4", "1e5", "1e6");
    for (const std::string& family : families_) {
      std::printf("%-30s", family.c_str());
      for (const std::size_t size : suite::all_sizes) {
        const auto found = times_.find(family + '/' + std::to_string(size));
        found == times_.end() ? std::printf("%10s", "") : std::printf("%10.1f", found->second);
      }
      std::printf("\n");
    }
    std::printf("\n%-30s%10s  %s\n", "Ratios of time", "measured", "target");
    for (const Ratio& ratio : ratios) {
      if (!times_.contains(ratio.numerator) || !times_.contains(ratio.denominator)) continue;
      std::printf("%-30s%10.2f  %s\n", ratio.meaning,
                  times_[ratio.numerator] / times_[ratio.denominator], ratio.target);
    }
  }

 private:
  std::vector<std::string> families_;
  std::map<std::string, double> times_;
};

}  // namespace

int main(int argc, char** argv) try {
  bool own_format = false;
  for (int k = 1; k < argc; ++k)
    own_format |= std::string_view(argv[k]).starts_with("--benchmark_format");
  if (std::getenv("OMP_NUM_THREADS") == nullptr) suite::set_threads(1);
  suite::add_simplex_benchmarks();
  suite::add_search_benchmarks();
  suite::add_laplacian_benchmarks();
  suite::add_velocity_benchmarks();
  suite::add_space_benchmarks();
  suite::add_step_benchmarks();
  suite::add_wall_benchmarks();
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  TableReporter table;
  benchmark::RunSpecifiedBenchmarks(own_format ? nullptr : &table);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\n", error.what());
  return 1;
}
