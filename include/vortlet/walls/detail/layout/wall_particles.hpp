#pragma once

// Makes given particles fit the walls: none lies in a solid, and each site has one wall particle.

#include <cmath>
#include <cstddef>
#include <string_view>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

/// Facets stand in for the curve, so a point this near one, in spacings, counts as on the wall.
inline constexpr double on_the_wall = 0.02;

/// A tracer that has left the fluid stays this deep in the wall, in spacings. That is deeper than
/// any point of the curve, so its position alone says that it has left.
inline constexpr double exit_depth = 0.015;

inline bool has_left(const WallLayout& layout, const WallPoint& nearest_point) {
  return BodyAccess::has_wall_velocity(layout.bodies()[nearest_point.body]) &&
         nearest_point.distance < -0.8 * exit_depth * layout.spacing();
}

inline bool is_deep_in_solid(const WallLayout& layout, Vector p) {
  return layout.surface().is_solid(p) && !layout.surface().nearest_point(p, on_the_wall);
}

template <Particles Storage>
void require_in_fluid(const WallLayout& layout, const Storage& particles,
                      std::string_view kind = "particle") {
  parallel_for(size_of(particles), [&](std::size_t i) {
    const Vector p = positions_of(particles)(i);
    if (!is_deep_in_solid(layout, p)) return;
    throw ParticleError(
        message(kind, " ", i, " at ", describe(p), " is inside a body, or outside the container"));
  });
}

template <Particles Storage>
void require_wall_particles(const WallLayout& layout, const Storage& particles) {
  Buffer<int> counts(layout.sites().size());
  for (std::size_t i = 0; i < size_of(particles); ++i) {
    if (const Index site = layout.site_at(positions_of(particles)(i)); site != no_index)
      ++counts[site];
  }
  for (std::size_t site = 0; site < counts.size(); ++site) {
    if (counts[site] == 1) continue;
    throw ParameterError(message(counts[site], " particles are at the wall position ",
                                 describe(layout.sites()[site].position),
                                 ", but there must be one at each of wall_positions()"));
  }
}

/// Tracers `may_leave`.
template <Real T>
void move_off_walls(const WallLayout& layout, bool may_leave, Cloud<T>& points) {
  parallel_for(points.size(), [&](std::size_t i) {
    const auto nearest_point = layout.surface().nearest_point(points.position(i), on_the_wall);
    if (!nearest_point || !layout.is_on_wall(*nearest_point) ||
        layout.site_at(points.position(i)) != no_index ||
        (may_leave && has_left(layout, *nearest_point)))
      return;
    const Point<T> p = narrow<T>(layout.moved_into_fluid(points.position(i), *nearest_point));
    points.x()[i] = p.x;
    points.y()[i] = p.y;
  });
}

/// The site that p is on, up to the rounding of a file or of another compiler; or no_index.
inline Index site_near(const WallLayout& layout, Vector p) {
  const auto nearest_point = layout.surface().nearest_point(p, on_the_wall);
  for (int step = -1; nearest_point && step <= 1; ++step) {
    const std::size_t site =
        layout.next_site(layout.site_before(nearest_point->body, nearest_point->arc), step);
    if ((layout.sites()[site].position - p).length() < on_the_wall * layout.spacing())
      return static_cast<Index>(site);
  }
  return no_index;
}

/// A cloud that has its wall particles is left as it is. Otherwise the first member of the team
/// gets them, after its others, with the circulation of any particles that were there.
template <Real T, TeamPolicy Team>
void place_wall_particles(const WallLayout& layout, Cloud<T>& particles, const Team& team) {
  const std::size_t sites = layout.sites().size();
  Buffer<double> found(2 * sites);  // Circulations, then counts.
  Cloud<T> others;
  for (std::size_t i = 0; i < particles.size(); ++i) {
    const Index exact = layout.site_at(particles.position(i));
    const Index site = exact != no_index ? exact : site_near(layout, particles.position(i));
    if (site == no_index) {
      others.add(particles.position(i), particles.gamma()[i]);
      continue;
    }
    found[site] += particles.gamma()[i];
    found[sites + site] += exact != no_index ? 1 : 0;
  }
  team.sum(found);
  if (std::all_of(found.begin() + static_cast<std::ptrdiff_t>(sites), found.end(),
                  [](double count) { return count == 1; }))
    return;
  for (std::size_t site = 0; site < sites && team.rank() == 0; ++site)
    others.add(narrow<T>(layout.sites()[site].position), static_cast<T>(found[site]));
  particles = std::move(others);
}

}  // namespace vortlet::detail
