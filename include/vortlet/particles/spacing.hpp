#pragma once

// How far apart given particles are, to compare with the spacing that a run assumes.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <vector>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/sorting.hpp"
#include "vortlet/particles/detail/staging.hpp"
#include "vortlet/particles/detail/validation.hpp"

namespace vortlet {
namespace detail {

inline constexpr std::size_t spacing_neighbours = 12;

/// The mean squared distance of the 12 nearest neighbours is 7h²/3 on a square lattice, within 1%
/// of that on a hexagonal one, and 91h²/6 on a line.
template <PositionOf Position>
VORTLET_NOINLINE double spacing_around(std::size_t centre, std::size_t size, Position position) {
  std::array<std::array<double, 3>, spacing_neighbours> nearest;  // A heap of r², dx and dy.
  nearest.fill({unbounded, 0, 0});
  for (std::size_t i = 0; i < size; ++i) {
    const double dx = position(i).x - position(centre).x;
    const double dy = position(i).y - position(centre).y;
    if (dx * dx + dy * dy >= nearest[0][0] || i == centre) continue;
    std::pop_heap(nearest.begin(), nearest.end());
    nearest.back() = {dx * dx + dy * dy, dx, dy};
    std::push_heap(nearest.begin(), nearest.end());
  }
  double xx = 0, yy = 0, xy = 0;
  for (const auto& [squared, dx, dy] : nearest) {
    xx += dx * dx;
    yy += dy * dy;
    xy += dx * dy;
  }
  const bool on_a_line = std::hypot(xx - yy, 2 * xy) > 0.9 * (xx + yy);
  return std::sqrt((xx + yy) / spacing_neighbours / (on_a_line ? 91.0 / 6 : 7.0 / 3));
}

template <PositionOf Position>
VORTLET_COLD std::optional<double> typical_spacing(std::size_t size, Position position) {
  if (size <= spacing_neighbours) return std::nullopt;
  Buffer<double> found(std::min<std::size_t>(size, 63)), scratch;
  parallel_tasks(found.size(), [&](std::size_t k, std::size_t) {
    // The golden ratio keeps the sample off any one column of a lattice.
    const double place = std::fmod(0.618033988749895 * static_cast<double>(k + 1), 1);
    found[k] =
        spacing_around(static_cast<std::size_t>(place * static_cast<double>(size)), size, position);
  });
  merge_sort(found, scratch);
  return found[found.size() / 2];
}

template <Real T>
std::optional<double> spacing_of(const Cloud<T>& particles) {
  require_valid(particles);
  return typical_spacing(particles.size(), positions_of(particles));
}

/// Of the particles that have circulation or any `heat`.
template <Real T>
VORTLET_COLD std::optional<double> spacing_of_vortices(const Cloud<T>& particles,
                                                       Span<const T> heat = {}) {
  Cloud<T> vortices;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (particles.gamma()[i] != 0 || (!heat.empty() && heat[i] != 0))
      vortices.add(particles.position(i), 0);
  }
  return spacing_of(vortices);
}

#ifdef VORTLET_COMPILED
VORTLET_IN_FILES VORTLET_API std::optional<double> spacing_of(const Cloud<double>&);
#endif

}  // namespace detail

/// The median distance between the particles: the square root of the area of one or, along a line,
/// its length. Nothing for 12 particles or fewer. It takes O(N) time.
template <Particles Storage>
[[nodiscard]] std::optional<double> measure_spacing(const Storage& particles) {
  return detail::spacing_of(detail::Staging<detail::ScalarIn<Storage>>().cloud(particles));
}

}  // namespace vortlet
