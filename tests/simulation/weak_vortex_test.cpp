// Reduction may keep a weak vortex from spreading, but nothing may make it contract.

#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/schemes.hpp"
#include "vortlet/diffusion/removal.hpp"
#include "vortlet/particles/adaptors.hpp"

namespace vortlet::test {
namespace {

/// ⟨r²⟩ of what lies right of x = 20, about its own centre.
double spread_on_the_right(const Cloud<>& cloud) {
  Cloud<> part;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    if (cloud.x()[i] > 20) part.add({cloud.x()[i] - 40, cloud.y()[i]}, cloud.gamma()[i]);
  }
  const auto [circulation, momentum, spread] = invariants(part);
  return spread / circulation - std::pow(distance({}, momentum) / circulation, 2);
}

Cloud<> strong_and_weak(double ratio) {
  return joined(gaussian_vortex(0.05, 0.2, 1, {}, 0),
                gaussian_vortex(0.05, 0.2, ratio, {40, 0}, 0));
}

}  // namespace

TEMPLATE_TEST_CASE("a weak vortex never contracts", "", DefaultScheme, AccurateScheme,
                   RegriddedScheme) {
  const double ratio = GENERATE(1e-3, -1e-4, 1e-5, 1e-6, 1e-7, 1e-9, 1e-30);
  CAPTURE(ratio);
  Simulation<double, TestType> simulation(strong_and_weak(ratio),
                                          {.spacing = 0.05, .viscosity = 0.005});
  const double before = spread_on_the_right(simulation.cloud());
  simulation.advance_to(0.5, [&](const auto& now) {
    REQUIRE(spread_on_the_right(now.cloud()) > before * (1 - 1e-6));
  });
}

TEST_CASE("without reduction a weak vortex spreads at the analytic rate") {
  const Cloud<> end = evolved(strong_and_weak(1e-6),
                              {.spacing = 0.05, .viscosity = 0.005, .undiffused_share = 0}, 0.5);
  CHECK_THAT(spread_on_the_right(end), WithinRel(0.05, 1e-3));
}

TEST_CASE("a weak blob of a passive scalar never contracts") {
  const Cloud<> dyed = strong_and_weak(1e-6);
  std::vector<double> x(dyed.x().begin(), dyed.x().end()), y(dyed.y().begin(), dyed.y().end());
  std::vector<double> dye(dyed.gamma().begin(), dyed.gamma().end()), gamma;
  // The weak blob lies at the foot of a wide vortex, where circulation is negligible.
  for (std::size_t i = 0; i < x.size(); ++i)
    gamma.push_back(x[i] > 20 ? std::exp(-30 * (x[i] - 39.3)) : 0);
  Removal<> removal({.spacing = 0.05});
  removal.plan(Columns(x, y, gamma), dye);
  removal.redistribute(dye);
  for (auto* column : {&x, &y, &dye}) removal.compact(*column);
  Cloud<> after;
  for (std::size_t i = 0; i < x.size(); ++i) after.add({x[i], y[i]}, dye[i]);
  CHECK_THAT(spread_on_the_right(after), WithinRel(spread_on_the_right(dyed), 1e-9));
}

}  // namespace vortlet::test
