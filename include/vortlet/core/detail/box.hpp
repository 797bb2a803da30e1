#pragma once

// Bounding boxes.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>

#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

/// An axis-aligned bounding box. It starts empty.
struct Box {
  Point<> low{unbounded, unbounded};
  Point<> high{-unbounded, -unbounded};

  [[nodiscard]] bool empty() const { return low.x > high.x; }
  [[nodiscard]] Point<> centre() const { return {(low.x + high.x) / 2, (low.y + high.y) / 2}; }
  [[nodiscard]] Point<> sides() const { return {high.x - low.x, high.y - low.y}; }

  [[nodiscard]] Box joined(const Box& other) const {
    return {{std::min(low.x, other.low.x), std::min(low.y, other.low.y)},
            {std::max(high.x, other.high.x), std::max(high.y, other.high.y)}};
  }

  [[nodiscard]] Box shifted(Point<> by) const {
    return {{low.x + by.x, low.y + by.y}, {high.x + by.x, high.y + by.y}};
  }

  /// The squared distance to a box. Neither may be empty.
  [[nodiscard]] double squared_gap(const Box& other) const {
    // Twice the positive part, in a form that compilers do not turn into a branch.
    const auto doubled = [](double gap) { return gap + std::abs(gap); };
    const double dx = doubled(std::max(low.x - other.high.x, other.low.x - high.x));
    const double dy = doubled(std::max(low.y - other.high.y, other.low.y - high.y));
    return (dx * dx + dy * dy) / 4;
  }
};

/// Gives the position of particle i.
template <class F>
concept PositionOf = requires(F position, std::size_t i) {
  { position(i) } -> std::same_as<Point<>>;
}
|| requires(F position, std::size_t i) {
  { position(i) } -> std::same_as<Point3<>>;
};

/// In space, it is that of x and y.
template <PositionOf Position>
Box bounding_box(std::size_t size, Position position) {
  const auto part = [&](std::size_t begin, std::size_t end) {
    Box box;
    for (std::size_t i = begin; i < end; ++i) {
      const auto p = position(i);
      box = box.joined({{p.x, p.y}, {p.x, p.y}});
    }
    return box;
  };
  return parallel_reduce(size, Box{}, part, [](const Box& a, const Box& b) { return a.joined(b); });
}

}  // namespace vortlet::detail
