#pragma once

// Guesses the curve that the points of a closed polygon were taken from: which are corners, and its
// direction at the others. The rules are heuristics. Their thresholds keep the noses of coarse
// airfoil files round and their trailing edges sharp, as tests/geometry/outline_test.cpp checks.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/geometry/detail/vectors.hpp"

namespace vortlet::detail {

/// A point of a curve, with its unit tangents. They differ at a corner.
struct Knot {
  Vector position, arriving, leaving;
};

/// The cubic Bézier curve from one knot to the next, at t from 0 to 1. Its handles are (4/3) R
/// tan(θ/4) long, as for an arc of radius R that turns by θ. It is a circle's arc to sixth order.
inline Vector between(const Knot& from, const Knot& to, double t) {
  const Vector chord = to.position - from.position;
  const double handle =
      chord.length() / (3 * std::pow(std::cos(from.leaving.angle_to(to.arriving) / 4), 2));
  const double s = 1 - t;
  return from.position + 3 * s * t * handle * (s * from.leaving - t * to.arriving) +
         t * t * (3 * s + t) * chord;
}

/// How far that cubic is from its chord, at most.
inline double bulge(const Knot& from, const Knot& to) {
  const Vector chord = (to.position - from.position).unit();
  double farthest = 0;
  for (const double t : {0.25, 0.5, 0.75})
    farthest = std::max(farthest, std::abs(chord.cross(between(from, to, t) - from.position)));
  return farthest;
}

/// A curve that leaves the polygon of its points by more than this is a doubtful guess: 1% of the
/// longer side of the box around them.
inline double doubtful_bulge(Span<const Vector> points) {
  Box box;
  for (const Vector p : points) box = box.joined({p, p});
  return 0.01 * std::max(box.sides().x, box.sides().y);
}

class Smoothing {
 public:
  explicit Smoothing(Span<const Vector> points) : points_(points) {
    for (std::size_t k = 0; k < size(); ++k) turns_.push_back(side(before(k)).angle_to(side(k)));
    Buffer<bool> sharp(size());
    for (std::size_t k = 0; k < size(); ++k) sharp[k] = is_sharp(k);
    for (std::size_t k = 0; k < size(); ++k) {
      // A slight turn is a corner if it stands alone.
      const auto rounding = [&](std::size_t other) {
        return sharp[other] ? 0 : std::abs(turns_[other]);
      };
      const double beside = std::max(rounding(before(k)), rounding(after(k)));
      corners_.push_back(sharp[k] || std::abs(turns_[k]) > std::max(3 * degree, 6 * beside));
    }
    straight_.resize(size());
    keep_straight_sides();
  }

  [[nodiscard]] Buffer<Knot> knots() const {
    Buffer<Knot> knots;
    for (std::size_t k = 0; k < size(); ++k) {
      if (!corners_[k]) {
        knots.push_back({points_[k], tangent(k), tangent(k)});
        continue;
      }
      // A side bends as much at a corner as at its other end, but at a cusp that could cross them.
      const auto at_corner = [&](std::size_t own_side, std::size_t other_end) {
        const Vector chord = side(own_side).unit();
        const bool straight =
            straight_[own_side] || corners_[other_end] || std::abs(turns_[k]) > 170 * degree;
        return straight ? chord : chord.turned(tangent(other_end).angle_to(chord));
      };
      knots.push_back({points_[k], at_corner(before(k), before(k)), at_corner(k, after(k))});
    }
    return knots;
  }

 private:
  static constexpr double degree = std::numbers::pi / 180;
  static constexpr double gentle = 38 * degree;

  [[nodiscard]] std::size_t size() const { return points_.size(); }
  [[nodiscard]] std::size_t before(std::size_t k) const { return (k + size() - 1) % size(); }
  [[nodiscard]] std::size_t after(std::size_t k) const { return (k + 1) % size(); }
  [[nodiscard]] Vector side(std::size_t k) const { return points_[after(k)] - points_[k]; }

  /// A side that turns strongly at both ends, with nothing leading up to that, as on a blunt
  /// airfoil.
  [[nodiscard]] bool is_blunt_edge(std::size_t k) const {
    const double least = std::min(std::abs(turns_[k]), std::abs(turns_[after(k)]));
    return least > 50 * degree &&
           std::max(std::abs(turns_[before(k)]), std::abs(turns_[after(after(k))])) < least / 3;
  }

  /// Where the curve would bulge, the points are too sparse to be samples of it. A side is then
  /// straight if it is much longer than its neighbours, or one of only a few between two corners.
  void keep_straight_sides() {
    constexpr std::size_t few_sides = 5;
    const Buffer<Knot> guess = knots();
    const double doubtful = doubtful_bulge(points_);
    const Buffer<bool> given_corners = corners_;
    for (std::size_t k = 0; k < size(); ++k) {
      if (bulge(guess[k], guess[after(k)]) <= doubtful) continue;
      std::size_t first = k, last = after(k), sides = 1;
      for (; !given_corners[first] && sides <= few_sides; ++sides) first = before(first);
      for (; !given_corners[last] && sides <= few_sides; ++sides) last = after(last);
      for (std::size_t n = 0; sides <= few_sides && n < sides; ++n)
        corners_[(first + n) % size()] = true;
      straight_[k] = (given_corners[k] || side(k).length() > 2 * side(before(k)).length()) &&
                     (given_corners[after(k)] || side(k).length() > 2 * side(after(k)).length());
    }
  }

  /// A strong turn is a rounded nose if gentler turns of the same sense lead up to it on both
  /// sides.
  [[nodiscard]] bool is_sharp(std::size_t k) const {
    if (std::abs(turns_[k]) <= gentle) return false;
    if (is_blunt_edge(k) || is_blunt_edge(before(k))) return true;
    const auto leads_up = [&](std::size_t next, std::size_t beyond) {
      const double share = turns_[next] / turns_[k];
      return share > 0.08 && share < 1.3 && std::abs(turns_[beyond]) <= gentle &&
             std::abs(turns_[beyond]) <
                 0.9 * std::max(std::abs(turns_[next]), std::abs(turns_[k]) / 1.3) &&
             std::abs(turns_[beyond]) > 0.02 * std::abs(turns_[k]);
    };
    return std::abs(turns_[k]) > 125 * degree || !leads_up(before(k), before(before(k))) ||
           !leads_up(after(k), after(after(k)));
  }

  /// That of the circle through the point and its neighbours. A side far longer than the next is
  /// taken to be straight.
  [[nodiscard]] Vector tangent(std::size_t k) const {
    const Vector in = side(before(k)), out = side(k);
    if (straight_[before(k)] || in.length() > 6 * out.length()) return in.unit();
    if (straight_[k] || out.length() > 6 * in.length()) return out.unit();
    return (out.length() * in.unit() + in.length() * out.unit()).unit();
  }

  Span<const Vector> points_;
  Buffer<double> turns_;
  Buffer<bool> corners_, straight_;  // By point, and by side.
};

}  // namespace vortlet::detail
