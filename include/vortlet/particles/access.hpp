#pragma once

// How the library reads any storage of particles, and fields on them.

#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>

#include "vortlet/core/scalar.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet {

/// Specialise this to let the library work on your own storage. The specialisation for Cloud
/// below shows every member; `append` is optional.
template <class Storage>
struct Access;

template <Real T>
struct Access<Cloud<T>> {
  static std::size_t size(const Cloud<T>& cloud) { return cloud.size(); }
  static Point<T> position(const Cloud<T>& cloud, std::size_t i) { return cloud.position(i); }
  static T gamma(const Cloud<T>& cloud, std::size_t i) { return cloud.gamma()[i]; }
  /// Adds particles without circulation at the end.
  static void append(Cloud<T>& cloud, std::span<const Point<T>> positions) {
    for (const Point<T>& position : positions) cloud.add(position, 0);
  }
};

namespace detail {

template <class Storage>
using AccessTo = Access<std::remove_cvref_t<Storage>>;

template <class Storage>
using ScalarIn = decltype(AccessTo<Storage>::position(std::declval<const Storage&>(), 0).x);

}  // namespace detail

/// Storage whose Access has size, position and gamma.
template <class Storage>
concept Particles = requires(const Storage& storage, std::size_t i) {
  { detail::AccessTo<Storage>::size(storage) } -> std::convertible_to<std::size_t>;
  {
    detail::AccessTo<Storage>::position(storage, i)
    } -> std::same_as<Point<detail::ScalarIn<Storage>>>;
  { detail::AccessTo<Storage>::gamma(storage, i) } -> std::convertible_to<double>;
};

/// Storage whose Access also has append.
template <class Storage>
concept GrowableParticles = Particles<Storage> &&
    requires(Storage& storage, std::span<const Point<detail::ScalarIn<Storage>>> positions) {
  detail::AccessTo<Storage>::append(storage, positions);
};

/// One number for each particle: a std::vector, a std::span or an Eigen vector, for example.
template <class Values>
concept Field = requires(const Values& values) {
  { values.size() } -> std::integral;
  { values[values.size()] } -> std::convertible_to<double>;
};

namespace detail {

template <Particles Storage>
std::size_t size_of(const Storage& particles) {
  return AccessTo<Storage>::size(particles);
}

template <Particles Storage>
auto positions_of(const Storage& particles) {
  return [&particles](std::size_t i) {
    const auto p = AccessTo<Storage>::position(particles, i);
    return Point<>{p.x, p.y};
  };
}

template <Field Values>
requires(!Particles<Values>) std::size_t size_of(const Values& values) {
  return static_cast<std::size_t>(values.size());
}

/// Indexes a field whether its index type is signed or not.
template <Field Values>
decltype(auto) entry(Values& values, std::size_t i) {
  return values[static_cast<decltype(values.size())>(i)];
}

/// A field, or particles standing for their circulations.
template <class Values>
concept Amounts = Field<Values> || Particles<Values>;

template <Amounts Values>
auto amounts_of(const Values& values) {
  return [&values](std::size_t i) -> double {
    if constexpr (Particles<Values>) {
      return AccessTo<Values>::gamma(values, i);
    } else {
      return entry(values, i);
    }
  };
}

template <Real T>
Point<T> narrow(Point<> p) {
  return {static_cast<T>(p.x), static_cast<T>(p.y)};
}

}  // namespace detail
}  // namespace vortlet
