#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <span>
#include <utility>

#include "vortlet/core/eigen.hpp"
#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/simulation/statistics.hpp"
#include "vortlet/time/phase.hpp"
#include "vortlet/velocity/velocity_policy.hpp"

namespace vortlet::detail {

/// The right-hand side of the coupled system dx/dt = u, dΓ/dt = ν Fᵀ Γ.
template <Real T, StencilScheme Scheme, VelocityPolicy<T> Velocity>
class Flow {
 public:
  Laplacian<T, Scheme> laplacian;
  Velocity velocity;
  std::function<Point<T>(double, Point<T>)> external_velocity;
  Statistics statistics;

  Flow(const Parameters& parameters, Velocity induced, const typename Scheme::Team& team)
      : laplacian(parameters, team),
        velocity(std::move(induced)),
        team_(team),
        viscosity_(parameters.viscosity),
        share_(undiffused_share(parameters, Scheme::order)) {}

  /// Returns the longest stable Euler step.
  double evaluate(double time, Phase<T>& phase, Phase<T>& rates) {
    double bound = unbounded;
    if (viscous()) {
      const Stopwatch stopwatch(statistics.seconds.diffusion);
      bound =
          std::min(count(laplacian.update(phase.particles)).a_posteriori_bound / viscosity_, bound);
      rates.resize_like(phase);
      const std::span<T> gamma = rates.particles.gamma();
      laplacian.apply(phase.particles, gamma);
      parallel_for(gamma.size(),
                   [&](std::size_t i) { gamma[i] = static_cast<T>(viscosity_ * gamma[i]); });
    }
    convect(time, phase, rates);
    return bound;
  }

  /// Sizes the rates and fills in those of the positions.
  void convect(double time, const Phase<T>& phase, Phase<T>& rates) {
    const Stopwatch stopwatch(statistics.seconds.velocity);
    rates.resize_like(phase);
    ++statistics.velocity_evaluations;
    velocity_at(time, phase.particles, phase.particles, rates.particles);
    if (team_.max(static_cast<double>(phase.tracers.size())) > 0) {
      velocity_at(time, phase.particles, phase.tracers, rates.tracers);
    }
    team_.together([&] {
      require_valid(rates.particles, unbounded, "the rate of change of particle");
      require_valid(rates.tracers, unbounded, "the velocity of tracer");
    });
  }

  /// Writes the velocities at the positions of `points` to the positions of `result`.
  void velocity_at(double time, const Cloud<T>& sources, const Cloud<T>& points, Cloud<T>& result) {
    velocity.evaluate(sources, points.x(), points.y(), result.x(), result.y());
    team_.together([&] {
      for (std::size_t i = 0; external_velocity && i < points.size(); ++i) {
        const Point<T> extra = external_velocity(time, points.position(i));
        result.x()[i] += extra.x;
        result.y()[i] += extra.y;
      }
    });
  }

  [[nodiscard]] bool viscous() const { return viscosity_ > 0; }

  /// Builds stencils for the particles that matter in `amounts`, and writes I − weight·ν Fᵀ.
  void assemble_implicit(Cloud<T>& particles, const Eigen::VectorXd& amounts, double weight,
                         RowMatrix& matrix) {
    const Stopwatch stopwatch(statistics.seconds.diffusion);
    count(Internals::plan_with_share(laplacian, head_start * share_, particles, amounts));
    Access<Cloud<T>>::append(particles, laplacian.new_particles());
    assemble<Scheme::corrected>(Internals::stencil_operator(laplacian), 1, -weight * viscosity_,
                                matrix);
  }

  /// Whether those stencils leave little enough of `amounts` undiffused, as a share of `total`.
  [[nodiscard]] bool covers(const Eigen::VectorXd& amounts, double total) const {
    const auto& diffused = Internals::diffused(laplacian);
    double left_out = 0;
    for (std::size_t i = 0; i < size_of(amounts); ++i) {
      if (i >= diffused.size() || !diffused[i]) left_out += std::abs(entry(amounts, i));
    }
    // An implicit solution has no edge, so even without reduction something must be left out.
    return left_out <= std::max(share_, 1e-12) * total;
  }

  [[nodiscard]] auto& supports() {
    return Internals::stencil_operator(laplacian).builder().supports();
  }

  void count_solve(std::size_t iterations, double seconds) {
    ++statistics.linear_solves;
    statistics.solver_iterations += iterations;
    statistics.seconds.solver += seconds;
  }

 private:
  /// An implicit step diffuses down to this part of the share, so that one solve mostly does.
  static constexpr double head_start = 0.1;

  const LaplacianReport& count(const LaplacianReport& report) {
    statistics.stencils += report.stencils;
    statistics.inserted += report.inserted;
    return report;
  }

  typename Scheme::Team team_;
  double viscosity_;
  double share_;
};

}  // namespace vortlet::detail
