#pragma once

// The convective time scales at the start of a step: h/max|u|, the same in the frame of the cloud,
// and 1/max|∇u|. Where the spacing varies, h is the local one.

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/search/detail/cell_grid.hpp"
#include "vortlet/time/detail/state.hpp"
#include "vortlet/time/step_control.hpp"

namespace vortlet::detail {

template <DomainPolicy Domain>
class TimeScales {
 public:
  /// The grid holds the particles, and after them any copies of other ranks' particles.
  explicit TimeScales(const CellGrid<Domain>& grid) : grid_(grid) {}

  /// shear_weight(position) is the share of the shear there that counts, at most one.
  template <Real T, TeamPolicy Team, Callable<Point<>> ShearWeight>
  VORTLET_NOINLINE void measure(const State<T>& state, const State<T>& rates, const Team& team,
                                ShearWeight shear_weight, StepLimits& limits) {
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
    double speed = std::sqrt(team.max(fastest));
    range = {{-team.max(-range.low.x), -team.max(-range.low.y)},
             {team.max(range.high.x), team.max(range.high.y)}};
    double relative_speed = std::max(range.sides().x, range.sides().y) / 2;
    if (grid_.graded() && !range.empty()) {
      std::array<double, 2> local{};
      team.together([&] { local = in_local_spacings(state, rates, range.centre()); });
      speed = team.max(local[0]);
      relative_speed = team.max(local[1]);
    }
    limits.cfl = time_for(speed);
    limits.relative_cfl = time_for(relative_speed);
    limits.turnover = relative_speed > 0
                          ? time_for(team.max(steepest_shear(rates.particles, shear_weight)))
                          : unbounded;
  }

 private:
  [[nodiscard]] double time_for(double speed) const {
    return speed > grid_.spacing() / unbounded ? grid_.spacing() / speed : unbounded;
  }

  /// The greatest speed, and the greatest departure from `middle`, each over the local ratio.
  template <Real T>
  [[nodiscard]] std::array<double, 2> in_local_spacings(const State<T>& state,
                                                        const State<T>& rates,
                                                        Point<> middle) const {
    double speed = 0, relative_speed = 0;
    const auto note = [&](Point<> u, double local) {
      const double ratio = std::max(local, 1.0);
      speed = std::max(speed, std::sqrt(u.x * u.x + u.y * u.y) / ratio);
      relative_speed = std::max(
          relative_speed, std::max(std::abs(u.x - middle.x), std::abs(u.y - middle.y)) / ratio);
    };
    for (std::size_t i = 0; i < state.particles.size(); ++i)
      note(positions_of(rates.particles)(i), grid_.ratio(grid_.slot(i)));
    for (std::size_t i = 0; i < state.tracers.size(); ++i)
      note(positions_of(rates.tracers)(i), grid_.grading()->ratio(positions_of(state.tracers)(i)));
    return {speed, relative_speed};
  }

  /// The largest change of velocity in one spacing. Particles that follow each other in the grid
  /// are near, and one pair for each finds the maximum well enough.
  template <Real T, Callable<Point<>> ShearWeight>
  [[nodiscard]] double steepest_shear(const Cloud<T>& velocities, ShearWeight shear_weight) const {
    if (grid_.size() < 2) return 0;
    const auto part = [&](std::size_t begin, std::size_t end) {
      double steepest = 0;
      for (std::size_t slot = begin; slot < end; ++slot) {
        if (std::max(grid_.particle(slot), grid_.particle(slot + 1)) >= velocities.size()) continue;
        const Point<> d = grid_.offset(slot, grid_.position(slot + 1));
        const Point<> a = positions_of(velocities)(grid_.particle(slot));
        const Point<> b = positions_of(velocities)(grid_.particle(slot + 1));
        const double ratio = grid_.ratio(slot);
        const double squared = ((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y)) /
                               (std::max(d.x * d.x + d.y * d.y, 1.0) * ratio * ratio);
        if (squared > steepest)
          steepest = std::max(steepest, squared * std::pow(shear_weight(grid_.position(slot)), 2));
      }
      return steepest;
    };
    return std::sqrt(parallel_reduce(grid_.size() - 1, 0.0, part,
                                     [](double a, double b) { return std::max(a, b); }));
  }

  const CellGrid<Domain>& grid_;
};

}  // namespace vortlet::detail
