#pragma once

// A spacing that varies in space.

#include <functional>

#include "vortlet/core/scalar.hpp"

namespace vortlet {

/// The spacing h(x) at a point. It is at least Parameters::spacing, and is called from several
/// threads at once.
using SpacingFunction = std::function<double(Point<>)>;

/// The most by which the spacing may change per unit of distance.
inline constexpr double steepest_spacing = 0.2;

}  // namespace vortlet
