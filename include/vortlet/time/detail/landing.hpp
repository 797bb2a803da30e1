#pragma once

// Ends a run exactly on its end time.

#include <cmath>

namespace vortlet::detail {

/// The part of a step that adding up times may lose.
inline constexpr double time_rounding = 1e-9;

/// The next step towards an end that is `remaining` away. The last two share what is left, so
/// that neither is a sliver.
inline double landing_step(double step, double remaining) {
  // The same step whether or not a run stops here, so that stopping changes no bits.
  if (std::abs(remaining - step) <= time_rounding * step) return step;
  if (remaining <= step * (1 + 1e-6)) return remaining;
  return remaining < 2 * step * (1 - 1e-6) ? remaining / 2 : step;
}

inline double time_after(double time, double step, double end_time) {
  return (end_time - time) - step <= time_rounding * step ? end_time : time + step;
}

/// Landing may stretch a step by a rounding error.
inline bool within_bound(double step, double bound) { return step <= bound * (1 + 1e-5); }

}  // namespace vortlet::detail
