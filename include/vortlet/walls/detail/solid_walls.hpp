#pragma once

// The Walls of a Walled scheme: how its bodies become the geometry of a run.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numbers>
#include <utility>
#include <vector>

#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/walls/detail/layout/body_sections.hpp"
#include "vortlet/walls/detail/layout/coarsening.hpp"
#include "vortlet/walls/detail/layout/wall_particles.hpp"

namespace vortlet::detail {

struct SolidWalls {
  using Bodies = std::vector<Body>;

  /// `given` is the grading of the user's spacing function, if there is one.
  template <TeamPolicy Team>
  VORTLET_COLD static SharedGeometry geometry(const Bodies& bodies, const Parameters& parameters,
                                              SharedGrading given, bool single_precision,
                                              const Team& team) {
    if constexpr (!std::same_as<Team, Solo>) require_same_on_all(bodies, team);
    auto layout = std::make_shared<WallLayout>(bodies, parameters.spacing, single_precision,
                                               parameters.refine_edges);
    const double growth = parameters.coarsening;
    require("coarsening", growth, growth >= 0 && growth <= steepest_spacing, "from 0 to ",
            steepest_spacing);
    if (bodies.empty()) NoWalls::require_no_distances(parameters);
    if (const Index container = layout->container();
        container != no_index && BodyAccess::wall(bodies[container]).is_outlet && growth > 0 &&
        !given && parameters.refine_edges && layout->moving_bodies() == 0) {
      if (auto coarse = BodyAccess::wall(bodies[container]).methods->coarsen_walls(*layout, growth))
        return coarse;
    }
    if (!bodies.empty() && (growth > 0 || given || !layout->refinement().empty()))
      given = std::make_shared<WallGrading>(
          *layout, growth == 0 && given ? steepest_spacing : growth, given);
    layout->grading = std::move(given);
    return layout;
  }

  /// The least perimeter over π, or 0 with no bodies.
  static double smallest_size(const Bodies& bodies) {
    double least = bodies.empty() ? 0 : unbounded;
    for (const Body& body : bodies) least = std::min(least, perimeter_of(body.outline()));
    return least / std::numbers::pi;
  }

  template <Particles Storage>
  static void require_in_fluid(const Geometry& geometry, const Storage& particles) {
    detail::require_in_fluid(layout_of(geometry), particles);
  }

  /// For the public operators, which have no time at which to place a moving body.
  static const Bodies& fixed(const Bodies& bodies) {
    for (const Body& body : bodies) {
      if (body.moves())
        throw ParameterError("only a Simulation moves bodies: give this one fixed ones");
      if (BodyAccess::has_wall_velocity(body))
        throw ParameterError("only a Simulation takes a wall velocity or an outlet");
      if (BodyAccess::gives_heat(body))
        throw ParameterError("only a Simulation takes a wall's temperature or heat flux");
    }
    return bodies;
  }

  static void load(const StateSource& source, Bodies& bodies) { load_bodies(source, bodies); }

 private:
  template <TeamPolicy Team>
  static void require_same_on_all(const Bodies& bodies, const Team& team) {
    require_agreed(team, "the number of bodies", static_cast<double>(bodies.size()));
    require_agreed(team, "a body", hash_of(numbers_of(bodies)));
    for (std::size_t k = 0; k < bodies.size(); ++k) {
      const Dynamics dynamics = bodies[k].dynamics().value_or(Dynamics{});
      for (const bool flag : {bodies[k].moves(), dynamics.x.locked, dynamics.y.locked,
                              dynamics.angle.locked, BodyAccess::has_wall_velocity(bodies[k]),
                              BodyAccess::wall(bodies[k]).is_outlet != nullptr})
        require_agreed(team, "the motion of a body", flag ? 1 : 0);
      const WallCondition& wall = BodyAccess::wall(bodies[k]);
      require_agreed(team, "the heat of a body",
                     (wall.temperature_at ? 1 : 0) + (wall.heat_flux_at ? 2 : 0));
      for (const double number : {dynamics.mass, dynamics.inertia.value_or(0), dynamics.gravity.x,
                                  dynamics.gravity.y, bodies[k].pivot().x, bodies[k].pivot().y})
        require_agreed(team, "the pivot or the dynamics of a body", number);
    }
  }

  /// 52 bits, which a double holds exactly. The factor is Knuth's for multiplicative hashing.
  static double hash_of(Span<const double> numbers) {
    std::uint64_t hash = 0;
    for (const double number : numbers) {
      hash = (hash ^ std::bit_cast<std::uint64_t>(number == 0 ? 0.0 : number)) * 0x9e3779b97f4a7c15;
      hash ^= hash >> 32;
    }
    return static_cast<double>(hash >> 12);
  }
};

}  // namespace vortlet::detail
