#pragma once

// Changes to the motion and the wall velocity of a body between two steps. The next step takes them
// up in its first stage, where the no-slip solve answers the jump and the loads count its impulse.

#include <cstddef>
#include <functional>
#include <memory>
#include <utility>

#include "vortlet/simulation/detail/engine.hpp"
#include "vortlet/simulation/detail/walls/walled_system.hpp"

namespace vortlet::detail {

/// Its functions are those of Simulation. One that throws has changed nothing. Only the next step
/// checks the values, since a container may be out of balance until other bodies are set too.
template <Real T, TeamPolicy Team>
class BodyControl {
 public:
  /// The engine must be one with walls.
  explicit BodyControl(Engine<T, Plane, Team>& engine)
      : engine_(engine),
        system_(static_cast<SystemOf<SolidWalls, T, Plane, Team>&>(engine.system())) {}

  void set_motion(std::size_t body, std::function<Motion(double)> motion_at) const {
    require_change(body, motion_at != nullptr);
    if (!given(body).moves())
      throw ParameterError(message("body ", body,
                                   " is fixed: to set its motion later, give it one "
                                   "from the start, if only that of rest"));
    const RigidBody& rigid = system_.bodies_[body];
    if (rigid.is_free(0) && rigid.is_free(1) && rigid.is_free(2))
      throw ParameterError(message("body ", body, " is free, so it has no motion to set"));
    system_.bodies_.replace(body, given(body).moving(std::move(motion_at)));
  }

  void set_wall_velocity(std::size_t body,
                         std::function<Point<>(double, Point<>)> velocity_at) const {
    require_change(body, velocity_at != nullptr);
    if (!BodyAccess::wall(given(body)).velocity_at)
      throw ParameterError(message("body ", body,
                                   " has no wall velocity: to set one later, give "
                                   "it one of the same shape from the start, however small"));
    SharedLayout& start = system_.sheets_->start();
    Body changed = given(body);
    BodyAccess::wall(changed).velocity_at = std::move(velocity_at);
    start = std::make_shared<const WallLayout>(*start, body, std::move(changed));
  }

 private:
  [[nodiscard]] const Body& given(std::size_t body) const {
    return system_.bodies_.start().bodies()[body];
  }

  void require_change(std::size_t body, bool has_function) const {
    const std::size_t count = system_.bodies_.start().bodies().size();
    require_agreed(engine_.team(), "the body's number", static_cast<double>(body));
    require("the body's number", static_cast<double>(body), body < count, "less than ", count);
    if (!has_function) throw ParameterError(message("the function for body ", body, " is empty"));
  }

  const Engine<T, Plane, Team>& engine_;
  SystemOf<SolidWalls, T, Plane, Team>& system_;
};

}  // namespace vortlet::detail
