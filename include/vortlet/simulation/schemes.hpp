#pragma once

// The ready schemes: sets of policies for a Simulation.

#include <algorithm>
#include <cmath>
#include <concepts>

#include "vortlet/core/parameters.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/simulation/upkeep.hpp"
#include "vortlet/time/imex.hpp"
#include "vortlet/time/step_control.hpp"
#include "vortlet/time/tableaux.hpp"
#include "vortlet/velocity/fmm.hpp"

namespace vortlet {

/// The fastest scheme that keeps non-negative stencils, the l¹ bound and the sign of the
/// vorticity. Every scheme derives from it and restates the policies to change.
struct PositiveScheme : DefaultStencils {
  using Velocity = Fmm<Gaussian<6>>;
  using Integrator = SspRk4;
  using Upkeep = ByRemoval;
  static constexpr double inner_radius = 0.6;
  static constexpr bool removal = true;  ///< If false, ByRemoval does nothing.
  static constexpr bool heated = false;  ///< Whether the particles carry heat: see Heated.

  /// What the velocity policy is constructed from, if it takes them.
  static VelocityParameters velocity(const Parameters& parameters) {
    const double resolution = parameters.spacing / parameters.length_scale;
    return {.core_radius = 2 * parameters.spacing,
            .tolerance = std::clamp(std::pow(resolution, 3), 1e-6, 1e-4),
            .period = parameters.period};
  }

  /// The step, unless the parameters fix it.
  static double step(const StepLimits& limits) {
    return std::min(0.9 * limits.stability * limits.a_posteriori,
                    detail::convective_step(limits, 2, 0.6));
  }
};

using DefaultScheme = PositiveScheme;

/// The settings of Kirchhart and Obi's experiments.
struct PaperScheme : DefaultScheme {
  using Velocity = Fmm<Gaussian<2>>;
  using Integrator = Rk4;
  static constexpr double inner_radius = 0.5;
  static constexpr bool fill_every_segment = true;
  static constexpr bool least_error = false;
  static constexpr bool keep_supports = false;
  static constexpr bool removal = false;

  static VelocityParameters velocity(const Parameters& parameters) {
    return {.core_radius = 3 * parameters.spacing,
            .opening_angle = 0.8,
            .terms = 16,
            .period = parameters.period};
  }

  static double step(const StepLimits& limits) { return std::min(limits.a_priori, limits.cfl) / 8; }
};

/// Small errors with no regridding. It gives up the sign of the vorticity and the l¹ bound.
struct AccurateScheme : DefaultScheme {
  using Integrator = Rk4;
  static constexpr int order = 2;
  static constexpr double inner_radius = 0.7;
  static constexpr double outer_radius = 2.1;
  static constexpr bool corrected = true;
};

template <class I>
concept IntegratorPolicy =
    std::derived_from<I, RungeKutta> || std::derived_from<I, Imex<typename I::SolverType>>;

template <class S>
concept SimulationScheme = StencilScheme<S> && std::derived_from<S, DefaultScheme>;

}  // namespace vortlet
