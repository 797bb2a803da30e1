#pragma once

// Turns Parameters and a scheme's defaults into the one checked value that the operators take.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/detail/settings/geometry.hpp"
#include "vortlet/core/parameters.hpp"

namespace vortlet::detail {

/// The distances inner ≤ d ≤ outer, in units of the spacing.
struct Ring {
  double inner;
  double outer;

  /// Lattice neighbours lie exactly on a border, where rounding must not decide.
  static constexpr double slack = 1e-6;
  [[nodiscard]] double squared_floor() const { return inner * inner * (1 - slack) - 1e-300; }
  [[nodiscard]] double squared_ceiling() const { return outer * outer * (1 + slack); }
};

/// The ring that the parameters ask for, after checking it and the spacing.
inline Ring checked_ring(const Parameters& parameters, Ring fallback) {
  const Ring ring{parameters.inner_radius.value_or(fallback.inner),
                  parameters.outer_radius.value_or(fallback.outer)};
  require_positive("spacing", parameters.spacing);
  require_positive("outer_radius", ring.outer);
  require("inner_radius", ring.inner, ring.inner > 0 && ring.inner < ring.outer,
          "greater than 0 and less than outer_radius = ", ring.outer);
  return ring;
}

/// The share of Σ|Γ| that may go undiffused. The paper's bound has units, so it is taken relative
/// to a length scale and kept in a range where a wrong scale does little harm.
inline double undiffused_share(const Parameters& parameters, int order, double most = 1e-3) {
  require_positive("length_scale", parameters.length_scale);
  require_positive("reduction_constant", parameters.reduction_constant);
  if (const auto share = parameters.undiffused_share) {
    require("undiffused_share", *share, *share >= 0 && *share < 1, "in [0, 1)");
    return *share;
  }
  const double resolution = parameters.spacing / parameters.length_scale;
  return std::min(std::max(parameters.reduction_constant * std::pow(resolution, order + 2), 1e-12),
                  most);
}

struct Settings {
  double spacing;
  Period period;
  Ring ring;
  double undiffused_share;
  std::size_t max_particles;
  SharedGeometry geometry;  ///< At time 0.

  /// Regridding drops the nodes that are weaker than this share of the strongest. It is low enough
  /// for the particles that diffuse to keep their neighbours.
  double negligible_share;

  [[nodiscard]] double spacing_at(const Geometry& now, Point<> p) const {
    return spacing * ratio_at(now.grading, p);
  }
};

template <class S>
concept HasDefaults = requires {
  Ring{S::inner_radius, S::outer_radius};
  int{S::order};
  double{S::most_undiffused};
  bool{S::graded};
};

/// A scheme's defaults, as values.
struct Defaults {
  Ring ring;
  int order;
  double most_undiffused;
  bool single_precision;
  double body_size;  ///< Of the smallest, in an explicit run that regrids. Otherwise it is 0.
};

/// Collective: it also makes sure that every member of the team has the same parameters.
template <WallsPolicy Walls, TeamPolicy Team, bool Graded>
struct Resolver {
  static Settings resolve(const Parameters& parameters, const Defaults& defaults, const Team& team,
                          const typename Walls::Bodies& bodies, const SpacingFunction& spacing_at);
};

template <WallsPolicy Walls, TeamPolicy Team, bool Graded>
VORTLET_COLD Settings Resolver<Walls, Team, Graded>::resolve(const Parameters& parameters,
                                                             const Defaults& defaults,
                                                             const Team& team,
                                                             const typename Walls::Bodies& bodies,
                                                             const SpacingFunction& spacing_at) {
  if constexpr (!std::same_as<Team, Solo>) {
    require_agreed(parameters, team);
    require_agreed(team, "spacing_at", spacing_at ? 1 : 0);
  }
  Settings settings{parameters.spacing,
                    parameters.period,
                    checked_ring(parameters, defaults.ring),
                    undiffused_share(parameters, defaults.order, defaults.most_undiffused),
                    parameters.max_particles,
                    nullptr,
                    0};
  settings.negligible_share = std::min(settings.undiffused_share / 10, 1e-6);
  if (defaults.body_size > 0) {
    // Walls leave an error of second order, which hides that of a far thinner rim. This share
    // changes the forces on the validated bodies by about a tenth of their errors at most.
    Parameters beside_walls = parameters;
    beside_walls.length_scale = std::max(parameters.length_scale, defaults.body_size);
    beside_walls.reduction_constant *= 2;
    constexpr double most = 5e-3;
    settings.undiffused_share =
        undiffused_share(beside_walls, 0, std::min(500 * defaults.most_undiffused, most));
    settings.negligible_share = std::min(settings.undiffused_share, most) / 30;
  }
  SharedGrading given;
  if constexpr (Graded) {
    if (spacing_at) given = std::make_shared<GivenGrading>(parameters.spacing, spacing_at);
  } else if (spacing_at) {
    throw ParameterError("spacing_at is set, but the scheme has one spacing: use a Graded scheme");
  }
  settings.geometry = Walls::geometry(bodies, parameters, given, defaults.single_precision, team);
  return settings;
}

template <Real T, HasDefaults Scheme, TeamPolicy Team>
Settings resolve(Parameters parameters, const Team& team,
                 const typename Scheme::Walls::Bodies& bodies = {},
                 const SpacingFunction& spacing_at = {}, bool regridded = false,
                 bool implicit = false) {
  parameters.refine_edges = parameters.refine_edges && regridded;
  // The long steps of an implicit method carry vorticity far into the rim, which must then be
  // whole.
  double body_size = 0;
  if constexpr (!std::same_as<typename Scheme::Walls, NoWalls>)
    body_size = regridded && !implicit ? Scheme::Walls::smallest_size(bodies) : 0;
  if constexpr (std::same_as<typename Scheme::Domain, Space>) {
    static_assert(Scheme::order == 1 && !Scheme::corrected_twice && !Scheme::fill_every_segment &&
                      !Scheme::graded && std::same_as<Team, Solo>,
                  "Space has stencils of order 1 with at most one correction, and no segments, "
                  "walls, varying spacing or MPI");
  }
  static_assert(!Scheme::graded || std::same_as<typename Scheme::Domain, Plane>,
                "a varying spacing and walls do not work in a periodic box: use the Plane");
  return Resolver<typename Scheme::Walls, Team, Scheme::graded>::resolve(
      parameters,
      {{Scheme::inner_radius, Scheme::outer_radius},
       Scheme::order,
       Scheme::most_undiffused,
       std::same_as<T, float>,
       body_size},
      team, bodies, spacing_at);
}

template <TeamPolicy Team>
void require_within_limit(const Team& team, std::size_t own, std::size_t max_particles) {
  const auto size = static_cast<std::size_t>(team_sum(team, static_cast<double>(own)));
  if (size <= max_particles) return;
  throw RunError(message("the cloud needs at least ", size,
                         " particles, more than the limit max_particles = ", max_particles));
}

#ifdef VORTLET_COMPILED
VORTLET_IN_ENGINE struct VORTLET_API Resolver<NoWalls, Solo, false>;
VORTLET_IN_ENGINE struct VORTLET_API Resolver<NoWalls, Solo, true>;
#endif

}  // namespace vortlet::detail
