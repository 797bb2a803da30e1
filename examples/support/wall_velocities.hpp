#pragma once

// Ready wall velocities: a lid, a jet, and the inlet of a channel.

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <vector>

#include "vortlet/vortlet.hpp"

namespace examples {

using WallVelocity = std::function<vortlet::Point<>(double, vortlet::Point<>)>;

/// amplitude · sin(2π frequency t + phase)
struct Wave {
  double amplitude = 0, frequency = 0, phase_in_degrees = 0;

  [[nodiscard]] double at(double time) const { return amplitude * std::sin(angle_at(time)); }
  [[nodiscard]] double rate_at(double time) const {
    return amplitude * 2 * std::numbers::pi * frequency * std::cos(angle_at(time));
  }

 private:
  [[nodiscard]] double angle_at(double time) const {
    return 2 * std::numbers::pi * frequency * time + phase_in_degrees * vortlet::degrees;
  }
};

/// Steady if the frequency is zero.
inline double speed_at(const Wave& wave, double time) {
  return wave.frequency == 0 ? wave.amplitude : wave.at(time);
}

/// Its mean from −1/2 to 1/2 is 1.
inline double parabola(double s) { return std::max(1.5 - 6 * s * s, 0.0); }

/// The side of a rectangle that is on the left of the unit vector `along` slides that way.
inline WallVelocity lid_on(const vortlet::Outline& rectangle, vortlet::detail::Vector along,
                           double speed) {
  double bottom = vortlet::detail::unbounded, top = -bottom;
  for (const vortlet::Outline::Node& node : rectangle.nodes()) {
    bottom = std::min(bottom, along.cross(node.position));
    top = std::max(top, along.cross(node.position));
  }
  return [=](double /*time*/, vortlet::Point<> p) -> vortlet::Point<> {
    return (along.cross(p) > top - 1e-9 * (top - bottom) ? speed : 0) * along;
  };
}

/// A slot in a wall, with a parabolic profile.
class Jet {
  using Vector = vortlet::detail::Vector;
  using Facet = vortlet::detail::Facet;

 public:
  /// The slot is about the point of the wall that is nearest to `place`. The fluid leaves it at an
  /// `angle` to the normal.
  Jet(const vortlet::Body& body, Vector place, double width, double angle, Wave speed)
      : width_(width), angle_(angle), speed_(speed) {
    const double perimeter = vortlet::detail::perimeter_of(body.outline());
    vortlet::detail::require("the width of a jet", width,
                             width > 1e-5 * perimeter && width <= perimeter / 2,
                             "from 1e-5 to 0.5 times the perimeter");
    const auto wall = vortlet::detail::facets_of(body, 0, width / 4, width / 4,
                                                 vortlet::detail::Refinement(width));
    nearby_.assign(wall.begin(), wall.end());
    perimeter_ = vortlet::detail::perimeter_of(wall);
    arc_ = nearest_to(place).arc;
    centre_ = vortlet::detail::point_at(wall, arc_);
    std::erase_if(nearby_, [&](const Facet& facet) {
      return squared_distance(facet, centre_) > width * width;
    });
  }

  vortlet::Point<> operator()(double time, vortlet::Point<> p) const {
    if ((p - centre_).length() > width_ / 2) return {};
    // The arc length tells the two sides of a thin body apart.
    const auto [arc, normal] = nearest_to(p);
    return speed_at(speed_, time) * parabola(std::remainder(arc - arc_, perimeter_) / width_) *
           normal.turned(angle_);
  }

 private:
  struct OnWall {
    double arc;
    Vector normal;
  };

  [[nodiscard]] OnWall nearest_to(Vector p) const {
    const Facet& facet =
        *std::min_element(nearby_.begin(), nearby_.end(), [&](const Facet& a, const Facet& b) {
          return squared_distance(a, p) < squared_distance(b, p);
        });
    const double along = std::clamp((p - facet.from).dot(facet.normal.left()), 0.0, facet.length);
    return {
        facet.arc + along,
        (facet.from_normal + along / facet.length * (facet.to_normal - facet.from_normal)).unit()};
  }

  double width_, angle_, perimeter_, arc_;
  Wave speed_;
  Vector centre_;
  std::vector<Facet> nearby_;
};

/// From the origin to `size`, with an inlet of this mean speed on its left, and an outlet.
inline vortlet::Body channel(vortlet::Point<> size, Wave speed, bool parabolic) {
  const double rounding = 1e-12 * size.x;
  return vortlet::Body::container(
             vortlet::rectangle(size.x, size.y).moved({size.x / 2, size.y / 2}))
      .with_wall_velocity([=](double time, vortlet::Point<> p) {
        const double profile = parabolic ? parabola(p.y / size.y - 0.5) : 1;
        return vortlet::Point<>{p.x < rounding ? profile * speed_at(speed, time) : 0, 0};
      })
      .with_outlet([=](vortlet::Point<> p) { return p.x > size.x - rounding; });
}

}  // namespace examples
