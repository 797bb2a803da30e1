#include <cmath>
#include <cstddef>
#include <vector>

#include "support/lattice3.hpp"
#include "support/suite.hpp"

namespace suite {
namespace {

struct Cold : vortlet::SpaceStencils {
  static constexpr bool keep_supports = false;
};

/// An update with search and insertion, and the rates of three components.
template <vortlet::StencilScheme Scheme>
void in_space(benchmark::State& state, std::size_t size) {
  const vortlet::Cloud3<> start = jittered_cube(size);
  vortlet::Cloud3<> cloud = start;
  vortlet::Laplacian<double, Scheme> laplacian({.spacing = 1, .undiffused_share = 0});
  std::vector<vortlet::Point3<>> rates;
  const auto evaluate = [&] {
    laplacian.update(cloud);
    rates.resize(cloud.size());
    laplacian.apply(cloud, rates);
  };
  evaluate();
  const auto reset = [&] {
    if (!Scheme::keep_supports) cloud = start;
  };
  measure(state, start.size(), reset, evaluate);
  double growth = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i)
    growth += rates[i].z * vortlet::detail::squared_length(cloud.position(i));
  check(std::abs(growth / (6 * static_cast<double>(start.size())) - 1) < 1e-9,
        "the growth of the second moment");
}

}  // namespace

void add_space_benchmarks() {
  add("space/cold", in_space<Cold>, {30'000, 100'000, 1'000'000});
  add("space/cold_two_threads", in_space<Cold>, {30'000, 100'000}, 2);
  add("space/warm", in_space<vortlet::SpaceStencils>, middle_size);
}

}  // namespace suite
