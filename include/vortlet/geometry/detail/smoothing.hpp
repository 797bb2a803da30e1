#pragma once

// Guesses the curve that the points of a closed polygon were taken from: which are corners, and its
// direction at the others.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/buffer.hpp"
#include "vortlet/geometry/detail/vectors.hpp"

namespace vortlet::detail {

/// A point of a curve, with its unit tangents. They differ at a corner.
struct Knot {
  Vector position, arriving, leaving;
};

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
        const bool straight = corners_[other_end] || std::abs(turns_[k]) > 170 * degree;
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

  /// A strong turn is a rounded nose if gentler turns of the same sense lead up to it on both
  /// sides.
  [[nodiscard]] bool is_sharp(std::size_t k) const {
    if (std::abs(turns_[k]) <= gentle) return false;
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
    if (in.length() > 6 * out.length()) return in.unit();
    if (out.length() > 6 * in.length()) return out.unit();
    return (out.length() * in.unit() + in.length() * out.unit()).unit();
  }

  Span<const Vector> points_;
  Buffer<double> turns_;
  Buffer<bool> corners_;
};

/// The cubic from one knot to the next, at t from 0 to 1. It is a circle's arc to sixth order.
inline Vector between(const Knot& from, const Knot& to, double t) {
  const Vector chord = to.position - from.position;
  const double handle =
      chord.length() / (3 * std::pow(std::cos(from.leaving.angle_to(to.arriving) / 4), 2));
  const double s = 1 - t;
  return from.position + 3 * s * t * handle * (s * from.leaving - t * to.arriving) +
         t * t * (3 * s + t) * chord;
}

}  // namespace vortlet::detail
