#pragma once

// The Lamb-Oseen vortex of the paper, and the errors against its closed form.

#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "vortlet/simulation.hpp"

namespace examples {

inline constexpr double lamb_oseen_circulation = 2 * std::numbers::pi;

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

}  // namespace examples
