#pragma once

// Refuses particles that are not finite, or too far out.

#include <cmath>
#include <cstddef>
#include <limits>
#include <string_view>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet::detail {

/// The largest coordinate at which T still resolves a thousandth of the spacing.
template <Real T>
double largest_coordinate(double spacing) {
  return 1e-3 * spacing / std::numeric_limits<T>::epsilon();
}

/// `z` is null in the plane.
template <Real T>
[[noreturn]] VORTLET_COLD void refuse_particle(std::string_view kind, std::size_t i, Point<T> p,
                                               T gamma, const T* z = nullptr) {
  const std::string name = message(kind, " ", i, " (x = ", p.x, ", y = ", p.y,
                                   z ? message(", z = ", *z) : "", ", gamma = ", gamma, ")");
  if (!is_finite(p.x) || !is_finite(p.y) || (z && !is_finite(*z)) || !is_finite(gamma)) {
    throw ParticleError(message(name, " is not finite"));
  }
  throw ParticleError(message(name, " is too far out for its scalar type to resolve the spacing: ",
                              "move the origin nearer, or use ",
                              std::same_as<T, float> ? "double" : "a larger spacing"));
}

/// Throws for the first particle that is not finite or has a coordinate beyond `largest`.
template <AnyParticles Storage>
VORTLET_NOINLINE void require_valid(const Storage& particles, double largest = unbounded,
                                    std::string_view kind = "particle") {
  parallel_for(size_of(particles), [&](std::size_t i) {
    const auto p = AccessTo<Storage>::position(particles, i);
    const auto gamma = static_cast<ScalarIn<Storage>>(AccessTo<Storage>::gamma(particles, i));
    const bool valid = is_within(p.x, largest) && is_within(p.y, largest) && is_finite(gamma);
    if constexpr (Particles3<Storage>) {
      if (!valid || !is_within(p.z, largest)) refuse_particle(kind, i, {p.x, p.y}, gamma, &p.z);
    } else if (!valid) [[unlikely]] {
      refuse_particle(kind, i, p, gamma);
    }
  });
}

template <Field Values>
VORTLET_NOINLINE void require_finite(std::string_view name, const Values& values) {
  parallel_for(size_of(values), [&](std::size_t i) {
    const double value = entry(values, i);
    if (!is_finite(value)) [[unlikely]] {
      throw ParticleError(
          message(name, " of particle ", i, " is ", value, ", which is not finite"));
    }
  });
}

/// Checks particles, and further fields that have a value for each.
template <WallsPolicy Walls, AnyParticles Storage>
void require_valid_input(const Settings& settings, const Storage& particles,
                         Span<const Span<const double>> fields) {
  require_valid(particles, largest_coordinate<ScalarIn<Storage>>(settings.spacing));
  for (const Span<const double> field : fields)
    require_size("a field", field.size(), particles.size());
  for (const Span<const double> field : fields) require_finite("a field", field);
  Walls::require_in_fluid(*settings.geometry, particles);
  if constexpr (Particles<Storage>)
    require_gentle(settings.geometry->grading, particles.size(), positions_of(particles));
}

}  // namespace vortlet::detail
