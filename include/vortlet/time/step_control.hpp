#pragma once

// The time scales from which a scheme chooses its step, and the rules that the schemes share.

#include <algorithm>
#include <cmath>

#include "vortlet/core/scalar.hpp"

namespace vortlet {

/// The time scales at the start of a step, from which a scheme chooses it. One that does not
/// apply, such as a viscous bound without viscosity, is huge.
struct StepLimits {
  double a_priori = 0;  ///< (rh)²/(4ν), or with the diffusivity of the heat if that is greater.
  double a_posteriori = 0;  ///< The longest Euler step that the present stencils allow.
  double cfl = 0;           ///< h/max|u|
  double relative_cfl = 0;  ///< The same in the frame that moves with the cloud.
  double turnover = 0;      ///< 1/max|∇u|, from differences between nearby particles.
  double stability = 1;     ///< How many Euler bounds the integrator may take in a step.
  int order = 1;            ///< The integrator's.
};

namespace detail {

/// A step in which particles pass at most `spacings` others and turn by at most `angle`, for an
/// integrator of fourth order. One of lower order passes fewer, and turns by the angle that gives
/// it the same error: z^p/(p + 1)! per radian at order p. That stops at an eighth of the CFL step,
/// which is the paper's step. The cap of 16 spacings is for a cloud that moves as a whole.
inline double convective_step(const StepLimits& limits, double spacings, double angle) {
  const double step =
      std::min({spacings * limits.relative_cfl, angle * limits.turnover, 16 * limits.cfl});
  if (limits.order >= 4) return step;
  double error = std::pow(angle, 4) / 120;
  for (int factor = 2; factor <= limits.order + 1; ++factor) error *= factor;
  const double matching = limits.turnover * std::pow(error, 1.0 / limits.order);
  return std::min(0.4 * step, std::max(matching, limits.cfl / 8));
}

}  // namespace detail
}  // namespace vortlet
