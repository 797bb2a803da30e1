#pragma once

// The run-time settings.

#include <array>
#include <cstddef>
#include <optional>
#include <utility>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/domain.hpp"

namespace vortlet {

/// The run-time settings of a Simulation, a Laplacian or a Removal. Only the spacing is required.
struct Parameters {
  double spacing = 0;                        ///< h, the distance between particles.
  double viscosity = 0;                      ///< ν. Only a Simulation reads it.
  std::optional<double> time_step{};         ///< A fixed step, in place of the scheme's control.
  Period period{};                           ///< The sides of the box, in the Periodic domain.
  double length_scale = 1;                   ///< L: tolerances tighten with h/L.
  double reduction_constant = 1;             ///< The paper's C_diff.
  std::optional<double> undiffused_share{};  ///< In place of C_diff·(h/L)^(n+2). 0 is no reduction.
  std::optional<double> inner_radius{};      ///< r, in units of h, in place of the scheme's.
  std::optional<double> outer_radius{};      ///< R, in units of h, in place of the scheme's.
  std::size_t max_particles = 100'000'000;   ///< Growth past this is an error.
  std::optional<double> max_time_step{};     ///< No step is longer.
  std::optional<double> blob_radius{};       ///< ε, in units of h, in place of the scheme's.
  Point<> stream{};                          ///< The velocity of the fluid far away.
  double coarsening = 0;  ///< The spacing grows by this per unit of distance from the bodies.
  std::optional<double>
      wake_cutoff{};           ///< Particles farther than this from the bodies are dropped.
  bool keep_symmetry = false;  ///< Do not nudge a symmetric wake.
  bool refine_edges = true;    ///< Use a finer spacing at sharp edges, if the scheme regrids.
  std::optional<double> diffusivity{};  ///< κ, of the temperature T in a Heated scheme.
  Point<> buoyancy{};                   ///< b: the temperature accelerates the fluid by b T.
};

namespace detail {

inline constexpr std::array required_parameters{
    std::pair("spacing", &Parameters::spacing), std::pair("viscosity", &Parameters::viscosity),
    std::pair("length_scale", &Parameters::length_scale),
    std::pair("reduction_constant", &Parameters::reduction_constant)};

inline constexpr std::array optional_parameters{
    std::pair("time_step", &Parameters::time_step),
    std::pair("undiffused_share", &Parameters::undiffused_share),
    std::pair("inner_radius", &Parameters::inner_radius),
    std::pair("outer_radius", &Parameters::outer_radius),
    std::pair("max_time_step", &Parameters::max_time_step),
    std::pair("blob_radius", &Parameters::blob_radius),
    std::pair("wake_cutoff", &Parameters::wake_cutoff),
    std::pair("diffusivity", &Parameters::diffusivity)};

/// The greater of ν and κ, which limits the step.
inline double fastest_diffusion(const Parameters& parameters) {
  const double diffusivity = parameters.diffusivity.value_or(0);
  return diffusivity > parameters.viscosity ? diffusivity : parameters.viscosity;
}

template <TeamPolicy Team>
void require_agreed(const Parameters& parameters, const Team& team) {
  for (const auto& [name, member] : required_parameters)
    require_agreed(team, name, parameters.*member);
  for (const auto& [name, member] : optional_parameters)
    require_agreed(team, name, (parameters.*member).value_or(-unbounded));
  const Point<> period = parameters.period.value_or(Point<>{-unbounded, 0});
  require_agreed(team, "period.x", period.x);
  require_agreed(team, "period.y", period.y);
  require_agreed(team, "stream.x", parameters.stream.x);
  require_agreed(team, "stream.y", parameters.stream.y);
  require_agreed(team, "buoyancy.x", parameters.buoyancy.x);
  require_agreed(team, "buoyancy.y", parameters.buoyancy.y);
  require_agreed(team, "coarsening", parameters.coarsening);
  require_agreed(team, "keep_symmetry", parameters.keep_symmetry ? 1 : 0);
  require_agreed(team, "refine_edges", parameters.refine_edges ? 1 : 0);
  require_agreed(team, "max_particles", static_cast<double>(parameters.max_particles));
}

}  // namespace detail
}  // namespace vortlet
