#pragma once

// The settings that --reynolds chooses, and the cost that it expects.

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <optional>
#include <span>
#include <sstream>
#include <string>

#include "body_scales.hpp"

namespace examples {

/// A run with no end time goes on until the stream has passed at most so many lengths.
inline constexpr double longest_travel = 500;

/// It keeps the coefficients of the validated flows within 1% to 2%.
inline constexpr double usual_coarsening = 0.05;

/// The boundary layer is about √(νL/U) thick. The factors are fitted to the validated flows: 0.45
/// for a cylinder or a square, and 0.56 for an airfoil. A thermal layer is thinner by √Pr.
inline double spacing_for(std::span<const BodyScales> bodies, double speed,
                          const vortlet::Parameters& parameters) {
  const double diffusivity = parameters.diffusivity.value_or(0);
  const double slowest =
      diffusivity > 0 ? std::min(diffusivity, parameters.viscosity) : parameters.viscosity;
  double spacing = vortlet::detail::unbounded;
  for (const BodyScales& body : bodies) {
    const double factor = 0.58 - 0.13 * std::min(body.width / body.length, 1.0);
    // Three digits keep it the same for a body that is turned.
    const double share =
        std::round(1000 * factor) / 1000 * std::sqrt(slowest / (speed * body.length));
    spacing = std::min(spacing, body.length * std::min(0.06, share));
  }
  // The library needs two spacings across a gap, so 3.5 also serve the run of --estimate-error. A
  // gap below the spacing so far would make the run forty times as long, and is left to be refused.
  constexpr double in_gap = 3.5;
  double gap = in_gap * spacing;
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) gap = bodies[i].gap_to(bodies[j], gap);
  }
  return gap > spacing && gap < 0.999 * in_gap * spacing ? gap / in_gap : spacing;
}

/// Below this, the viscous bound makes explicit steps dearer than implicit ones.
inline constexpr double implicit_below_reynolds = 6;

/// There is no warning up to Re 5000, where a run takes only minutes.
inline std::optional<std::string> cost_warning(double reynolds, std::span<const BodyScales> bodies,
                                               double spacing, double length) {
  if (reynolds <= 5000) return std::nullopt;
  // Fitted to an airfoil at Re 10,000 on one core of an AMD EPYC.
  constexpr double rows_along_wall = 15, wake_particles = 5000, spacings_a_step = 0.75,
                   seconds_a_particle_and_step = 7e-6, travel = 100;
  double particles = wake_particles;
  for (const BodyScales& body : bodies) particles += rows_along_wall * body.perimeter / spacing;
  const double steps = travel * length / (spacings_a_step * spacing);
  const double hours = particles * steps * seconds_a_particle_and_step / 3600;
  std::ostringstream text;
  text << "Re " << reynolds
       << " is far beyond the laminar flows that vortlet is validated for. A real flow is then "
          "turbulent and has three dimensions, so its forces may differ widely. The expected cost "
          "is about "
       << std::setprecision(2) << particles << " particles and " << steps << " steps, or ";
  if (hours < 1) {
    text << 60 * hours << " minutes";
  } else if (hours < 72) {
    text << hours << " hours";
  } else {
    text << std::fixed << std::setprecision(0) << hours / 24 << " days";
  }
  text << " on one core, for each 100 lengths that the stream travels.";
  return text.str();
}

}  // namespace examples
