#pragma once

#include "vortlet/simulation.hpp"
#include "vortlet/simulation/regridded_scheme.hpp"

namespace vortlet::test {

struct Heat : DefaultScheme {
  using Velocity = NoConvection;
};

struct InBox : DefaultScheme {
  using Domain = Periodic;
};

struct RegriddedInBox : RegriddedScheme {
  using Domain = Periodic;
};

template <SimulationScheme Scheme = DefaultScheme>
struct Implicit : Scheme {
  using Integrator = Imex<>;
};

template <SimulationScheme Scheme = DefaultScheme, Real T>
Cloud<T> evolved(const Cloud<T>& cloud, const Parameters& parameters, double end_time) {
  Simulation<T, Scheme> simulation(cloud, parameters);
  simulation.advance_to(end_time);
  return simulation.cloud();
}

/// Stops a run after each step.
inline constexpr auto one_step = [](const auto& /*simulation*/) { return false; };

}  // namespace vortlet::test
