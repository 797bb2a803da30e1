#pragma once

// The right-hand side of the no-slip system: the slip that the particles and the outer flow leave
// on each panel of walls at rest. motion/rigid_bodies.hpp adds what the motion of the bodies
// changes.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/velocity/detail/fast_sum.hpp"
#include "vortlet/walls/detail/wall_stage.hpp"

namespace vortlet::detail {

inline void require_no_stream_in_container(const WallLayout& layout, Point<> stream) {
  if (layout.container() == no_index || stream == Point<>{}) return;
  throw ParameterError(
      "a stream does not work in a container: give its wall an inlet and an outlet");
}

/// The fluid has no velocity outside a container, so by Stokes's theorem all circulation sums to
/// zero. This gives the container's wall particles equal parts of what is missing, through
/// write(particle, gamma), and returns that part. `in_bodies` is the circulation of turning solids.
template <Real T, TeamPolicy Team, Callable<Index, T> Write>
double balance_container(const WallLayout& layout, const Cloud<T>& particles, double in_bodies,
                         const Team& team, Write write) {
  const Index container = layout.container();
  if (container == no_index) return 0;
  double total = 0;
  for (const T gamma : particles.gamma()) total += gamma;
  const double gain =
      -(team_sum(team, total) + in_bodies) /
      static_cast<double>(layout.first_site(container + 1) - layout.first_site(container));
  for (Index i = 0; i < particles.size(); ++i) {
    const Index site = layout.site_at(particles.position(i));
    if (site != no_index && layout.sites()[site].body == container)
      write(i, static_cast<T>(particles.gamma()[i] + gain));
  }
  return gain;
}

/// The force is a difference of the slips at the two ends of a step, so those need a tight
/// tolerance. What a stage between them creates serves that stage alone.
enum class SlipAccuracy { rough, fine };

/// cancel(sources, accuracy, created) writes the circulation that cancels the slip from some
/// sources alone, and sums to zero on each body. Every member of the team must have them all.
template <Real T>
using CancelSlip = FunctionRef<void, const Cloud<T>&, SlipAccuracy, Span<double>>;

template <Real T>
class SlipIntegrals {
 public:
  /// Returns two values for each panel, which last until the next call. It sums the stage's sources
  /// as point vortices, and add_outer(targets) adds any other velocity.
  template <TeamPolicy Team, Callable<const Targets<T>&> AddOuter>
  Span<double> of(const WallStage<T>& stage, const Team& team, SlipAccuracy accuracy,
                  AddOuter add_outer) {
    team.together([&] {
      const Targets<T> targets = sum_at(stage.panels, stage.sources.cloud(), accuracy);
      if (team.rank() == 0) add_outer(targets);
      require_valid(velocities_, unbounded, "the velocity at wall point");
      integrate(stage.panels);
    });
    team.sum(slips_);
    return slips_;
  }

  /// The same for some `sources` alone, which every member of the team has.
  Span<double> of(const PanelQuadrature<T>& panels, const Cloud<T>& sources,
                  SlipAccuracy accuracy) {
    sum_at(panels, sources, accuracy);
    integrate(panels);
    return slips_;
  }

 private:
  Targets<T> sum_at(const PanelQuadrature<T>& panels, const Cloud<T>& sources,
                    SlipAccuracy accuracy) {
    const Cloud<T>& points = panels.points();
    velocities_.resize(points.size());
    const Targets<T> targets{points.x(), points.y(), velocities_.x(), velocities_.y()};
    (accuracy == SlipAccuracy::fine ? fine_ : rough_).sum(sources, {&targets, 1});
    return targets;
  }

  void integrate(const PanelQuadrature<T>& panels) {
    slips_.assign(2 * panels.size(), 0);
    for (std::size_t panel = 0; panel < panels.size(); ++panel)
      panels.integrate(panel, positions_of(velocities_), &slips_[2 * panel]);
  }

  // The targets are few, which makes large leaves faster. The fine sum has the terms for 1e-7, but
  // takes its distant pairs in float, whose errors average out along the wall.
  FastSum<Singular> fine_{{.tolerance = 1e-6, .terms = 22}, 96}, rough_{{.tolerance = 3e-4}, 56};
  Cloud<T> velocities_;
  Buffer<double> slips_;
};

}  // namespace vortlet::detail
