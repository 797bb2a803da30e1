#pragma once

// What a flow with walls keeps from one step to the next, besides its particles and its geometry.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/walls/detail/layout/body_sections.hpp"
#include "vortlet/walls/detail/loads/backward_difference.hpp"
#include "vortlet/walls/detail/loads/impulse.hpp"
#include "vortlet/walls/detail/motion/rigid_bodies.hpp"
#include "vortlet/walls/detail/no_slip/condition.hpp"
#include "vortlet/walls/detail/wall_velocity/wall_velocity.hpp"

namespace vortlet::detail {

struct WallHistory {
  /// Empty if none of them moves. The wall particles are those that go with these states.
  Buffer<BodyState> bodies;
  /// Whether the bodies have taken on their motions. Until then they are at rest.
  bool started = false;
  /// Three for each body, which the next step takes from it: see FreeBodies::add_layer_momenta.
  Buffer<double> layer_momenta;
  BackwardDifference accelerations;

  Impulse stored;  ///< As in impulse_balance.hpp.
  BackwardDifference
      load_rates;  ///< Of an Impulse's entries, then of the circulation created at each site.
  Buffer<double> missing_flux;  ///< Per unit of length, at each site.

  // These are empty if no wall has a velocity.
  SharedWallVelocity velocity;
  /// Copies from `velocity`, or from a checkpoint. Kelvin's theorem counts from these circulations.
  Buffer<double> sheet_circulations, outlet;
  BackwardDifference sheet_rates;  ///< Of WallVelocity::strengths.

  VORTLET_COLD explicit WallHistory(const RigidBodies& rigid)
      : layer_momenta(3 * rigid.size()),
        accelerations("bodies.rates", 3 * rigid.size()),
        stored(rigid.start()),
        load_rates("loads.rates", stored.entries().size() + rigid.start().sites().size()),
        missing_flux(rigid.start().sites().size()),
        sheet_circulations(
            first_with_wall_velocity(rigid.start().bodies()) ? rigid.start().bodies().size() : 0),
        sheet_rates("sheets.rates", sheet_circulations.empty() ? 0 : 2 * missing_flux.size()) {
    for (std::size_t body = 0; body < rigid.size(); ++body)
      bodies.push_back({.position = rigid.start().placement(body).from});
  }

  template <Real T>
  [[nodiscard]] Reference<T> as_reference() const {
    return {bodies, stored, {}, layer_momenta, sheet_circulations};
  }

  void take(const SharedWallVelocity& now) {
    velocity = now;
    if (!now) return;
    sheet_circulations = now->circulations;
    outlet = now->outlet;
  }

  /// Its length, or 0 before the first.
  [[nodiscard]] double last_step() const { return load_rates.last_step(); }
  [[nodiscard]] Loads loads(Index body) const { return stored.loads(body, load_rates.rates()); }
  [[nodiscard]] Span<const double> creation_rates() const {
    return load_rates.rates().last(missing_flux.size());
  }

  [[nodiscard]] BodyState state(const WallLayout& layout, std::size_t body) const {
    return bodies.empty() ? BodyState{.position = layout.placement(body).from} : bodies[body];
  }

  [[nodiscard]] Triple acceleration(std::size_t body) const {
    if (bodies.empty()) return {};
    const Span<const double> own = accelerations.rates().subspan(3 * body);
    return {own[0], own[1], own[2]};
  }

  VORTLET_COLD void save(StateSink& sink, const WallLayout& start) const {
    load_rates.save(sink);
    // The format fixes this name.
    sink.common("loads.held_back", missing_flux);
    if (velocity) {
      sink.common("sheets.conditions", conditions_of(start));
      sink.common("sheets.circulations", sheet_circulations);
      sink.common("sheets.outlet", outlet);
      sheet_rates.save(sink);
    }
    if (bodies.empty()) return;
    Buffer<double> numbers;
    for (const BodyState& body : bodies) {
      for (const Triple& part : {coordinates_of(body), velocities_of(body)}) numbers.append(part);
    }
    sink.common("bodies.states", numbers);
    sink.common("bodies.layer_momenta", layer_momenta);
    accelerations.save(sink);
  }

  /// Into a new history. Bodies that were saved as fixed ones may now have a motion or a wall
  /// velocity. They then start impulsively, so their earlier loads are left out.
  VORTLET_COLD void load(const StateSource& source, const WallLayout& start) {
    const bool had_sheets = source.has("sheets.circulations");
    if (had_sheets) load_sheets(source, start);
    started = (bodies.empty() || source.has("bodies.states")) &&
              (sheet_circulations.empty() || had_sheets);
    if (started && load_rates.load(source)) read_finite(source, "loads.held_back", missing_flux);
    if (!source.has("bodies.states")) return;
    require_saved_pivots(source, start);
    Buffer<double> numbers(6 * bodies.size());
    if (source.count("bodies.states") != numbers.size())
      throw ParameterError(
          "the checkpoint's bodies move: resume it with the same bodies, and their motions");
    read_finite(source, "bodies.states", numbers);
    for (const double* next = numbers.data(); BodyState & body : bodies) {
      body = state_of({next[0], next[1], next[2]}, {next[3], next[4], next[5]});
      next += 6;
    }
    read_finite(source, "bodies.layer_momenta", layer_momenta);
    accelerations.load(source);
  }

 private:
  /// For each body, whether it has a wall velocity and whether it has an outlet.
  static Buffer<double> conditions_of(const WallLayout& layout) {
    Buffer<double> flags;
    for (const Body& body : layout.bodies()) {
      const WallCondition& wall = BodyAccess::wall(body);
      flags.append({wall.velocity_at ? 1.0 : 0.0, wall.is_outlet ? 1.0 : 0.0});
    }
    return flags;
  }

  VORTLET_COLD void load_sheets(const StateSource& source, const WallLayout& start) {
    const Buffer<double> own = conditions_of(start);
    Buffer<double> saved(source.count("sheets.conditions"));
    read_finite(source, "sheets.conditions", saved);
    if (sheet_circulations.empty() ||
        !std::equal(own.begin(), own.end(), saved.begin(), saved.end(),
                    [](double has, double had) { return has >= had; }))
      throw ParameterError(
          "the checkpoint's walls have a velocity or an outlet: resume it with the same bodies, "
          "and give them those again");
    read_finite(source, "sheets.circulations", sheet_circulations);
    outlet.resize(source.count("sheets.outlet"));
    read_finite(source, "sheets.outlet", outlet);
    sheet_rates.load(source);
  }
};

}  // namespace vortlet::detail
