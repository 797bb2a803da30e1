#pragma once

// Ends a run exactly on its end time.

#include <algorithm>
#include <cmath>

namespace vortlet::detail {

/// The part of a step that adding up times may lose.
inline constexpr double time_rounding = 1e-9;

/// The next step towards an end that is `remaining` away. The last two share what is left, so
/// that neither is very short.
inline double step_towards_end(double step, double remaining) {
  // The same step whether or not a run stops here, so that stopping changes no bits.
  if (std::abs(remaining - step) <= time_rounding * step) return step;
  if (remaining <= step * (1 + 1e-6)) return remaining;
  return remaining < 2 * step * (1 - 1e-6) ? remaining / 2 : step;
}

/// The step that divides what remains into equal parts. Together they may be longer by a twentieth
/// of a step, so that their number stands if `step` shrinks a little.
inline double equal_step(double step, double remaining, double longest) {
  const double count = std::max(
      {std::ceil(remaining / step - 0.05), std::ceil(remaining / longest - time_rounding), 1.0});
  return remaining / count;
}

inline double time_after(double time, double step, double end_time) {
  return (end_time - time) - step <= time_rounding * step ? end_time : time + step;
}

/// Fitting a step to the end may stretch it by a rounding error.
inline bool within_bound(double step, double bound) { return step <= bound * (1 + 1e-5); }

}  // namespace vortlet::detail
