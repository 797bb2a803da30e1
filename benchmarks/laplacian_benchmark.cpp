#include <cmath>
#include <cstddef>
#include <vector>

#include "support/clouds.hpp"
#include "support/lapack_laplacian.hpp"
#include "support/suite.hpp"
#include "vortlet/diffusion/laplacian.hpp"

namespace suite {
namespace {

using vortlet::Cloud;
using vortlet::Real;

template <int Order, bool Warm>
struct Stencils : vortlet::DefaultStencils {
  static constexpr int order = Order;
  static constexpr bool keep_supports = Warm;
};

struct CompleteStencils : Stencils<1, false> {
  static constexpr bool small_neighbourhoods = false;
};

struct PhaseOneOnly : Stencils<1, false> {
  static constexpr bool least_error = false;
};

struct EverySegment : Stencils<1, false> {
  static constexpr bool fill_every_segment = true;
};

/// Every particle with circulation diffuses.
vortlet::Parameters parameters_for(std::size_t size) {
  return {.spacing = spacing_for(size), .undiffused_share = 0};
}

/// Σ (Fᵀ Γ) |x|² = 4 Σ Γ holds only if the stencils meet their equations.
template <Real T>
void check_rates(const Cloud<T>& cloud, const std::vector<T>& rates) {
  double growth = 0;
  double circulation = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    growth += rates[i] * (std::pow(cloud.x()[i], 2) + std::pow(cloud.y()[i], 2));
    circulation += cloud.gamma()[i];
  }
  check(std::abs(growth / (4 * circulation) - 1) < (sizeof(T) == 4 ? 1e-3 : 1e-9),
        "the growth of I2");
}

/// Turns the cloud as its vortex would, by the default scheme's step: two spacings at the fastest.
template <Real T>
void convect(Cloud<T>& cloud, double spacing) {
  constexpr double fastest = 1.276;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const double x = cloud.x()[i];
    const double y = cloud.y()[i];
    const double r2 = x * x + y * y + 1e-30;
    const double angle = 2 * spacing / fastest * -std::expm1(-4 * r2) / r2;
    cloud.x()[i] = static_cast<T>(x * std::cos(angle) - y * std::sin(angle));
    cloud.y()[i] = static_cast<T>(y * std::cos(angle) + x * std::sin(angle));
  }
}

template <Real T, vortlet::StencilScheme Scheme>
void time_laplacian(benchmark::State& state, const Cloud<T>& start, std::size_t size) {
  vortlet::Laplacian<T, Scheme> laplacian(parameters_for(size));
  Cloud<T> cloud = start;
  std::vector<T> rates;
  vortlet::LaplacianReport report;
  const auto evaluate = [&] {
    report = laplacian.update(cloud);
    rates.resize(cloud.size());
    laplacian.apply(cloud, rates);
  };
  // Nothing removes particles here, so the cloud starts over before it gets crowded.
  const auto move = [&, steps = 0]() mutable {
    if (!Scheme::keep_supports) return;
    if (++steps % 10 == 0) {
      cloud = start;
      laplacian.update(cloud);
    }
    convect(cloud, spacing_for(size));
  };
  evaluate();
  measure(state, report.stencils.total(), move, evaluate);
  state.counters["kept"] =
      static_cast<double>(report.stencils.kept) / static_cast<double>(report.stencils.total());
  check_rates(cloud, rates);
}

template <Real T, vortlet::StencilScheme Scheme>
void jittered(benchmark::State& state, std::size_t size) {
  time_laplacian<T, Scheme>(state, jittered_cloud<T>(size), size);
}

template <vortlet::StencilScheme Scheme>
void sheared(benchmark::State& state, std::size_t size) {
  time_laplacian<double, Scheme>(state, sheared_cloud(size), size);
}

/// Each evaluation starts from the bare cloud, so it inserts anew.
template <vortlet::StencilScheme Scheme>
void inserting(benchmark::State& state, std::size_t size) {
  Cloud<> cloud = jittered_cloud(size);
  const std::size_t bare = cloud.size();
  vortlet::Laplacian<double, Scheme> laplacian(parameters_for(size));
  std::vector<double> rates;
  const auto evaluate = [&] {
    laplacian.update(cloud);
    rates.resize(cloud.size());
    laplacian.apply(cloud, rates);
  };
  evaluate();
  measure(
      state, bare, [&] { cloud.resize(bare); }, evaluate);
  state.counters["inserted"] = static_cast<double>(cloud.size() - bare);
  check_rates(cloud, rates);
}

void lapack_full(benchmark::State& state, std::size_t size) {
  Cloud<> cloud = jittered_cloud(size);
  const std::size_t diffused = cloud.size();
  vortlet::Laplacian<double, Stencils<1, false>>(parameters_for(size)).update(cloud);
  LapackLaplacian laplacian(spacing_for(size));
  std::vector<double> rates(cloud.size());
  measure(state, diffused, [&] { laplacian.apply(cloud, rates); });
  check_rates(cloud, rates);
}

}  // namespace

void add_laplacian_benchmarks() {
  add("laplacian/cold", inserting<Stencils<1, false>>, all_sizes);
  add("laplacian/warm", jittered<double, Stencils<1, true>>, all_sizes);
  add("laplacian/lapack_full", lapack_full, all_sizes);
  add("laplacian/cold_phase1", inserting<PhaseOneOnly>, middle_size);
  add("laplacian/cold_complete", inserting<CompleteStencils>, all_sizes);
  add("laplacian/cold_order2", jittered<double, Stencils<2, false>>, all_sizes);
  add("laplacian/warm_order2", jittered<double, Stencils<2, true>>, all_sizes);
  add("laplacian/cold_sheared", sheared<Stencils<1, false>>, all_sizes);
  add("laplacian/warm_sheared", sheared<Stencils<1, true>>, all_sizes);
  add("laplacian/cold_float", jittered<float, Stencils<1, false>>, all_sizes);
  add("laplacian/warm_float", jittered<float, Stencils<1, true>>, all_sizes);
  add("laplacian/cold_two_threads", inserting<Stencils<1, false>>, all_sizes, 2);
  add("laplacian/warm_two_threads", jittered<double, Stencils<1, true>>, all_sizes, 2);
  add("insertion/every_segment", inserting<EverySegment>, all_sizes);
  add("insertion/order2", inserting<Stencils<2, false>>, middle_size);
}

}  // namespace suite
