#pragma once

// What simulate says of a run that it can do, but whose result may not be what the user means.

#include <cmath>
#include <cstddef>
#include <iomanip>
#include <optional>
#include <span>
#include <sstream>
#include <string>
#include <utility>

#include "vortlet/core/parameters.hpp"
#include "vortlet/geometry/body.hpp"
#include "vortlet/walls/loads.hpp"

namespace examples {

inline std::optional<std::string> spacing_warning(std::optional<double> found, double assumed) {
  if (!found || (*found > 0.5 * assumed && *found < 1.4 * assumed)) return std::nullopt;
  std::ostringstream text;
  text << std::setprecision(3) << "the particles are about " << *found
       << " apart, but --spacing is " << assumed << ". "
       << (*found > assumed ? "They then act as separate vortices, not as a smooth field."
                            : "That is slow, and no more accurate than particles at --spacing.");
  if (*found > 0) text << " Give --spacing " << *found << ", or regrid them with --input-spacing.";
  return text.str();
}

inline std::optional<std::string> outline_warning(const vortlet::Body& body, std::size_t number) {
  const std::optional<vortlet::Point<>> place = body.outline().doubtful_place();
  if (!place) return std::nullopt;
  std::ostringstream text;
  text << std::setprecision(3) << "the points of body " << number
       << " were joined by a curve, which near (" << place->x << ", " << place->y
       << ") leaves their polygon by over 1% of the body's size. "
       << "Give more points there, or corners=all for straight sides.";
  return text.str();
}

/// Runs at the manual's spacings have a mean h²|ω|/ν of 3 to 10 on a wall, and at twice those up to
/// 30.
inline std::optional<std::string> boundary_layer_warning(std::span<const vortlet::WallValue> walls,
                                                         const vortlet::Parameters& parameters) {
  double sum = 0, count = 0;
  for (std::size_t k = 0; k < walls.size(); ++k) {
    sum += std::abs(walls[k].vorticity);
    ++count;
    if (k + 1 < walls.size() && walls[k + 1].body == walls[k].body) continue;
    const double coarseness = std::exchange(sum, 0) / std::exchange(count, 0) * parameters.spacing *
                              parameters.spacing / parameters.viscosity;
    if (coarseness <= 35) continue;
    std::ostringstream text;
    text << std::setprecision(3) << "the boundary layer of body " << walls[k].body
         << " is not resolved, so its forces may be far off: h^2 |vorticity|/viscosity is "
         << coarseness << " on its wall, and should be below about 10. Use a --spacing of about "
         << "0.3 L/sqrt(Re), for a body of length L.";
    return text.str();
  }
  return std::nullopt;
}

}  // namespace examples
