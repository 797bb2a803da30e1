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

/// Richardson's estimate for the order 1.5, which is about the least that flows with edges show.
/// Two runs may agree by chance, so it adds a small part of the `size` of the value.
inline double error_of(double fine, double coarse, double size) {
  return std::abs(fine - coarse) / (std::pow(coarser_ratio, 1.5) - 1) + 0.003 * size;
}

/// `coarse` may be null.
inline void add_coefficients(Summary& summary, const vortlet::Coefficients& found,
                             const vortlet::Coefficients* coarse) {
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
    summary.add(name + "_error",
                error_of(own.mean, (coarse->*part).mean, std::abs(own.mean) + own.amplitude) +
                    drifts * own.drift);
  }
  summary.add("strouhal_error", error_of(found.strouhal, coarse->strouhal, found.strouhal));
  // An amplitude counts as settled while it still varies by 1%. It also falls unevenly with the
  // spacing, by about as much.
  for (const auto& [name, part] : parts) {
    const double own = (found.*part).amplitude;
    summary.add(name + "_amplitude_error",
                error_of(own, (coarse->*part).amplitude, 0) + 0.02 * own);
  }
}

/// Both lists have each body and then their sum. The second may be empty.
inline void add_coefficients(Summary& summary, const StreamOptions& options,
                             const std::vector<vortlet::Coefficients>& found,
                             const std::vector<vortlet::Coefficients>& coarse) {
  add_coefficients(summary, found.back(), coarse.empty() ? nullptr : &coarse.back());
  for (std::size_t body = 0; options.bodies.size() > 1 && body < options.bodies.size(); ++body) {
    Summary own;
    add_coefficients(own, found[body], coarse.empty() ? nullptr : &coarse[body]);
    summary.add("body_" + std::to_string(body), own);
  }
  summary.add("reference_length", options.length);
  summary.add("reference_speed", options.speed());
  Summary centre;
  centre.add("x", longest(options.bodies).centre.x);
  centre.add("y", longest(options.bodies).centre.y);
  summary.add("moment_centre", centre);
}

}  // namespace examples
