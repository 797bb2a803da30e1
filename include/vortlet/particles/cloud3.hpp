#pragma once

// The library's own storage for particles in three dimensions.

#include <cstddef>
#include <span>

#include "vortlet/particles/access.hpp"

namespace vortlet {

/// A strength is a density times the particle's volume: a Point3 for the vorticity, or a number.
template <Real T = double, class Strength = Point3<T>>
requires std::same_as<Strength, T> || std::same_as<Strength, Point3<T>>
class Cloud3 {
 public:
  using Scalar = T;

  [[nodiscard]] std::size_t size() const { return x_.size(); }
  [[nodiscard]] bool empty() const { return x_.empty(); }

  void add(Point3<T> position, Strength gamma) {
    x_.push_back(position.x);
    y_.push_back(position.y);
    z_.push_back(position.z);
    gamma_.push_back(gamma);
  }

  /// New particles are empty and lie at the origin.
  void resize(std::size_t size) {
    for (detail::Buffer<T>* coordinates : {&x_, &y_, &z_}) coordinates->resize(size);
    gamma_.resize(size);
  }

  [[nodiscard]] Point3<T> position(std::size_t i) const { return {x_[i], y_[i], z_[i]}; }

  [[nodiscard]] std::span<T> x() { return {x_.data(), size()}; }
  [[nodiscard]] std::span<T> y() { return {y_.data(), size()}; }
  [[nodiscard]] std::span<T> z() { return {z_.data(), size()}; }
  [[nodiscard]] std::span<Strength> gamma() { return {gamma_.data(), size()}; }
  [[nodiscard]] std::span<const T> x() const { return {x_.data(), size()}; }
  [[nodiscard]] std::span<const T> y() const { return {y_.data(), size()}; }
  [[nodiscard]] std::span<const T> z() const { return {z_.data(), size()}; }
  [[nodiscard]] std::span<const Strength> gamma() const { return {gamma_.data(), size()}; }

  friend bool operator==(const Cloud3&, const Cloud3&) = default;

 private:
  detail::Buffer<T> x_, y_, z_;
  detail::Buffer<Strength> gamma_;
};

template <Real T, std::semiregular Strength>
struct Access<Cloud3<T, Strength>> {
  using Storage = Cloud3<T, Strength>;

  static std::size_t size(const Storage& cloud) { return cloud.size(); }
  static Point3<T> position(const Storage& cloud, std::size_t i) { return cloud.position(i); }
  static Strength gamma(const Storage& cloud, std::size_t i) { return cloud.gamma()[i]; }
  static void append(Storage& cloud, std::span<const Point3<T>> positions) {
    for (const Point3<T>& position : positions) cloud.add(position, {});
  }
};

}  // namespace vortlet
