#pragma once

// Schemes and integrators by their names.

#include <concepts>
#include <string>

#include "vortlet/vortlet.hpp"

namespace examples {

struct SchemeName {
  std::string scheme = "positive";
  int order = 0;  ///< 0 is the scheme's own.
};

inline vortlet::RungeKutta runge_kutta_named(const std::string& name,
                                             const vortlet::RungeKutta& fallback) {
  if (name == "euler") return vortlet::Euler();
  if (name == "ssprk2") return vortlet::SspRk2();
  if (name == "ssprk3") return vortlet::SspRk3();
  if (name == "ssprk4") return vortlet::SspRk4();
  if (name == "rk4") return vortlet::Rk4();
  return fallback;
}

template <vortlet::SimulationScheme Scheme, vortlet::DomainPolicy Where,
          vortlet::IntegratorPolicy Method>
struct Configured : Scheme {
  using Domain = Where;
  using Integrator = Method;
};

template <vortlet::SimulationScheme Scheme, int Order>
struct WithOrder : Scheme {
  static constexpr int order = Order;
};

/// Calls run with a value of the scheme that the options name.
template <std::invocable<WithOrder<vortlet::DefaultScheme, 1>> Run>
auto with_scheme(const SchemeName& options, Run run) {
  const auto with_order = [&]<class Scheme>(Scheme) {
    const int order = options.order > 0 ? options.order : Scheme::order;
    return order == 1 ? run(WithOrder<Scheme, 1>{}) : run(WithOrder<Scheme, 2>{});
  };
  if (options.scheme == "regridded") {
    if (options.order == 1) throw vortlet::ParameterError("--scheme regridded has no --order 1");
    return run(vortlet::RegriddedScheme{});
  }
  if (options.scheme == "paper") return with_order(vortlet::PaperScheme{});
  if (options.scheme == "accurate") return with_order(vortlet::AccurateScheme{});
  return with_order(vortlet::PositiveScheme{});
}

}  // namespace examples
