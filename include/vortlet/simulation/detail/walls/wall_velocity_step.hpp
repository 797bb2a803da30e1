#pragma once

// What a step does for walls that have a velocity.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "vortlet/time/detail/state.hpp"
#include "vortlet/time/detail/variation.hpp"
#include "vortlet/walls/detail/motion/rigid_bodies.hpp"
#include "vortlet/walls/detail/wall_stage.hpp"

namespace vortlet::detail {

/// Adds the velocity that the interiors of the bodies and the sheets on their walls induce.
template <Real T>
void add_induced(const RigidBodies& bodies, const WallLayout& layout, Span<const BodyState> states,
                 const SharedWallVelocity& walls, const Cloud<T>& points, Cloud<T>& velocities) {
  const Targets<T> targets{points.x(), points.y(), velocities.x(), velocities.y()};
  bodies.induced().add(layout, states, targets);
  if (walls) walls->add_induced(targets);
}

/// Turns restrained velocities at some points into those of the fluid.
template <Real T>
void add_wall_velocity(const WallVelocity& walls, const ShiftedSources<T>& points,
                       Cloud<T>& velocities) {
  for (const Shift& shift : points.shifts()) {
    const Vector w = (1 - shift.velocity_factor) * walls.at(shift.wall.body, shift.wall.arc);
    velocities.x()[shift.particle] += static_cast<T>(w.x);
    velocities.y()[shift.particle] += static_cast<T>(w.y);
  }
}

template <Real T, TeamPolicy Team>
class WallVelocityStep {
 public:
  WallVelocityStep(SharedLayout start, double viscosity, const Team& team)
      : start_(std::move(start)), viscosity_(viscosity), team_(team) {}

  /// Finds the velocity of the walls for a stage whose bodies are placed. It is collective.
  void place(double time, Span<const double> outlet, WallStage<T>& stage) const {
    const WallVelocityMethods& methods =
        *BodyAccess::wall(*first_with_wall_velocity(start_->bodies())).methods;
    team_.together([&] {
      stage.velocity.reset(
          methods.make({start_, stage.layout, stage.bodies, time, viscosity_, outlet}));
    });
  }

  /// At the first stage. It appends the unknowns of the outlet to the integrals of the `start`.
  void open(double time, Span<const double> outlet, WallStage<T>& first, State<T>& start) {
    place(time, outlet, first);
    first_layout_ = first.layout;
    first_ = first.velocity;
    first_tracers_ = start.tracers;
    start.integrals.resize(start.integrals.size() + first_->outlet.size());
  }

  /// The layout at the start, whose bodies give the wall velocities.
  [[nodiscard]] SharedLayout& start() { return start_; }

  [[nodiscard]] const WallVelocity& first() const { return *first_; }

  /// The unknowns of the outlet at a later stage. It is collective.
  Span<const double> outlet(Span<const T> integrals) {
    outlet_.clear();
    for (const T change : integrals.last(first_->outlet.size())) outlet_.push_back(change);
    team_.sum(outlet_);
    for (std::size_t k = 0; k < outlet_.size(); ++k) outlet_[k] += first_->outlet[k];
    return outlet_;
  }

  /// The tracers, and then the probes of the outlet, which the first member of the team takes. It
  /// makes room for their velocities.
  const Cloud<T>& with_probes(const WallVelocity& walls, const Cloud<T>& tracers, State<T>& rates) {
    points_ = tracers;
    for (std::size_t k = 0; team_.rank() == 0 && k < walls.probes.size(); ++k)
      points_.add(narrow<T>(walls.probes[k]), 0);
    rates.tracers.resize(points_.size());
    return points_;
  }

  /// Completes the restrained velocities of the particles and of those `points`, and turns those
  /// of the probes into the rates of the outlet.
  void finish_rates(const WallStage<T>& stage, const ShiftedSources<T>& points,
                    const State<T>& state, State<T>& rates) {
    for (const Shift& shift : stage.sources.shifts()) {
      const Vector w = stage.velocity->carried(shift, *first_);
      rates.particles.x()[shift.particle] += static_cast<T>(w.x);
      rates.particles.y()[shift.particle] += static_cast<T>(w.y);
    }
    add_wall_velocity(*stage.velocity, points, rates.tracers);
    outlet_.assign(first_->outlet.size(), 0);
    const auto at_probe = [&](std::size_t k) {
      return Vector(rates.tracers.position(state.tracers.size() + k));
    };
    if (team_.rank() == 0) stage.velocity->find_outlet_rates(at_probe, outlet_);
    for (std::size_t k = 0; T & rate : Span(rates.integrals).last(outlet_.size()))
      rate = static_cast<T>(outlet_[k++]);
    rates.tracers.resize(state.tracers.size());
  }

  /// Before the last solve of a step reflects them.
  void note_tracers(const Cloud<T>& tracers) { points_ = tracers; }

  /// After it: puts those that have left where they did so.
  void let_tracers_leave(const WallVelocity& last, Cloud<T>& tracers) const {
    for (std::size_t i = 0; i < tracers.size(); ++i) {
      const auto exit =
          last.exit_of(*first_layout_, first_tracers_.position(i), points_.position(i));
      if (!exit) continue;
      tracers.x()[i] = static_cast<T>(exit->x);
      tracers.y()[i] = static_cast<T>(exit->y);
    }
  }

  /// By what factor a step is too long for what the walls are about to do. The limits are those on
  /// the motion of a body, and a path of 1.5 spacings.
  [[nodiscard]] double step_excess(double time, double step, double flow_speed) const {
    constexpr std::size_t count = 8;
    std::array<VelocitySample, count + 1> samples;
    std::array<double, count + 1> times;
    for (std::size_t k = 0; k <= count; ++k) {
      samples[k].fraction = uneven_fraction(k, count);
      times[k] = time + samples[k].fraction * step;
    }
    Variation most;
    first_->look_ahead(times, [&](Span<const Vector> velocities) {
      for (std::size_t k = 0; k <= count; ++k) samples[k].velocity = velocities[k];
      const Variation seen = variation_of(samples);
      most = {std::max(most.speed, seen.speed), std::max(most.change, seen.change),
              std::max(most.bend, seen.bend)};
    });
    const double spacing = first_layout_->spacing();
    return std::max(boundary_excess(most, step, spacing, flow_speed),
                    most.speed * step / (1.5 * spacing));
  }

 private:
  SharedLayout start_;
  double viscosity_;
  Team team_;
  SharedLayout first_layout_;
  SharedWallVelocity first_;
  Cloud<T> first_tracers_, points_;
  Buffer<double> outlet_;
};

}  // namespace vortlet::detail
