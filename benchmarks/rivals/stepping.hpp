#pragma once

// What the rivals share: the library's velocities, the classical Runge-Kutta step, and splitting.

#include <array>
#include <concepts>
#include <cstddef>

#include "vortlet/simulation/regridded_scheme.hpp"

namespace rivals {

using Cloud = vortlet::Cloud<>;

struct Problem {
  double spacing = 0;
  double viscosity = 0;
  double step = 0;
  int steps = 0;

  [[nodiscard]] vortlet::Parameters parameters() const { return {.spacing = spacing}; }
};

/// Rates are a Cloud too: u, v and dΓ/dt.
template <std::invocable<const Cloud&, Cloud&> BackwardDifference>
void runge_kutta_step(Cloud& cloud, double step, BackwardDifference&& write_rates) {
  const Cloud start = cloud;
  Cloud stage = cloud;
  Cloud rates;
  rates.resize(cloud.size());
  const auto add_rates = [&](Cloud& to, const Cloud& from, double time) {
    for (std::size_t i = 0; i < to.size(); ++i) {
      to.x()[i] = from.x()[i] + time * rates.x()[i];
      to.y()[i] = from.y()[i] + time * rates.y()[i];
      to.gamma()[i] = from.gamma()[i] + time * rates.gamma()[i];
    }
  };
  for (const auto [weight, next] :
       {std::array{1 / 6.0, 0.5}, {1 / 3.0, 0.5}, {1 / 3.0, 1}, {1 / 6.0, 0}}) {
    write_rates(stage, rates);
    add_rates(cloud, cloud, weight * step);
    add_rates(stage, start, next * step);
  }
}

/// With the blobs and the tolerance of one of our schemes.
class Convection {
 public:
  template <vortlet::SimulationScheme Like>
  Convection(const Problem& problem, Like /*scheme*/)
      : fmm_(Like::velocity(problem.parameters())) {}

  void operator()(const Cloud& cloud, Cloud& rates) {
    fmm_.evaluate(cloud, cloud.x(), cloud.y(), rates.x(), rates.y());
  }

 private:
  vortlet::Fmm<vortlet::Gaussian<6>> fmm_;
};

/// Lie's splitting convects and then diffuses. Strang's moves half of the first convection to the
/// end, which gives it second order.
enum class Splitting { lie, strang };

template <std::invocable Diffuse>
void advance_split(Cloud& cloud, const Problem& problem, Splitting splitting, Convection convection,
                   Diffuse diffuse) {
  const double deferred = splitting == Splitting::strang ? problem.step / 2 : 0;
  for (int step = 0; step < problem.steps; ++step) {
    runge_kutta_step(cloud, problem.step - (step == 0 ? deferred : 0), convection);
    diffuse();
  }
  if (deferred > 0) runge_kutta_step(cloud, deferred, convection);
}

}  // namespace rivals
