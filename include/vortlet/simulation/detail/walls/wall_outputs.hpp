#pragma once

// What a simulation tells of its walls at the end of a step: loads, the bodies' states, values
// along the walls, and warnings.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/simulation/detail/engine.hpp"
#include "vortlet/simulation/detail/walls/walled_system.hpp"
#include "vortlet/walls/detail/loads/wall_vorticity.hpp"
#include "vortlet/walls/detail/wall_warnings.hpp"

namespace vortlet::detail {

/// Its functions are those of Simulation.
template <Real T, TeamPolicy Team>
class WallOutputs {
 public:
  /// The engine must be one with walls.
  explicit WallOutputs(Engine<T, Plane, Team>& engine);

  [[nodiscard]] Loads loads(std::size_t body) const;
  [[nodiscard]] BodyState state(std::size_t body) const;
  [[nodiscard]] std::vector<WallValue> wall_values() const;
  [[nodiscard]] bool in_fluid(Point<> p) const;

  /// Replaces the vorticity at those of the points that are beside a wall.
  void correct_vorticity(Span<const Point<T>> points, Span<T> values) const;

  void add_warnings(std::vector<Warning>& warnings) const;

  /// Whether a body moves, or its wall has a velocity or gives heat.
  [[nodiscard]] bool drive_the_fluid() const {
    return bodies_.any_move() || history_.velocity ||
           std::any_of(layout_.bodies().begin(), layout_.bodies().end(), BodyAccess::gives_heat);
  }
  [[nodiscard]] const WallLayout& layout() const { return layout_; }
  [[nodiscard]] const RigidBodies& bodies() const { return bodies_; }
  [[nodiscard]] const WallHistory& history() const { return history_; }

  [[nodiscard]] WallVorticity vorticity_beside_walls() const {
    return {layout_, engine_.state().particles, slopes(), engine_.team()};
  }

 private:
  using System = SystemOf<SolidWalls, T, Plane, Team>;

  [[nodiscard]] Index checked(std::size_t body) const {
    require("the body's number", static_cast<double>(body), body < layout_.bodies().size(),
            "less than ", layout_.bodies().size());
    return static_cast<Index>(body);
  }

  [[nodiscard]] Buffer<double> slopes() const {
    Buffer<double> rates;
    rates.append(history_.creation_rates());
    static_cast<const System&>(engine_.system()).add_wall_sources(layout_, rates);
    Buffer<double> found =
        wall_slopes(layout_, rates, history_.missing_flux, engine_.parameters().viscosity);
    if (!history_.velocity) return found;
    // The vorticity that passes through a wall, to first order.
    std::vector<WallValue> rough(found.size());
    add_wall_vorticity(layout_, ShiftedSources<T>(layout_, engine_.state().particles),
                       Buffer<double>(found.size()), engine_.team(), rough);
    history_.velocity->correct_slopes(rough, found);
    return found;
  }

  Engine<T, Plane, Team>& engine_;
  const WallLayout& layout_;
  const RigidBodies& bodies_;
  const WallHistory& history_;
};

template <Real T, TeamPolicy Team>
WallOutputs<T, Team>::WallOutputs(Engine<T, Plane, Team>& engine)
    : engine_(engine),
      layout_(layout_of(*engine.state().geometry)),
      bodies_(static_cast<const System&>(engine.system()).bodies()),
      history_(static_cast<const System&>(engine.system()).history()) {}

template <Real T, TeamPolicy Team>
Loads WallOutputs<T, Team>::loads(std::size_t body) const {
  return history_.loads(checked(body));
}

template <Real T, TeamPolicy Team>
BodyState WallOutputs<T, Team>::state(std::size_t body) const {
  return history_.state(layout_, checked(body));
}

template <Real T, TeamPolicy Team>
std::vector<WallValue> WallOutputs<T, Team>::wall_values() const {
  std::vector<WallValue> values =
      wall_pressures(layout_, history_.creation_rates(), history_.missing_flux);
  add_wall_vorticity(layout_, ShiftedSources<T>(layout_, engine_.state().particles), slopes(),
                     engine_.team(), values);
  for (Index body = 0; body < bodies_.size(); ++body)
    add_wall_inertia(layout_, body, history_.bodies[body], history_.acceleration(body), values);
  if (history_.velocity) history_.velocity->add_wall_pressure(history_.sheet_rates.rates(), values);
  return values;
}

template <Real T, TeamPolicy Team>
bool WallOutputs<T, Team>::in_fluid(Point<> p) const {
  return !layout_.surface().is_solid(p);
}

template <Real T, TeamPolicy Team>
void WallOutputs<T, Team>::correct_vorticity(Span<const Point<T>> points, Span<T> values) const {
  WallVorticity beside_walls = vorticity_beside_walls();
  for (std::size_t i = 0; i < points.size(); ++i)
    values[i] = static_cast<T>(beside_walls.at(points[i]).value_or(values[i]));
}

template <Real T, TeamPolicy Team>
VORTLET_COLD void WallOutputs<T, Team>::add_warnings(std::vector<Warning>& warnings) const {
  const std::vector<WallValue> values = wall_values();
  const double viscosity = engine_.parameters().viscosity;
  const Vector stream = engine_.flow().outer.stream(engine_.time());
  for (Index body = 0; body < layout_.bodies().size(); ++body) {
    const auto add = [&](const std::optional<Warning>& warning) {
      if (warning) warnings.push_back(*warning);
    };
    add(outline_warning(layout_, body));
    add(feature_warning(layout_, body));
    if (history_.velocity) add(history_.velocity->warning(body));
    // Before the first step, the boundary layer of an impulsive start has no thickness.
    if (engine_.steps() > 0)
      add(boundary_layer_warning(layout_, body, values, state(body).spin, viscosity));
    add(near_wake_warning(layout_, body, stream - state(body).velocity, viscosity));
  }
  if (engine_.team().max(engine_.flow().outer.external_velocity ? 1 : 0) > 0 &&
      layout_.container() != no_index)
    warnings.push_back(external_in_container_warning());
  if (!history_.velocity) return;
  const Cloud<T>& tracers = engine_.state().tracers;
  double left = 0;
  for (std::size_t i = 0; i < tracers.size(); ++i)
    left += in_fluid(positions_of(tracers)(i)) ? 0 : 1;
  left = team_sum(engine_.team(), left);
  if (left > 0) warnings.push_back(tracers_warning(static_cast<std::size_t>(left)));
}

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS class VORTLET_API WallOutputs<double, Solo>;
#endif

}  // namespace vortlet::detail
