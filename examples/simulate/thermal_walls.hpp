#pragma once

// The temperatures that the command line can give to the sides of a rectangle.

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <optional>

#include "numbers.hpp"

namespace examples {

inline constexpr std::array side_names{"left", "right", "bottom", "top"};

/// In the order of side_names.
using SideTemperatures = std::array<std::optional<double>, 4>;

/// `along` is the unit vector from the left side to the right one.
inline std::function<std::optional<double>(double, vortlet::Point<>)> temperature_on_sides(
    const vortlet::Outline& rectangle, vortlet::detail::Vector along,
    const SideTemperatures& temperatures) {
  using Vector = vortlet::detail::Vector;
  const std::array<Vector, 4> outwards{-1 * along, along, along.right(), along.left()};
  std::array<double, 4> reaches{};
  for (std::size_t side = 0; side < 4; ++side) {
    reaches[side] = -vortlet::detail::unbounded;
    for (const vortlet::Outline::Node& node : rectangle.nodes())
      reaches[side] = std::max(reaches[side], outwards[side].dot(node.position));
  }
  return [=](double /*time*/, vortlet::Point<> p) {
    std::size_t nearest = 0;
    const auto distance = [&](std::size_t side) { return reaches[side] - outwards[side].dot(p); };
    for (std::size_t side = 1; side < 4; ++side) {
      if (distance(side) < distance(nearest)) nearest = side;
    }
    return temperatures[nearest];
  };
}

}  // namespace examples
