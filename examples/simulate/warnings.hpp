#pragma once

// What simulate says of a run that it can do, but whose result may not be what the user means.

#include <iomanip>
#include <optional>
#include <sstream>
#include <string>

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

}  // namespace examples
