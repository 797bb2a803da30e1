#pragma once

// The moments that section 3.4 shows to be conserved.

#include <cstddef>

#include "vortlet/particles/access.hpp"

namespace vortlet {

/// The moments of vorticity. In the plane the first two are constant, and the third grows at four
/// times viscosity times circulation.
struct Invariants {
  double circulation = 0;       ///< I₀ = Σ Γ
  Point<> linear_momentum{};    ///< I₁ = Σ Γ x
  double angular_momentum = 0;  ///< I₂ = Σ Γ |x|²
};

namespace detail {

inline Invariants add_invariants(const Invariants& a, const Invariants& b) {
  return {a.circulation + b.circulation,
          {a.linear_momentum.x + b.linear_momentum.x, a.linear_momentum.y + b.linear_momentum.y},
          a.angular_momentum + b.angular_momentum};
}

/// Sums pairwise, so that rounding grows with log N and not with N.
template <Particles Storage>
Invariants sum_invariants(const Storage& particles, std::size_t begin, std::size_t end) {
  if (end - begin > 16) {
    const std::size_t middle = begin + (end - begin) / 2;
    return add_invariants(sum_invariants(particles, begin, middle),
                          sum_invariants(particles, middle, end));
  }
  Invariants total;
  for (std::size_t i = begin; i < end; ++i) {
    const auto [x, y] = positions_of(particles)(i);
    const double gamma = amounts_of(particles)(i);
    total = add_invariants(total, {gamma, {gamma * x, gamma * y}, gamma * (x * x + y * y)});
  }
  return total;
}

}  // namespace detail

template <Particles Storage>
Invariants invariants(const Storage& particles) {
  return detail::sum_invariants(particles, 0, detail::size_of(particles));
}

}  // namespace vortlet
