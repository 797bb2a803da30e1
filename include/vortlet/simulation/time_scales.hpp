#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/team.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/search/neighbour_search.hpp"
#include "vortlet/time/phase.hpp"
#include "vortlet/time/step_control.hpp"

namespace vortlet::detail {

/// Measures the convective time scales of a flow.
template <DomainPolicy Domain>
class TimeScales {
 public:
  TimeScales(const Parameters& parameters, Ring ring) : grid_(grid_for<Domain>(parameters, ring)) {}

  template <Real T, TeamPolicy Team>
  void measure(const Phase<T>& phase, const Phase<T>& rates, const Team& team, StepLimits& limits) {
    // The box around the velocities, as points of a plane.
    Box range;
    double fastest = 0;
    for (const Cloud<T>* velocities : {&rates.particles, &rates.tracers}) {
      range = range.joined(bounding_box(velocities->size(), positions_of(*velocities)));
      fastest = std::max(fastest, parallel_max(velocities->size(), [&](std::size_t i) {
                           const Point<> u = positions_of(*velocities)(i);
                           return u.x * u.x + u.y * u.y;
                         }));
    }
    const double speed = std::sqrt(team.max(fastest));
    const double spread = std::max(team.max(range.high.x) + team.max(-range.low.x),
                                   team.max(range.high.y) + team.max(-range.low.y)) /
                          2;
    limits.cfl = time_for(speed);
    limits.relative_cfl = time_for(spread);
    limits.turnover = spread > 0
                          ? time_for(team.max(steepest_shear(phase.particles, rates.particles)))
                          : unbounded;
  }

 private:
  [[nodiscard]] double time_for(double speed) const {
    return speed > grid_.spacing() / unbounded ? grid_.spacing() / speed : unbounded;
  }

  /// The largest change of velocity in one spacing. Particles that follow each other in the grid
  /// are near, and one pair for each finds the maximum well enough.
  template <Real T>
  double steepest_shear(const Cloud<T>& particles, const Cloud<T>& velocities) {
    if (particles.size() < 2) return 0;
    grid_.build(particles.size(), positions_of(particles));
    return std::sqrt(parallel_max(particles.size() - 1, [&](std::size_t slot) {
      const Point<> d = grid_.offset(grid_.position(slot), grid_.position(slot + 1));
      const Point<> a = positions_of(velocities)(grid_.particle(slot));
      const Point<> b = positions_of(velocities)(grid_.particle(slot + 1));
      return ((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)) /
             std::max(d.x * d.x + d.y * d.y, 1.0);
    }));
  }

  CellGrid<Domain> grid_;
};

}  // namespace vortlet::detail
