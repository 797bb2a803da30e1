#pragma once

// What particles and tracers must meet to become the state of a simulation.

#include <cstddef>
#include <utility>

#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/search/detail/crowding.hpp"
#include "vortlet/time/detail/state.hpp"

namespace vortlet::detail {

template <DomainPolicy Domain, TeamPolicy Team>
class StateValidation {
 public:
  StateValidation(const Settings& settings, const Team& team)
      : spacing_(settings.spacing),
        max_particles_(settings.max_particles),
        team_(team),
        metric_(settings.period, 0) {}

  /// Checks the particles and tracers, and wraps them into a periodic box.
  template <Real T>
  VORTLET_NOINLINE void check_and_wrap(State<T>& state) const {
    team_.together([&] {
      for (const auto& [points, kind] :
           {std::pair(&state.particles, "particle"), {&state.tracers, "tracer"}}) {
        require_valid(*points, largest_coordinate<T>(spacing_), kind);
        if constexpr (Metric<Domain>::periodic) wrap(*points);
      }
      require_gentle(state.geometry->grading, state.particles.size(),
                     positions_of(state.particles));
    });
    require_within_limit(team_, state.particles.size(), max_particles_);
  }

  /// Refuses a cloud whose neighbourhoods, of the given radius, would take quadratic time.
  template <Real T>
  VORTLET_COLD void require_uncrowded(const State<T>& state, double radius) const {
    const Cloud<T>& particles = state.particles;
    team_.together([&] {
      if (radius == 0 || !may_be_crowded(particles.size())) return;
      CellGrid<Domain> grid(metric_, spacing_, radius / spacing_);
      grid.build(particles.size(), positions_of(particles), state.geometry->grading);
      detail::require_uncrowded(grid);
    });
  }

 private:
  template <Real T>
  void wrap(Cloud<T>& points) const {
    parallel_for(points.size(), [&](std::size_t i) {
      const Point<T> p = narrow<T>(metric_.wrap(positions_of(points)(i)));
      points.x()[i] = p.x;
      points.y()[i] = p.y;
    });
  }

  double spacing_;
  std::size_t max_particles_;
  Team team_;
  Metric<Domain> metric_;
};

}  // namespace vortlet::detail
