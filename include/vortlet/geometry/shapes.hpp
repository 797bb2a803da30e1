#pragma once

// Ready outlines.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string_view>
#include <vector>

#include "vortlet/geometry/outline.hpp"

namespace vortlet {

/// About the origin, with the semi-axis a along x.
inline Outline ellipse(double a, double b) {
  detail::require_positive("the semi-axis a", a);
  detail::require_positive("the semi-axis b", b);
  constexpr int count = 512;
  std::vector<Outline::Node> nodes;
  for (int k = 0; k < count; ++k) {
    const detail::Vector round = detail::Vector(1, 0).turned(2 * std::numbers::pi * k / count);
    const detail::Vector tangent = detail::Vector(-a * round.y, b * round.x).unit();
    nodes.push_back({{a * round.x, b * round.y}, tangent, tangent});
  }
  return Outline(std::move(nodes));
}

inline Outline circle(double radius) {
  detail::require_positive("the radius", radius);
  return ellipse(radius, radius);
}

/// About the origin.
inline Outline rectangle(double width, double height) {
  detail::require_positive("the width", width);
  detail::require_positive("the height", height);
  const double x = width / 2, y = height / 2;
  return Outline(std::vector<Outline::Node>{{{x, y}, {0, 1}, {-1, 0}},
                                            {{-x, y}, {-1, 0}, {0, -1}},
                                            {{-x, -y}, {0, -1}, {1, 0}},
                                            {{x, -y}, {1, 0}, {0, 1}}});
}

/// A NACA four-digit section such as "2412", from its nose at the origin to a sharp trailing edge
/// at (1, 0).
inline Outline naca(std::string_view digits) {
  const auto digit = [&](std::size_t k) { return digits[k] - '0'; };
  if (digits.size() != 4 || digits.find_first_not_of("0123456789") != std::string_view::npos ||
      digit(2) + digit(3) == 0 || (digit(0) > 0 && digit(1) == 0)) {
    throw ParameterError(detail::message(
        "the NACA section is '", digits, "', but it must be four digits, such as 0012 or 2412: ",
        "camber, its place if there is any, and a thickness above 0"));
  }
  const double camber = digit(0) / 100.0, crest = digit(1) / 10.0,
               thickness = (10 * digit(2) + digit(3)) / 100.0;
  // Smooth in s, which runs from 1 at the edge over the top to 0 at the nose, and back to −1.
  const auto at = [&](double s) {
    const double x = s * s;
    const double half =
        5 * thickness *
        (0.2969 * std::abs(s) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))));
    const double span = x < crest ? crest : 1 - crest;
    const detail::Vector along(1, -2 * camber * (x - crest) / (span * span));
    return detail::Vector(x, camber * (1 - std::pow((x - crest) / span, 2))) +
           std::copysign(half, s) * along.unit().left();
  };
  const auto tangent = [&](double s) {
    return (at(std::max(s - 1e-7, -1.0)) - at(std::min(s + 1e-7, 1.0))).unit();
  };
  constexpr int half_count = 200;
  std::vector<Outline::Node> nodes{{{1, 0}, tangent(-1), tangent(1)}};
  for (int k = half_count - 1; k > -half_count; --k) {
    const double s = static_cast<double>(k) / half_count;
    nodes.push_back({at(s), tangent(s), tangent(s)});
  }
  return Outline(std::move(nodes));
}

}  // namespace vortlet
