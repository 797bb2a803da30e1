#pragma once

// The library's own storage for ω = Σ Γ_i δ(x − x_i).

#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet {

/// Vortex particles as a structure of arrays.
template <Real T = double>
class Cloud {
 public:
  using Scalar = T;

  [[nodiscard]] std::size_t size() const { return x_.size(); }
  [[nodiscard]] bool empty() const { return x_.empty(); }

  void add(Point<T> position, T gamma) {
    x_.push_back(position.x);
    y_.push_back(position.y);
    gamma_.push_back(gamma);
  }

  /// New particles are empty and lie at the origin.
  void resize(std::size_t size) {
    x_.resize(size);
    y_.resize(size);
    gamma_.resize(size);
  }

  [[nodiscard]] Point<T> position(std::size_t i) const { return {x_[i], y_[i]}; }

  [[nodiscard]] std::span<T> x() { return {x_.data(), size()}; }
  [[nodiscard]] std::span<T> y() { return {y_.data(), size()}; }
  [[nodiscard]] std::span<T> gamma() { return {gamma_.data(), size()}; }
  [[nodiscard]] std::span<const T> x() const { return {x_.data(), size()}; }
  [[nodiscard]] std::span<const T> y() const { return {y_.data(), size()}; }
  [[nodiscard]] std::span<const T> gamma() const { return {gamma_.data(), size()}; }

  friend bool operator==(const Cloud&, const Cloud&) = default;

 private:
  detail::Buffer<T> x_;
  detail::Buffer<T> y_;
  detail::Buffer<T> gamma_;
};

namespace detail {

/// One particle, as it travels between processes.
template <Real T>
struct Packed {
  Point<T> position;
  T gamma;
};

template <Real T>
std::vector<Packed<T>> packed(const Cloud<T>& cloud) {
  std::vector<Packed<T>> particles(cloud.size());
  for (std::size_t i = 0; i < cloud.size(); ++i)
    particles[i] = {cloud.position(i), cloud.gamma()[i]};
  return particles;
}

/// Particles without circulation.
template <Real T>
Cloud<T> cloud_at(Span<const Point<T>> positions) {
  Cloud<T> cloud;
  for (const Point<T> position : positions) cloud.add(position, 0);
  return cloud;
}

template <Real T>
void append(Cloud<T>& cloud, const Cloud<T>& more) {
  for (std::size_t i = 0; i < more.size(); ++i) cloud.add(more.position(i), more.gamma()[i]);
}

}  // namespace detail
}  // namespace vortlet
