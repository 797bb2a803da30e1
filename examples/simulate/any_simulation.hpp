#pragma once

// Turns the run-time choices of a command line into a Simulation of compile-time policies.

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "input.hpp"

namespace examples {

/// What the time loop needs of a simulation, whatever its scheme.
class AnySimulation {
 public:
  virtual ~AnySimulation() = default;
  [[nodiscard]] virtual double time() const = 0;
  [[nodiscard]] virtual std::size_t steps() const = 0;
  [[nodiscard]] virtual std::size_t size() const = 0;
  [[nodiscard]] virtual vortlet::Invariants invariants() const = 0;
  [[nodiscard]] virtual const vortlet::Statistics& statistics() const = 0;
  [[nodiscard]] virtual const vortlet::Cloud<>& cloud() const = 0;
  [[nodiscard]] virtual std::vector<vortlet::Warning> warnings() const = 0;
  [[nodiscard]] virtual const vortlet::Cloud<>& tracers() const = 0;
  [[nodiscard]] virtual const vortlet::Parameters& parameters() const = 0;
  [[nodiscard]] virtual vortlet::Energetics energetics() const = 0;
  [[nodiscard]] virtual bool in_fluid(vortlet::Point<> p) const = 0;
  /// The velocity, the vorticity and the pressure at each point in turn.
  [[nodiscard]] virtual std::vector<double> probe(
      std::span<const vortlet::Point<>> points) const = 0;
  [[nodiscard]] virtual std::vector<double> pressure_at(
      std::span<const vortlet::Point<>> points) const = 0;
  [[nodiscard]] virtual std::vector<vortlet::BodyState> body_states() const = 0;
  [[nodiscard]] virtual std::vector<vortlet::Loads> loads() const = 0;
  [[nodiscard]] virtual std::vector<vortlet::WallValue> wall_values() const = 0;
  [[nodiscard]] virtual bool nudged() const = 0;
  // Without heat, these four are zero or empty.
  [[nodiscard]] virtual double total_heat() const = 0;
  [[nodiscard]] virtual std::vector<double> temperature_at(
      std::span<const vortlet::Point<>> points) const = 0;
  [[nodiscard]] virtual std::vector<vortlet::HeatTransfer> heat_transfers() const = 0;
  [[nodiscard]] virtual std::vector<vortlet::WallHeat> wall_heat() const = 0;
  virtual void step_towards(double time) = 0;
  virtual void add_tracers(std::span<const vortlet::Point<>> points) = 0;
  virtual void write_image(const std::filesystem::path& path,
                           const vortlet::ImageGrid& grid) const = 0;
  virtual std::filesystem::path write_snapshot(const std::filesystem::path& path) const = 0;
  virtual void write_checkpoint(const std::filesystem::path& path,
                                const std::string& note) const = 0;
};

VORTLET_NOINLINE inline std::vector<double> interleaved(std::span<const vortlet::Point<>> velocity,
                                                        std::span<const double> vorticity,
                                                        std::span<const double> pressure) {
  std::vector<double> all;
  for (std::size_t i = 0; i < velocity.size(); ++i)
    all.insert(all.end(), {velocity[i].x, velocity[i].y, vorticity[i], pressure[i]});
  return all;
}

template <vortlet::SimulationScheme Scheme>
class SimulationOf final : public AnySimulation {
 public:
  explicit SimulationOf(const std::invocable auto& make) : simulation_(make()) {}

  [[nodiscard]] double time() const override { return simulation_.time(); }
  [[nodiscard]] std::size_t steps() const override { return simulation_.steps(); }
  [[nodiscard]] std::size_t size() const override { return simulation_.size(); }
  [[nodiscard]] vortlet::Invariants invariants() const override { return simulation_.invariants(); }
  [[nodiscard]] const vortlet::Statistics& statistics() const override {
    return simulation_.statistics();
  }
  [[nodiscard]] const vortlet::Cloud<>& cloud() const override { return simulation_.cloud(); }
  [[nodiscard]] std::vector<vortlet::Warning> warnings() const override {
    return simulation_.warnings();
  }
  [[nodiscard]] const vortlet::Cloud<>& tracers() const override { return simulation_.tracers(); }
  [[nodiscard]] const vortlet::Parameters& parameters() const override {
    return simulation_.parameters();
  }
  [[nodiscard]] vortlet::Energetics energetics() const override { return simulation_.energetics(); }
  [[nodiscard]] bool in_fluid(vortlet::Point<> p) const override { return simulation_.in_fluid(p); }
  [[nodiscard]] std::vector<double> probe(std::span<const vortlet::Point<>> points) const override {
    const auto velocity = simulation_.velocity_at(points);
    const auto vorticity = simulation_.vorticity_at(points);
    return interleaved(velocity, vorticity, simulation_.pressure_at(points));
  }
  [[nodiscard]] std::vector<double> pressure_at(
      std::span<const vortlet::Point<>> points) const override {
    return simulation_.pressure_at(points);
  }
  [[nodiscard]] std::vector<vortlet::BodyState> body_states() const override {
    std::vector<vortlet::BodyState> all;
    if constexpr (walled) {
      while (all.size() < simulation_.bodies().size())
        all.push_back(simulation_.body_state(all.size()));
    }
    return all;
  }
  [[nodiscard]] std::vector<vortlet::Loads> loads() const override {
    std::vector<vortlet::Loads> all;
    if constexpr (walled) {
      while (all.size() < simulation_.bodies().size()) all.push_back(simulation_.loads(all.size()));
    }
    return all;
  }
  [[nodiscard]] std::vector<vortlet::WallValue> wall_values() const override {
    if constexpr (walled) return simulation_.wall_values();
    return {};
  }
  [[nodiscard]] bool nudged() const override {
    if constexpr (walled) return simulation_.nudged();
    return false;
  }
  [[nodiscard]] double total_heat() const override {
    if constexpr (Scheme::heated) return simulation_.total_heat();
    return 0;
  }
  [[nodiscard]] std::vector<double> temperature_at(
      [[maybe_unused]] std::span<const vortlet::Point<>> points) const override {
    if constexpr (Scheme::heated) return simulation_.temperature_at(points);
    return {};
  }
  [[nodiscard]] std::vector<vortlet::HeatTransfer> heat_transfers() const override {
    std::vector<vortlet::HeatTransfer> all;
    if constexpr (walled && Scheme::heated) {
      while (all.size() < simulation_.bodies().size())
        all.push_back(simulation_.heat_from(all.size()));
    }
    return all;
  }
  [[nodiscard]] std::vector<vortlet::WallHeat> wall_heat() const override {
    if constexpr (walled && Scheme::heated) return simulation_.wall_heat();
    return {};
  }
  void step_towards(double time) override {
    simulation_.advance_to(time, [](const auto&) { return false; });
  }
  void add_tracers(std::span<const vortlet::Point<>> points) override {
    simulation_.add_tracers(points);
  }
  void write_image(const std::filesystem::path& path,
                   const vortlet::ImageGrid& grid) const override {
    vortlet::write_image(path, simulation_, grid);
  }
  std::filesystem::path write_snapshot(const std::filesystem::path& path) const override {
    return vortlet::write_snapshot(path, simulation_);
  }
  void write_checkpoint(const std::filesystem::path& path, const std::string& note) const override {
    vortlet::write_checkpoint(path, simulation_, note);
  }

 private:
  static constexpr bool walled = vortlet::detail::HasWalls<Scheme>;

  vortlet::Simulation<double, Scheme> simulation_;
};

/// Starts from the checkpoint if there is one, and else from the input.
template <Machine On>
std::unique_ptr<AnySimulation> make_simulation(const SimulateOptions& options,
                                               const vortlet::Checkpoint* checkpoint, Input input,
                                               const typename On::Team& team) {
  using Result = std::unique_ptr<AnySimulation>;
  const std::vector<vortlet::Body> bodies = options.surroundings.bodies();
  const auto gust = options.surroundings.gust();
  const auto make = [&]<class Base, class Domain, class Integrator>(
                        Base, Domain, Integrator integrator) -> Result {
    using Scheme = typename On::template Scheme<Configured<Base, Domain, Integrator>>;
    using Simulation = vortlet::Simulation<double, Scheme>;
    typename Simulation::Policies policies{
        .integrator = integrator, .team = team, .stream_at = gust};
    if constexpr (vortlet::detail::HasWalls<Base>) policies.bodies = bodies;
    if constexpr (Base::heated) policies.heat = std::move(input.heat);
    return std::make_unique<SimulationOf<Scheme>>([&] {
      return checkpoint
                 ? checkpoint->resume<double, Scheme>(std::move(policies))
                 : Simulation(std::move(input.particles), options.parameters, std::move(policies));
    });
  };
  const auto with_integrator = [&]<class Base>(Base, auto build) -> Result {
    if (options.integrator != "imex")
      return build(runge_kutta_named(options.integrator, typename Base::Integrator{}));
    if constexpr (On::has_imex) return build(vortlet::Imex<>{});
    throw vortlet::ParameterError(
        "--integrator imex is not supported under MPI: use an explicit one");
  };
  const auto with_heat = [&]<class Base>(Base) -> Result {
    using Heated = vortlet::Heated<Base>;
    const auto method = runge_kutta_named(options.integrator, typename Base::Integrator{});
    if (options.walled) return make(vortlet::Walled<Heated>{}, vortlet::Plane{}, method);
    return options.parameters.period ? make(Heated{}, vortlet::Periodic{}, method)
                                     : make(Heated{}, vortlet::Plane{}, method);
  };
  if (options.parameters.diffusivity) {
    return options.common.scheme == "regridded" ? with_heat(vortlet::RegriddedScheme{})
                                                : with_heat(vortlet::PositiveScheme{});
  }
  const auto with_walls = [&]<class Base>(Base base) {
    return with_integrator(base, [&](auto integrator) {
      return make(vortlet::Walled<Base>{}, vortlet::Plane{}, integrator);
    });
  };
  if (options.walled) {
    if (options.common.scheme == "regridded") return with_walls(vortlet::RegriddedScheme{});
    if (options.common.scheme == "accurate") return with_walls(vortlet::AccurateScheme{});
    return with_walls(vortlet::PositiveScheme{});
  }
  return with_scheme(options.common, [&]<class Base>(Base base) {
    return with_integrator(base, [&](auto integrator) {
      return options.parameters.period ? make(base, vortlet::Periodic{}, integrator)
                                       : make(base, vortlet::Plane{}, integrator);
    });
  });
}

}  // namespace examples
