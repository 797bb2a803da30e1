#pragma once

// Estimates the error of a step from the velocities at its own stages, as the angle of
// time/detail/variation.hpp. It looks at every tracer, at every lone particle, and at a sample of
// the cloud. Lengths are in spacings, and times in steps.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <vector>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/search/detail/lone_particles.hpp"
#include "vortlet/simulation/detail/flow_system.hpp"
#include "vortlet/time/detail/variation.hpp"
#include "vortlet/time/step_control.hpp"

namespace vortlet::detail {

struct StageAngles {
  double single = 0;        ///< Of tracers and lone particles, whose own paths are the result.
  double cloud = 0;         ///< Of particles that only sample a field.
  double least_single = 0;  ///< A lower bound on `single`, for refusing a fixed step.
};

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class StageCheck {
 public:
  // What the start of the step showed.
  LoneParticles lone;
  std::size_t particles = 0;
  Variation external;  ///< Not yet in spacings and steps.

  StageAngles measure(Flow<T, Domain, Team>& flow, FlowSystem<T, Domain, Team>& system,
                      Span<const Stage<T>> stages, const StepLimits& limits, double time,
                      double step, const State<T>& result) {
    const bool one_stage = stages.size() == 1;
    if (one_stage && !probe_end(flow, system, time + step, result)) return {};
    const double scale = step / flow.settings().spacing;
    const AngleEstimate estimate{stages.size() >= 3, std::max(step / limits.cfl, negligible_path),
                                 step / limits.relative_cfl, flow.velocity.noise};
    std::size_t probe = 0;
    const auto variation = [&](Cloud<T> State<T>::*kind, std::size_t i) {
      std::array<VelocitySample, most_stages> samples;
      std::size_t count = 0;
      for (const Stage<T>& stage : stages)
        samples[count++] = {stage.fraction, positions_of(stage.rates->*kind)(i)};
      if (one_stage) samples[count++] = {1, positions_of(end_velocities_)(probe++)};
      const double ratio = ratio_at(result.geometry->grading, positions_of(result.*kind)(i));
      return variation_of(Span(samples).first(count)).times(scale / std::max(ratio, 1.0));
    };

    StageAngles angles;
    const auto is_smooth = [&](Cloud<T> State<T>::*kind, std::size_t i) {
      return system.is_smooth_at(*result.geometry, positions_of(result.*kind)(i));
    };
    const auto note_sample = [&](std::size_t i) {
      const Variation seen = variation(&State<T>::particles, i);
      const double angle = estimate.angle(seen);
      if (angle > angles.cloud && ((estimate.bends ? seen.bend : seen.change) > least_jump ||
                                   is_smooth(&State<T>::particles, i)))
        angles.cloud = angle;
    };
    const auto note_single = [&](Cloud<T> State<T>::*kind, std::size_t i) {
      const Variation seen = variation(kind, i);
      if (!is_smooth(kind, i)) return;
      angles.single = std::max(angles.single, estimate.angle(seen));
      angles.least_single =
          std::max(angles.least_single, estimate.least_angle(seen, external.times(scale)));
    };
    const auto& team = flow.team();
    team.together([&] {
      for (const Index i : lone.particles()) note_single(&State<T>::particles, i);
      for (std::size_t i = 0; i < result.tracers.size(); ++i) note_single(&State<T>::tracers, i);
      for (std::size_t i = 0; i < particles && !one_stage; i += particles / cloud_samples + 1)
        note_sample(i);
    });
    return {team.max(angles.single), team.max(angles.cloud), team.max(angles.least_single)};
  }

 private:
  /// Enough to meet any feature that holds 1% of the particles, at a cost that does not grow with
  /// N.
  static constexpr std::size_t cloud_samples = 512;
  /// In spacings of path. A jump in the velocity looks like a turn in any step, however short, so
  /// it counts only above this. It is about the error of a path beside a wall.
  static constexpr double least_jump = 0.1;

  struct AngleEstimate {
    bool bends;                      ///< Two samples show a change, but no bend.
    double fastest, relative_speed;  ///< The greatest in the flow: as it is, and in its own frame.
    double noise;                    ///< The share of a velocity by which the sum may jump.

    [[nodiscard]] double angle(const Variation& seen) const {
      const double speed = std::max(seen.speed, fastest);
      const double signal = (bends ? seen.bend : seen.change) - 2 * noise * speed;
      if (signal <= 0) return 0;
      // On a circle z = 4 bend/change at the stages of the classical method, and about that at
      // others. Where a velocity peaks it bends without changing, so that is capped at four times
      // the z from bend = z² speed/4.
      if (bends) return std::min(4 * signal / seen.change, 8 * std::sqrt(signal / speed));
      // On a circle z = change/speed. A stream raises the speed and would hide the turn, so the
      // speed relative to the cloud counts too, for circles with a radius of a spacing or more.
      const double in_stream =
          relative_speed > 1e-100 ? std::min(signal / (2 * relative_speed), std::sqrt(signal)) : 0;
      return std::max(signal / speed, in_stream);
    }

    /// Leaves out what the external velocity does, and what moves a point by under half a spacing.
    [[nodiscard]] double least_angle(const Variation& seen, const Variation& outside) const {
      const double signal = bends ? seen.bend - outside.bend : seen.change - outside.change;
      if (signal < 0.5) return 0;
      return bends ? 2 * std::sqrt(signal / seen.speed) : signal / seen.speed;
    }
  };

  /// A single stage sees no variation, so this looks at the end of the step, if any point needs it.
  bool probe_end(Flow<T, Domain, Team>& flow, FlowSystem<T, Domain, Team>& system, double end_time,
                 const State<T>& result) {
    const auto& team = flow.team();
    end_points_.resize(0);
    for (const Index i : lone.particles()) end_points_.add(result.particles.position(i), 0);
    append(end_points_, result.tracers);
    if (team.max(static_cast<double>(end_points_.size())) == 0) return false;
    team.together([&] {
      require_valid(result.particles);
      require_valid(end_points_, unbounded, "point");
    });
    system.velocity_at(flow, end_time, result, end_points_, end_velocities_);
    return true;
  }

  Cloud<T> end_points_, end_velocities_;
};

}  // namespace vortlet::detail
