#pragma once

// Turns choices that are made at run time into a Simulation of compile-time policies.

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "any_simulation.hpp"
#include "schemes.hpp"

namespace examples {

/// Says how a program spreads its work.
template <class M>
concept Machine = requires(const typename M::Team team) {
  { M::read_csv("", {}, team) } -> std::same_as<vortlet::Cloud<>>;
};

struct OneProcess {
  using Team = vortlet::DefaultScheme::Team;
  template <vortlet::SimulationScheme Serial>
  using Scheme = Serial;
  static constexpr bool has_imex = true;

  static vortlet::Cloud<> read_csv(const std::string& path, const vortlet::CsvColumns& columns,
                                   const Team& /*team*/) {
    return vortlet::read_csv(path, columns);
  }
};

struct Input {
  vortlet::Cloud<> particles, heat;
};

/// The caller must have checked that these go together.
struct Setup {
  SchemeName name;
  std::string integrator;
  vortlet::Parameters parameters;
  std::vector<vortlet::Body> bodies;
  std::function<vortlet::Point<>(double)> stream_at;
  Input input;
  const vortlet::Checkpoint* checkpoint = nullptr;  ///< It takes the place of the particles.
};

template <Machine On>
std::unique_ptr<AnySimulation> make_simulation(Setup setup, const typename On::Team& team) {
  using Result = std::unique_ptr<AnySimulation>;
  const auto make = [&]<class Base, class Domain, class Integrator>(
                        Base, Domain, Integrator integrator) -> Result {
    using Scheme = typename On::template Scheme<Configured<Base, Domain, Integrator>>;
    using Simulation = vortlet::Simulation<double, Scheme>;
    typename Simulation::Policies policies{
        .integrator = integrator, .team = team, .stream_at = setup.stream_at};
    if constexpr (vortlet::detail::HasWalls<Base>) policies.bodies = setup.bodies;
    if constexpr (Base::heated) policies.heat = std::move(setup.input.heat);
    return std::make_unique<SimulationOf<Scheme>>([&] {
      return setup.checkpoint ? setup.checkpoint->resume<double, Scheme>(std::move(policies))
                              : Simulation(std::move(setup.input.particles), setup.parameters,
                                           std::move(policies));
    });
  };
  const auto with_integrator = [&]<class Base>(Base, auto build) -> Result {
    if (setup.integrator != "imex")
      return build(runge_kutta_named(setup.integrator, typename Base::Integrator{}));
    if constexpr (On::has_imex) return build(vortlet::Imex<>{});
    throw vortlet::ParameterError(
        "--integrator imex is not supported under MPI: use an explicit one");
  };
  const auto with_heat = [&]<class Base>(Base) -> Result {
    using Heated = vortlet::Heated<Base>;
    const auto method = runge_kutta_named(setup.integrator, typename Base::Integrator{});
    if (!setup.bodies.empty()) return make(vortlet::Walled<Heated>{}, vortlet::Plane{}, method);
    return setup.parameters.period ? make(Heated{}, vortlet::Periodic{}, method)
                                   : make(Heated{}, vortlet::Plane{}, method);
  };
  if (setup.parameters.diffusivity) {
    return setup.name.scheme == "regridded" ? with_heat(vortlet::RegriddedScheme{})
                                            : with_heat(vortlet::PositiveScheme{});
  }
  const auto with_walls = [&]<class Base>(Base base) {
    return with_integrator(base, [&](auto integrator) {
      return make(vortlet::Walled<Base>{}, vortlet::Plane{}, integrator);
    });
  };
  if (!setup.bodies.empty()) {
    if (setup.name.scheme == "regridded") return with_walls(vortlet::RegriddedScheme{});
    if (setup.name.scheme == "accurate") return with_walls(vortlet::AccurateScheme{});
    return with_walls(vortlet::PositiveScheme{});
  }
  return with_scheme(setup.name, [&]<class Base>(Base base) {
    return with_integrator(base, [&](auto integrator) {
      return setup.parameters.period ? make(base, vortlet::Periodic{}, integrator)
                                     : make(base, vortlet::Plane{}, integrator);
    });
  });
}

}  // namespace examples
