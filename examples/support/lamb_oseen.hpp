#pragma once

// The Lamb-Oseen vortex of the paper, and the errors against its closed form.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>
#include <vector>

#include "summary.hpp"
#include "vortlet/simulation.hpp"

namespace examples {

inline constexpr double lamb_oseen_circulation = 2 * std::numbers::pi;
inline constexpr vortlet::Parameters lamb_oseen_parameters{.spacing = 0.04, .viscosity = 0.02};
inline constexpr double lamb_oseen_end_time = 1;

inline vortlet::Cloud<> point_vortex() {
  vortlet::Cloud<> cloud;
  cloud.add({0, 0}, lamb_oseen_circulation);
  return cloud;
}

/// The heat equation, with the paper's Euler steps if the scheme is the paper's.
template <vortlet::SimulationScheme Scheme>
struct WithoutConvection : Scheme {
  using Velocity = vortlet::NoConvection;
  using Integrator = std::conditional_t<std::derived_from<Scheme, vortlet::PaperScheme>,
                                        vortlet::Euler, typename Scheme::Integrator>;
};

/// Relative L² errors of the velocity on [-1.5, 1.5]², with the particles as Gaussian blobs.
struct VelocityErrors {
  double total;     ///< The paper's e_u, against the exact solution.
  double smoothed;  ///< Against the exact solution with the same smoothing.
};

/// `age` is 4νt. Smoothing adds ε² to it, so the second error is the method's own.
inline VelocityErrors velocity_errors(const vortlet::Cloud<>& cloud, double age, double core_radius,
                                      int points_a_side = 200) {
  std::vector<double> x, y;
  for (int i = 0; i < points_a_side; ++i) {
    for (int j = 0; j < points_a_side; ++j) {
      x.push_back(3 * (i + 0.5) / points_a_side - 1.5);
      y.push_back(3 * (j + 0.5) / points_a_side - 1.5);
    }
  }
  std::vector<double> u(x.size()), v(x.size());
  vortlet::Fmm<vortlet::Gaussian<2>>({.core_radius = core_radius, .tolerance = 1e-8})
      .evaluate(cloud, x, y, u, v);

  const auto error_at_age = [&](double squared_radius) {
    double error = 0;
    double norm = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double r2 = x[i] * x[i] + y[i] * y[i];
      const double rate = (squared_radius > 0 ? -std::expm1(-r2 / squared_radius) : 1) / r2;
      error += std::pow(u[i] + rate * y[i], 2) + std::pow(v[i] - rate * x[i], 2);
      norm += rate * rate * r2;
    }
    return std::sqrt(error / norm);
  };
  return {error_at_age(age), error_at_age(age + core_radius * core_radius)};
}

inline void add_lamb_oseen_errors(Summary& summary, const vortlet::Cloud<>& cloud,
                                  const vortlet::Parameters& parameters, double time) {
  const double age = 4 * parameters.viscosity * time;
  const VelocityErrors errors = velocity_errors(cloud, age, 3 * parameters.spacing);
  const auto [circulation, momentum, angular_momentum] = vortlet::invariants(cloud);
  summary.add("e_u", errors.total);
  summary.add("operator_error", errors.smoothed);
  summary.add("circulation_error", std::abs(circulation / lamb_oseen_circulation - 1));
  summary.add("linear_momentum_error", std::hypot(momentum.x, momentum.y));
  summary.add(
      "angular_momentum_error",
      std::abs(age > 0 ? angular_momentum / (age * lamb_oseen_circulation) - 1 : angular_momentum));
  summary.add("least_circulation", std::ranges::min(cloud.gamma()));
}

template <vortlet::SimulationScheme Scheme>
Summary lamb_oseen_summary(const vortlet::Simulation<double, Scheme>& simulation,
                           const std::string& scheme) {
  Summary summary;
  summary.add("scheme", scheme);
  summary.add("spacing", simulation.parameters().spacing);
  summary.add("particles", simulation.size());
  summary.add("steps", simulation.steps());
  add_lamb_oseen_errors(summary, simulation.cloud(), simulation.parameters(), simulation.time());
  summary.add(simulation.statistics());
  return summary;
}

}  // namespace examples
