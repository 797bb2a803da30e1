#pragma once

// Scalars, points and indices.

#include <bit>
#include <concepts>
#include <cstdint>
#include <limits>
#include <type_traits>

#include "vortlet/core/detail/concepts.hpp"

namespace vortlet {

/// The scalar types that particles are stored in.
template <class T>
concept Real = std::same_as<T, float> || std::same_as<T, double>;

/// A position or a velocity.
template <Real T = double>
struct Point {
  T x{};
  T y{};
  friend bool operator==(const Point&, const Point&) = default;
};

/// A position or a vector in three dimensions.
template <Real T = double>
struct Point3 {
  T x{};
  T y{};
  T z{};
  friend bool operator==(const Point3&, const Point3&) = default;
};

namespace detail {

template <int Dimension, Real T = double>
using PointOf = std::conditional_t<Dimension == 3, Point3<T>, Point<T>>;

using Index = std::uint32_t;
inline constexpr Index no_index = std::numeric_limits<Index>::max();

/// Stands for "no bound". Infinity would not survive -ffast-math.
inline constexpr double unbounded = 1e300;

/// Reads the exponent bits, because -ffast-math folds std::isfinite to true.
inline bool is_finite(double value) {
  constexpr std::uint64_t exponent = 0x7ffULL << 52;
  return (std::bit_cast<std::uint64_t>(value) & exponent) != exponent;
}

/// Whether |value| ≤ bound. The bits of infinity and NaN are above those of any number.
inline bool is_within(double value, double bound) {
  return std::bit_cast<std::uint64_t>(value) << 1 <= std::bit_cast<std::uint64_t>(bound) << 1;
}

/// g++ 12 drops a vectorised round trip through float unless something observes it.
inline double as_float(double value) {
  const volatile auto rounded = static_cast<float>(value);
  return rounded;
}

template <Real T>
Point<T> narrow(Point<> p) {
  return {static_cast<T>(p.x), static_cast<T>(p.y)};
}

template <Real T, Real From>
Point3<T> narrow(Point3<From> p) {
  return {static_cast<T>(p.x), static_cast<T>(p.y), static_cast<T>(p.z)};
}

inline double squared_length(Point<> p) { return p.x * p.x + p.y * p.y; }
inline double squared_length(Point3<> p) { return p.x * p.x + p.y * p.y + p.z * p.z; }

}  // namespace detail
}  // namespace vortlet
