#pragma once

// The coefficients in the summary of a run, and their errors from a coarser one.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "stream_options.hpp"
#include "support/summary.hpp"

namespace examples {

/// The spacing of the coarser run, over that of the first.
inline constexpr double coarser_ratio = 1.5;

inline std::string name_of(vortlet::Regime regime) {
  constexpr std::array names{"unsettled", "steady", "periodic", "irregular"};
  return names.at(static_cast<std::size_t>(regime));
}

/// What a coarser run has found.
struct CoarserRun {
  std::vector<vortlet::Coefficients> found;  ///< It is empty if there was none.
  /// The spacing of the finer run, over the one that --reynolds would choose.
  double coarseness = 1;
};

/// Richardson's estimate for the order 1.5, which is about the least that flows with edges show.
/// Two runs may agree by chance, the more easily the coarser they are. So it adds 0.3% of the
/// `size` of the value, as that is the usual error of the drag on the validated flows.
inline double error_of(double fine, double coarse, double size, double coarseness) {
  return std::abs(fine - coarse) / (std::pow(coarser_ratio, 1.5) - 1) +
         0.003 * size * std::max(coarseness * coarseness, 1.0);
}

/// `coarse` may be null.
inline void add_coefficients(Summary& summary, const vortlet::Coefficients& found,
                             const vortlet::Coefficients* coarse, double coarseness) {
  using vortlet::Coefficients;
  const std::array parts{std::pair(std::string("drag"), &Coefficients::drag),
                         std::pair(std::string("lift"), &Coefficients::lift),
                         std::pair(std::string("moment"), &Coefficients::moment)};
  for (const auto& [name, part] : parts) summary.add(name + "_coefficient", (found.*part).mean);
  summary.add("strouhal", found.strouhal);
  for (const auto& [name, part] : parts) summary.add(name + "_amplitude", (found.*part).amplitude);
  summary.add("flow", name_of(found.regime));
  summary.add("periods", found.periods);
  if (!coarse) return;
  // A steady mean has up to three times its drift still to go. For an irregular one, half of the
  // drift is four standard errors.
  const double drifts = found.regime == vortlet::Regime::irregular ? 0.5 : 3;
  for (const auto& [name, part] : parts) {
    const vortlet::Coefficient& own = found.*part;
    summary.add(name + "_error", error_of(own.mean, (coarse->*part).mean,
                                          std::abs(own.mean) + own.amplitude, coarseness) +
                                     drifts * own.drift);
  }
  summary.add("strouhal_error",
              error_of(found.strouhal, coarse->strouhal, found.strouhal, coarseness));
  // An amplitude has about four times the relative error of a mean.
  for (const auto& [name, part] : parts) {
    const double own = (found.*part).amplitude;
    summary.add(name + "_amplitude_error",
                error_of(own, (coarse->*part).amplitude, 4 * own, coarseness));
  }
}

/// `found` has each body and then their sum.
inline void add_coefficients(Summary& summary, const StreamOptions& options,
                             const std::vector<vortlet::Coefficients>& found,
                             const CoarserRun& coarser) {
  const auto add = [&](Summary& to, std::size_t k) {
    add_coefficients(to, found[k], coarser.found.empty() ? nullptr : &coarser.found[k],
                     coarser.coarseness);
  };
  add(summary, options.bodies.size());
  for (std::size_t body = 0; options.bodies.size() > 1 && body < options.bodies.size(); ++body) {
    Summary own;
    add(own, body);
    summary.add("body_" + std::to_string(body), own);
  }
  summary.add("reference_length", options.length);
  summary.add("reference_speed", options.speed());
  Summary centre;
  centre.add("x", options.bodies[longest(options.bodies)].centre.x);
  centre.add("y", options.bodies[longest(options.bodies)].centre.y);
  summary.add("moment_centre", centre);
}

}  // namespace examples
