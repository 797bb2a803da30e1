#pragma once

// A Simulation whose scheme is chosen at run time.

#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "wall_velocities.hpp"

namespace examples {

class AnySimulation {
 public:
  using Points = std::span<const vortlet::Point<>>;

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
  [[nodiscard]] virtual std::vector<vortlet::Point<>> velocity_at(Points points) const = 0;
  [[nodiscard]] virtual std::vector<double> vorticity_at(Points points) const = 0;
  [[nodiscard]] virtual std::vector<double> stream_function_at(Points points) const = 0;
  [[nodiscard]] virtual std::vector<double> pressure_at(Points points) const = 0;
  [[nodiscard]] virtual std::vector<vortlet::BodyState> body_states() const = 0;
  [[nodiscard]] virtual std::vector<vortlet::Loads> loads() const = 0;
  [[nodiscard]] virtual std::vector<vortlet::WallValue> wall_values() const = 0;
  [[nodiscard]] virtual bool nudged() const = 0;
  // Without heat, these five are zero or empty.
  [[nodiscard]] virtual std::span<const double> heat() const = 0;
  [[nodiscard]] virtual double total_heat() const = 0;
  [[nodiscard]] virtual std::vector<double> temperature_at(Points points) const = 0;
  [[nodiscard]] virtual std::vector<vortlet::HeatTransfer> heat_transfers() const = 0;
  [[nodiscard]] virtual std::vector<vortlet::WallHeat> wall_heat() const = 0;
  virtual void step_towards(double time) = 0;
  virtual void add_particles(const vortlet::Cloud<>& particles) = 0;
  virtual void add_tracers(Points points) = 0;
  virtual void set_motion(std::size_t body, std::function<vortlet::Motion(double)> motion_at) = 0;
  virtual void set_wall_velocity(std::size_t body, WallVelocity velocity_at) = 0;
  virtual void write_image(const std::filesystem::path& path,
                           const vortlet::ImageGrid& grid) const = 0;
  virtual std::filesystem::path write_snapshot(const std::filesystem::path& path) const = 0;
  virtual void write_checkpoint(const std::filesystem::path& path,
                                const std::string& note) const = 0;
};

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
  [[nodiscard]] std::vector<vortlet::Point<>> velocity_at(Points points) const override {
    return simulation_.velocity_at(points);
  }
  [[nodiscard]] std::vector<double> vorticity_at(Points points) const override {
    return simulation_.vorticity_at(points);
  }
  [[nodiscard]] std::vector<double> stream_function_at(Points points) const override {
    return simulation_.stream_function_at(points);
  }
  [[nodiscard]] std::vector<double> pressure_at(Points points) const override {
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
  [[nodiscard]] std::span<const double> heat() const override {
    if constexpr (Scheme::heated) return simulation_.heat();
    return {};
  }
  [[nodiscard]] double total_heat() const override {
    if constexpr (Scheme::heated) return simulation_.total_heat();
    return 0;
  }
  [[nodiscard]] std::vector<double> temperature_at([[maybe_unused]] Points points) const override {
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
  void add_particles(const vortlet::Cloud<>& particles) override {
    simulation_.add_particles(particles);
  }
  void add_tracers(Points points) override { simulation_.add_tracers(points); }
  void set_motion([[maybe_unused]] std::size_t body,
                  [[maybe_unused]] std::function<vortlet::Motion(double)> motion_at) override {
    if constexpr (walled) return simulation_.set_motion(body, std::move(motion_at));
    throw vortlet::ParameterError("this flow has no bodies");
  }
  void set_wall_velocity([[maybe_unused]] std::size_t body,
                         [[maybe_unused]] WallVelocity velocity_at) override {
    if constexpr (walled) return simulation_.set_wall_velocity(body, std::move(velocity_at));
    throw vortlet::ParameterError("this flow has no bodies");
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

}  // namespace examples
