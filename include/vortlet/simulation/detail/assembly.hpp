#pragma once

// From a scheme to its parts, and the engine that runs them. This is the only code of a step that
// is compiled for each scheme.

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "vortlet/diffusion/detail/stencil_diffuser.hpp"
#include "vortlet/simulation/detail/engine.hpp"
#include "vortlet/simulation/detail/velocity_part.hpp"
#include "vortlet/simulation/schemes.hpp"

namespace vortlet::detail {

template <SimulationScheme Scheme>
VelocityParameters velocity_parameters(const Parameters& parameters) {
  VelocityParameters result = Scheme::velocity(parameters);
  if (const auto radius = parameters.blob_radius) {
    require_positive("blob_radius", *radius);
    result.core_radius = *radius * parameters.spacing;
  }
  return result;
}

VORTLET_COLD inline const Parameters& with_checked_heat(const Parameters& parameters, bool heated) {
  if (!heated && (parameters.diffusivity || parameters.buoyancy != Point<>{}))
    throw ParameterError("diffusivity and buoyancy are those of heat, which needs a Heated scheme");
  if (heated && !parameters.diffusivity)
    throw ParameterError("a Heated scheme needs a diffusivity, which may be 0");
  require_non_negative("diffusivity", parameters.diffusivity.value_or(0));
  require("buoyancy", parameters.buoyancy.x + parameters.buoyancy.y, true, "an acceleration");
  return parameters;
}

template <StencilScheme Scheme>
VORTLET_COLD std::string describe_stencils() {
  return joined({"order ", Scheme::order, ", ring ", Scheme::inner_radius, " to ",
                 Scheme::outer_radius, Scheme::corrected ? ", corrected" : "",
                 Scheme::corrected && Scheme::corrected_twice ? " twice" : "",
                 Scheme::small_neighbourhoods ? ", small neighbourhoods" : "",
                 Scheme::fill_every_segment ? ", every segment filled" : "",
                 Scheme::least_error ? ", least error" : "",
                 Scheme::keep_supports ? ", kept supports" : ""});
}

template <Real T, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls, bool Heated>
auto make_system(const RungeKutta& /*method*/,
                 const typename FlowSystem<T, Domain, Team>::Setup& setup) {
  return Part<FlowSystem<T, Domain, Team>,
              std::conditional_t<Heated, HeatedSystem<Walls, T, Domain, Team>,
                                 SystemOf<Walls, T, Domain, Team>>>(setup);
}

template <Real T, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls, bool Heated,
          SolverPolicy Solver>
auto make_system(const Imex<Solver>& method, typename FlowSystem<T, Domain, Team>::Setup setup) {
  static_assert(!Heated, "Imex does not carry heat: use a Runge-Kutta method");
  setup.tolerance = method.tolerance;
  setup.max_iterations = method.max_iterations;
  return Part<FlowSystem<T, Domain, Team>,
              typename ImexSystem<Walls, Solver, T, Domain, Team>::Type>(setup);
}

template <Real T, SimulationScheme Scheme>
class Assembly {
  using Domain = typename Scheme::Domain;
  using Team = typename Scheme::Team;
  using Walls = typename Scheme::Walls;
  static constexpr bool regridded = std::same_as<UpkeepOf<Scheme>, ByRegridding>;

  static_assert(dimension_of<Domain> == 2,
                "a Simulation has two dimensions: Space is for the operators");
  static_assert(!HasWalls<Scheme> || !std::derived_from<Scheme, PaperScheme>,
                "PaperScheme does not work with walls: use another scheme");

 public:
  using OwnVelocity = VelocityPart<typename Scheme::Velocity, T, Team, Scheme::graded>;

  /// `policies` are a Simulation's.
  template <Class Policies>
  VORTLET_COLD Assembly(const Parameters& parameters, Policies& policies)
      : Assembly(with_checked_heat(parameters, Scheme::heated),
                 resolve<T, Scheme>(parameters, policies.team, policies.bodies, policies.spacing_at,
                                    regridded,
                                    !std::derived_from<typename Scheme::Integrator, RungeKutta>),
                 policies) {}

  Assembly(const Assembly& other) requires std::is_copy_constructible_v<typename Scheme::Velocity>
      : parts_(other.parts_), engine_(other.engine_) {
    engine_.attach(parts_.pointers());
  }

  Assembly& operator=(
      const Assembly& other) requires std::is_copy_constructible_v<typename Scheme::Velocity> {
    return *this = Assembly(other);
  }

  // The parts are on the heap, so the engine still finds them.
  Assembly(Assembly&&) = default;
  Assembly& operator=(Assembly&&) = default;

  [[nodiscard]] Engine<T, Domain, Team>& engine() { return engine_; }
  [[nodiscard]] const OwnVelocity& velocity() const { return parts_.velocity; }
  [[nodiscard]] const WakeUpkeep<Walls, T, Domain, Team>& wake() const { return parts_.wake; }

 private:
  struct OwnedParts {
    OwnVelocity velocity;
    DiffuserOf<T, Scheme> diffuser;
    decltype(make_system<T, Domain, Team, Walls, Scheme::heated>(
        std::declval<const typename Scheme::Integrator&>(),
        std::declval<typename FlowSystem<T, Domain, Team>::Setup>())) system;
    decltype(make_stepping<T, Domain, Team, Walls>(
        std::declval<const typename Scheme::Integrator&>())) stepping;
    Part<Upkeep<T, Domain, Team>,
         UpkeepBy<UpkeepOf<Scheme>, T, Scheme::order, Domain, Team, Walls, Scheme::graded>>
        upkeep;
    WakeUpkeep<Walls, T, Domain, Team> wake;

    [[nodiscard]] VORTLET_COLD Parts<T, Domain, Team> pointers() const {
      Parts<T, Domain, Team> all{
          &*diffuser, &*velocity.biot_savart, &*system, &*stepping, {&*upkeep}};
      wake.append_to(all.upkeep);
      return all;
    }
  };

  template <Class Policies>
  Assembly(const Parameters& parameters, const Settings& settings, Policies& policies)
      : parts_{{std::move(policies.velocity), velocity_parameters<Scheme>(parameters),
                policies.team},
               make_diffuser<T, Scheme>(settings, policies.team),
               make_system<T, Domain, Team, Walls, Scheme::heated>(
                   policies.integrator, {.parameters = parameters,
                                         .settings = settings,
                                         .team = policies.team,
                                         .regridded = regridded,
                                         .stream_varies = policies.stream_at != nullptr}),
               make_stepping<T, Domain, Team, Walls>(policies.integrator),
               decltype(parts_.upkeep)({parameters, settings, !Scheme::corrected, policies.team}),
               decltype(parts_.wake)({parameters, settings, !Scheme::corrected, policies.team})},
        engine_(parameters, parts_.pointers(),
                {.step = [](const StepLimits& limits) -> double { return Scheme::step(limits); },

                 .has_spacing_function = policies.spacing_at != nullptr,
                 .stencils = describe_stencils<Scheme>(),
                 .velocity = parts_.velocity.traits},
                std::move(policies.stream_at)) {}

  OwnedParts parts_;
  Engine<T, Domain, Team> engine_;
};

}  // namespace vortlet::detail
