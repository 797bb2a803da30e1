#pragma once

// The hook through which walls enter a simulation. Without walls it compiles to nothing;
// wall_boundary.hpp specialises it.

#include <span>

#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/detail/settings.hpp"
#include "vortlet/diffusion/detail/diffuser.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/simulation/schemes.hpp"
#include "vortlet/time/detail/phase.hpp"
#include "vortlet/velocity/detail/evaluation.hpp"

namespace vortlet::detail {

/// Adds the velocity that is not the particles' own.
template <class F, class T>
concept OuterFlow = std::invocable < F,
        const Targets<T>
& > ;

template <WallsPolicy Walls, Real T, SimulationScheme Scheme>
class Boundary {
  static_assert(std::same_as<Walls, NoWalls>,
                "a Simulation with walls needs vortlet/simulation/walled_flow.hpp");

 public:
  Boundary(const Parameters& /*parameters*/, const Settings& /*settings*/,
           const typename Scheme::Team& /*team*/) {}

  /// Checks given particles and tracers, and adds those of the walls.
  void admit(Phase<T>& /*phase*/) {}
  /// Makes admitted particles the state, after meeting the wall condition if they are `fresh`.
  void settle(Cloud<T>& /*particles*/, bool /*fresh*/, OuterFlow<T> auto /*outer*/) {}

  // A step calls tend_wake and open, then constrain and restrain at each stage, then close and
  // commit.
  Rearrangement tend_wake(Phase<T>& /*start*/) { return {}; }
  void open(Phase<T>& /*start*/, OuterFlow<T> auto /*outer*/) {}
  void constrain(double /*time*/, Phase<T>& /*phase*/, OuterFlow<T> auto /*outer*/) {}
  /// What stands in for the particles of the stage in the Biot-Savart law.
  const Cloud<T>& stage_sources(const Cloud<T>& particles) { return particles; }
  void restrain(double /*time*/, Phase<T>& /*rates*/, const Diffuser<T, Scheme>& /*diffuser*/) {}
  /// Returns how much Σ|Γ| the walls have created.
  double close(double /*time*/, Phase<T>& /*result*/, OuterFlow<T> auto /*outer*/) { return 0; }
  void commit(double /*step*/, Point<> /*way*/) {}
  /// After a step that has failed.
  void rewind() {}

  /// How much of the shear at a point counts towards the step.
  [[nodiscard]] double turning_share(Point<> /*p*/) const { return 1; }

  /// Of the vorticity that is not in the particles.
  [[nodiscard]] Invariants elsewhere() const { return {}; }

  // What stands in for any particles or points.
  const Cloud<T>& sources(const Cloud<T>& particles) { return particles; }
  const Cloud<T>& probes(const Cloud<T>& points) { return points; }
  /// Adds what the inside of the bodies induces.
  void add_induced(const Cloud<T>& /*points*/, Cloud<T>& /*velocities*/) const {}
  void restrain_probes(const Cloud<T>& /*points*/, Cloud<T>& /*velocities*/) {}
  void correct_vorticity(const Cloud<T>& /*particles*/, std::span<const Point<T>> /*points*/,
                         std::span<T> /*values*/) const {}

  void save(StateSink auto& /*sink*/) const {}
  void load(const StateSource auto& /*source*/) {}
};

}  // namespace vortlet::detail
