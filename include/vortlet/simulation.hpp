#pragma once

// A whole flow: the public front of the engine that takes its steps.

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/diffusion/removal.hpp"
#include "vortlet/geometry/motion.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/simulation/detail/assembly.hpp"
#include "vortlet/simulation/detail/outputs/flow_fields.hpp"
#include "vortlet/simulation/detail/outputs/flow_warnings.hpp"
#include "vortlet/simulation/energetics.hpp"
#include "vortlet/simulation/schemes.hpp"

namespace vortlet {

namespace detail {
struct SavedState;
template <Real T, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class HeatOutputs;
}  // namespace detail

/// A viscous flow in two dimensions: a cloud, the policies that advance it, and the time loop.
/// A call that throws leaves it as it was before that call's last step.
template <Real T = double, SimulationScheme Scheme = DefaultScheme>
class Simulation {
 public:
  using Scalar = T;
  using Velocity = typename Scheme::Velocity;
  using Integrator = typename Scheme::Integrator;
  static_assert(VelocityPolicy<Velocity, T>,
                "a scheme's Velocity needs evaluate(sources, x, y, u, v)");
  static_assert(IntegratorPolicy<Integrator>,
                "a scheme's Integrator must be a RungeKutta or an Imex");

  /// Instances of the policies, for those that need more than their defaults.
  struct Policies {
    std::optional<Velocity> velocity{};
    Integrator integrator{};
    typename Scheme::Team team{};
    typename Scheme::Walls::Bodies bodies{};          ///< For a Walled scheme.
    SpacingFunction spacing_at{};                     ///< For a Graded or a Walled scheme.
    std::function<Point<>(double time)> stream_at{};  ///< Added to the parameters' stream.
    /// For a Heated scheme: the heat at the start, as add_heat takes it.
    std::conditional_t<Scheme::heated, Cloud<T>, std::nullptr_t> heat{};
  };

  Simulation(Cloud<T> cloud, const Parameters& parameters, Policies policies = {})
      : assembly_(parameters, policies) {
    detail::State<T> start{std::move(cloud), {}, {}, engine().flow().settings().geometry};
    if constexpr (Scheme::heated) heating().add(policies.heat, start);
    engine().adopt(std::move(start), false);
  }

  [[nodiscard]] double time() const { return engine().time(); }
  [[nodiscard]] std::size_t steps() const { return engine().steps(); }
  [[nodiscard]] const Cloud<T>& cloud() const { return engine().state().particles; }
  /// They keep their order, and their circulation is zero. One that has left through a wall stays
  /// where it did so, and is no longer in_fluid.
  [[nodiscard]] const Cloud<T>& tracers() const { return engine().state().tracers; }
  [[nodiscard]] const Parameters& parameters() const { return engine().parameters(); }
  [[nodiscard]] const Statistics& statistics() const { return engine().flow().statistics; }
  [[nodiscard]] const typename Scheme::Team& team() const { return engine().team(); }

  [[nodiscard]] double spacing_at(Point<> p) const {
    return engine().flow().settings().spacing_at(*engine().state().geometry, p);
  }

  /// The number of particles. Under MPI it counts all ranks, as invariants() does.
  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(detail::team_sum(team(), static_cast<double>(cloud().size())));
  }

  /// With the wake that was dropped, and the vorticity inside bodies that turn and on walls that
  /// slip.
  [[nodiscard]] Invariants invariants() const { return engine().invariants(); }

  /// The Loads on a body at the end of the last step, and zero before the first.
  [[nodiscard]] auto loads(std::size_t body) const requires detail::HasWalls<Scheme> {
    return walls().loads(body);
  }

  /// A WallValue for each wall particle, body by body, with the fluid on the right.
  [[nodiscard]] auto wall_values() const requires detail::HasWalls<Scheme> {
    return walls().wall_values();
  }

  /// The BodyState of a body now.
  [[nodiscard]] auto body_state(std::size_t body) const requires detail::HasWalls<Scheme> {
    return walls().state(body);
  }

  /// As they were given.
  [[nodiscard]] auto bodies() const requires detail::HasWalls<Scheme> {
    return std::span(walls().layout().bodies().data(), walls().layout().bodies().size());
  }

  /// The heat of each particle of the cloud: its temperature times its area.
  [[nodiscard]] std::span<const T> heat() const requires(Scheme::heated) {
    return {engine().state().heat.data(), engine().state().heat.size()};
  }

  /// On all ranks, with that of the wake that was dropped.
  [[nodiscard]] double total_heat() const requires(Scheme::heated) { return heating().total(); }

  /// The HeatTransfer from a body to the fluid.
  [[nodiscard]] auto heat_from(std::size_t body) const
      requires(Scheme::heated&& detail::HasWalls<Scheme>) {
    return heating().from(body);
  }

  /// A WallHeat for each wall particle, in the order of wall_values.
  [[nodiscard]] auto wall_heat() const requires(Scheme::heated&& detail::HasWalls<Scheme>) {
    return heating().along_walls();
  }

  /// Whether the wake was symmetric and has been given its nudge, or is being given it.
  [[nodiscard]] bool nudged() const requires detail::HasWalls<Scheme> {
    return assembly_.wake().nudged();
  }

  /// The reasons to doubt the result, as the flow is now. It takes a fraction of a step's time.
  [[nodiscard]] std::vector<Warning> warnings() const {
    constexpr bool regridded = std::same_as<typename Scheme::Upkeep, ByRegridding>;
    if constexpr (detail::HasWalls<Scheme>) {
      std::vector<Warning> found =
          detail::flow_warnings(engine(), regridded, walls().drive_the_fluid());
      walls().add_warnings(found);
      if constexpr (Scheme::heated) heating().add_warnings(found);
      return found;
    }
    return detail::flow_warnings(engine(), regridded, false);
  }

  /// Takes steps until the time is exactly `end_time`, and calls observer(*this) after each. An
  /// observer that returns false stops the loop, on every rank.
  template <std::invocable<Simulation&> Observer>
  void advance_to(double end_time, Observer&& observer) {
    detail::require_agreed(team(), "end_time", end_time);
    const double rounding = 4 * std::numeric_limits<double>::epsilon() * std::abs(time());
    detail::require("end_time", end_time, end_time >= time() - rounding,
                    "at least the present time ", time());
    if (end_time <= time() + rounding) engine().round_time_to(end_time);
    while (time() < end_time) {
      engine().step(end_time);
      bool go_on = true;
      team().together([&] {
        if constexpr (std::same_as<std::invoke_result_t<Observer, Simulation&>, bool>) {
          go_on = observer(*this);
        } else {
          observer(*this);
        }
      });
      if (team().max(go_on ? 0 : 1) > 0) return;
    }
  }

  void advance_to(double end_time) {
    advance_to(end_time, [](const Simulation&) {});
  }

  /// Appends particles, as when vorticity is shed into the flow.
  void add_particles(const Cloud<T>& particles) {
    engine().add(particles, {});
    engine().note_added_particles();
  }

  /// Adds heat, as particles whose gamma is a temperature times an area. seed makes them from a
  /// temperature field.
  void add_heat(const Cloud<T>& particles) requires(Scheme::heated) {
    detail::State<T> state = engine().state();
    heating().add(particles, state);
    engine().adopt(std::move(state), false);
    engine().note_added_particles();
  }

  /// Appends points that move with the flow and do not act on it.
  void add_tracers(std::span<const Point<T>> positions) { engine().add({}, positions); }

  /// Adds velocity(time, position) to the induced one: a free stream, for example. It must be free
  /// of divergence and curl. It is called from one thread, and checkpoints do not hold it.
  void set_external_velocity(std::function<Point<T>(double, Point<T>)> velocity) {
    engine().flow().outer.external_velocity.swap(velocity);
    if (!detail::HasWalls<Scheme> || steps() > 0) return;
    try {
      engine().add({}, {});  // The walls answer it at once.
    } catch (...) {
      engine().flow().outer.external_velocity.swap(velocity);
      throw;
    }
  }

  /// Gives a body that moves another motion, from the next step on.
  void set_motion(std::size_t body,
                  std::function<Motion(double time)> motion_at) requires detail::HasWalls<Scheme> {
    control().set_motion(body, std::move(motion_at));
  }

  void set_motion(std::size_t body, Motion motion) requires detail::HasWalls<Scheme> {
    set_motion(body, [motion](double) { return motion; });
  }

  /// The same for a body that has a wall velocity.
  void set_wall_velocity(
      std::size_t body,
      std::function<Point<>(double, Point<>)> velocity_at) requires detail::HasWalls<Scheme> {
    control().set_wall_velocity(body, std::move(velocity_at));
  }

  [[nodiscard]] std::vector<Point<T>> velocity_at(std::span<const Point<T>> points) const {
    return engine().velocity_at(points);
  }

  /// With the blobs of the velocity policy or, if it has none, Gaussians of the scheme's radius.
  [[nodiscard]] std::vector<T> vorticity_at(std::span<const Point<T>> points) const {
    std::vector<T> values;
    if constexpr (requires { assembly_.velocity().policy().vorticity_at(cloud(), points); }) {
      team().together(
          [&] { values = assembly_.velocity().policy().vorticity_at(cloud(), points); });
    } else {
      values = fields().vorticity_at(points);
    }
    if constexpr (detail::HasWalls<Scheme>) walls().correct_vorticity(points, values);
    return values;
  }

  /// Smoothed as the vorticity is. It is zero in a solid.
  [[nodiscard]] std::vector<T> temperature_at(std::span<const Point<T>> points) const
      requires(Scheme::heated) {
    return heating().temperature_at(points, &detail::BlobSum<Blob, T, Team>::at);
  }

  /// u = ∂ψ/∂y and v = −∂ψ/∂x. In the plane it is that of the stream and −Σ Γ
  /// ln(r/length_scale)/2π.
  [[nodiscard]] std::vector<T> stream_function_at(std::span<const Point<T>> points) const {
    return fields().stream_function_at(points);
  }

  /// At density 1. It is zero far away and in a solid, and has zero mean in a periodic box or along
  /// a container.
  [[nodiscard]] std::vector<T> pressure_at(std::span<const Point<T>> points) const {
    return fields().pressure_at(points);
  }

  [[nodiscard]] Energetics energetics() const { return fields().energetics(); }

  [[nodiscard]] bool in_fluid([[maybe_unused]] Point<> p) const {
    if constexpr (detail::HasWalls<Scheme>) return walls().in_fluid(p);
    return true;
  }

 private:
  friend detail::SavedState;

  using Domain = typename Scheme::Domain;
  using Team = typename Scheme::Team;
  using Blob = typename detail::Assembly<T, Scheme>::OwnVelocity::Blob;

  [[nodiscard]] detail::Engine<T, Domain, Team>& engine() const { return assembly_.engine(); }

  [[nodiscard]] auto fields() const {
    if constexpr (detail::HasWalls<Scheme>) {
      return detail::WalledFields<T, Blob, Team>(engine());
    } else {
      return detail::FlowFields<T, Blob, Domain, Team>(engine());
    }
  }

  [[nodiscard]] auto walls() const { return detail::WallOutputs<T, Team>(engine()); }

  [[nodiscard]] auto control() { return detail::BodyControl<T, Team>(engine()); }

  [[nodiscard]] auto heating() const {
    return detail::HeatOutputs<T, Domain, Team, typename Scheme::Walls>(engine());
  }

  /// Probes use its scratch space, so even const calls are for one thread at a time.
  mutable detail::Assembly<T, Scheme> assembly_;
};

}  // namespace vortlet
