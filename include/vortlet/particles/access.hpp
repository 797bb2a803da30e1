#pragma once

// How the library reads any storage of particles, and fields on them.

#include <concepts>
#include <cstddef>
#include <span>
#include <type_traits>

#include "vortlet/core/domain.hpp"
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

/// Particles in three dimensions. Their position is a Point3, and their gamma a number or a Point3.
template <class Storage>
concept Particles3 = requires(const Storage& storage, std::size_t i) {
  { detail::AccessTo<Storage>::size(storage) } -> std::convertible_to<std::size_t>;
  {
    detail::AccessTo<Storage>::position(storage, i)
    } -> std::same_as<Point3<detail::ScalarIn<Storage>>>;
  detail::AccessTo<Storage>::gamma(storage, i);
};

namespace detail {

template <class Storage>
concept AnyParticles = Particles<Storage> || Particles3<Storage>;

template <class Storage, class Domain>
concept ParticlesIn = (dimension_of<Domain> == 2 && Particles<Storage>) ||
                      (dimension_of<Domain> == 3 && Particles3<Storage>);

template <AnyParticles Storage>
using PositionIn = PointOf<Particles3<Storage> ? 3 : 2, ScalarIn<Storage>>;

}  // namespace detail

template <Real T, class Strength>
requires std::same_as<Strength, T> || std::same_as<Strength, Point3<T>>
class Cloud3;

/// Storage whose Access also has append.
template <class Storage>
concept GrowableParticles = detail::AnyParticles<Storage> &&
    requires(Storage& storage, std::span<const detail::PositionIn<Storage>> positions) {
  detail::AccessTo<Storage>::append(storage, positions);
};

/// One number for each particle: a std::vector, a std::span or an Eigen vector, for example.
template <class Values>
concept Field = requires(const Values& values) {
  { values.size() } -> std::integral;
  { values[values.size()] } -> std::convertible_to<double>;
};

namespace detail {

/// What the operators work on. In space, a vector strength is replaced by its length.
template <Real T, int Dimension>
using CloudOf = std::conditional_t<Dimension == 3, Cloud3<T, T>, Cloud<T>>;
template <Real T, DomainPolicy Domain>
using CloudIn = CloudOf<T, dimension_of<Domain>>;

template <AnyParticles Storage>
std::size_t size_of(const Storage& particles) {
  return AccessTo<Storage>::size(particles);
}

template <AnyParticles Storage>
auto positions_of(const Storage& particles) {
  return [&particles](std::size_t i) {
    const auto p = AccessTo<Storage>::position(particles, i);
    if constexpr (Particles3<Storage>) {
      return Point3<>{p.x, p.y, p.z};
    } else {
      return Point<>{p.x, p.y};
    }
  };
}

template <Field Values>
requires(!AnyParticles<Values>) std::size_t size_of(const Values& values) {
  return static_cast<std::size_t>(values.size());
}

/// Indexes a field whether its index type is signed or not.
template <Field Values>
decltype(auto) entry(Values& values, std::size_t i) {
  return values[static_cast<decltype(values.size())>(i)];
}

/// A field, or particles standing for their circulations.
template <class Values>
concept Amounts = Field<Values> || Particles<Values> ||
    (Particles3<Values>&& requires(const Values& values) {
      { AccessTo<Values>::gamma(values, 0) } -> std::convertible_to<double>;
    });

/// A Point3 for each particle, or particles standing for their vector strengths.
template <class Values>
concept VectorAmounts = requires(const Values& values) {
  values[values.size()].z;
}
|| (Particles3<Values> && !Amounts<Values>);

template <Amounts Values>
auto amounts_of(const Values& values) {
  return [&values](std::size_t i) -> double {
    if constexpr (AnyParticles<Values>) {
      return AccessTo<Values>::gamma(values, i);
    } else {
      return entry(values, i);
    }
  };
}

}  // namespace detail
}  // namespace vortlet
