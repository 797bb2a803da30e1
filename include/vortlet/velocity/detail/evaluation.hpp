#pragma once

// The points at which velocities are wanted, and the checks of a call.

#include <cmath>
#include <cstddef>
#include <numbers>
#include <type_traits>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/velocity/detail/near_field.hpp"
#include "vortlet/velocity/velocity_policy.hpp"

namespace vortlet::detail {

/// Arguments that take their scalar type from the particles, so that vectors convert to them.
template <Particles Storage>
using In = std::span<const ScalarIn<Storage>>;
template <Particles Storage>
using Out = std::span<ScalarIn<Storage>>;

template <KernelPolicy Kernel>
double checked_core_radius(const VelocityParameters& parameters) {
  if (Kernel::smoothed) require_positive("core_radius", parameters.core_radius);
  return Kernel::smoothed ? parameters.core_radius : 0;
}

/// The points of an evaluation, and the place for their velocities.
template <Real T>
struct Targets {
  Span<const T> x, y;
  Span<T> u, v;

  [[nodiscard]] std::size_t size() const { return x.size(); }
  [[nodiscard]] auto positions() const {
    return [this](std::size_t i) { return Point<>{x[i], y[i]}; };
  }

  /// Whether the points are the sources themselves.
  template <Particles Storage>
  [[nodiscard]] bool are(const Storage& sources) const {
    if constexpr (std::same_as<Storage, Cloud<T>>) {
      return x.data() == sources.x().data() && y.data() == sources.y().data() &&
             size() == sources.size();
    }
    return false;
  }

  template <Particles Storage>
  void require_valid_with(const Storage& sources) const {
    require_size("y", y.size(), size());
    require_size("u", u.size(), size());
    require_size("v", v.size(), size());
    require_valid(sources);
    if (are(sources)) return;
    require_finite("x", x);
    require_finite("y", y);
  }

  /// Takes the sums of circulations that were divided by `gamma_scale`.
  void write(std::size_t i, Point<> sums, double gamma_scale) const {
    const double factor = gamma_scale / (2 * std::numbers::pi);
    u[i] = static_cast<T>(factor * sums.x);
    v[i] = static_cast<T>(factor * sums.y);
  }
};

/// Sets of points that the same sources act on, such as particles and tracers.
template <Real T>
using TargetSets = Span<const Targets<T>>;

template <Particles Storage>
double largest_gamma(const Storage& sources) {
  return parallel_max(size_of(sources),
                      [&](std::size_t i) { return std::abs(amounts_of(sources)(i)); });
}

}  // namespace vortlet::detail
