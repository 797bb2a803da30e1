#pragma once

// Arithmetic on points of the plane. It has a type of its own, so that Point gains no operators.

#include <cmath>

#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

struct Vector {
  double x = 0, y = 0;

  Vector() = default;
  Vector(double along_x, double along_y) : x(along_x), y(along_y) {}
  template <Real T>
  Vector(Point<T> p) : x(p.x), y(p.y) {}
  operator Point<>() const { return {x, y}; }

  friend bool operator==(Vector, Vector) = default;
  friend Vector operator+(Vector a, Vector b) { return {a.x + b.x, a.y + b.y}; }
  friend Vector operator-(Vector a, Vector b) { return {a.x - b.x, a.y - b.y}; }
  friend Vector operator*(double factor, Vector a) { return {factor * a.x, factor * a.y}; }
  Vector& operator+=(Vector other) { return *this = *this + other; }

  [[nodiscard]] double dot(Vector other) const { return x * other.x + y * other.y; }
  [[nodiscard]] double cross(Vector other) const { return x * other.y - y * other.x; }
  [[nodiscard]] double length() const { return std::sqrt(dot(*this)); }
  /// Zero stays zero.
  [[nodiscard]] Vector unit() const { return length() > 0 ? 1 / length() * *this : *this; }
  [[nodiscard]] Vector left() const { return {-y, x}; }
  [[nodiscard]] Vector right() const { return {y, -x}; }
  /// Anticlockwise, in (−π, π].
  [[nodiscard]] double angle_to(Vector other) const { return std::atan2(cross(other), dot(other)); }
  [[nodiscard]] Vector turned(double angle) const {
    return std::cos(angle) * *this + std::sin(angle) * left();
  }
};

}  // namespace vortlet::detail
