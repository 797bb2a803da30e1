#pragma once

// The hooks through which walls enter a simulation. Without walls they do nothing;
// wall_boundary.hpp overrides them.

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/part.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/particles/detail/rearrangement.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/simulation/detail/outer_flow.hpp"
#include "vortlet/time/detail/state.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class Boundary {
 public:
  struct Setup {
    const Parameters& parameters;
    const Settings& settings;
    const Team& team;
    bool regridded;
    bool stream_varies;
  };

  virtual ~Boundary() = default;

  /// If bodies move, the settings with their present walls and grading. Otherwise null.
  [[nodiscard]] virtual const Settings* moved_settings() const { return nullptr; }

  /// Checks given particles and tracers, and adds those of the walls.
  virtual void admit(State<T>& /*state*/) {}

  /// Makes admitted particles the state, after meeting the wall condition if they are `fresh`.
  virtual void settle(double /*time*/, Cloud<T>& /*particles*/, bool /*fresh*/,
                      const OuterFlow<T>& /*outer*/) {}

  // A step calls tend_wake and open, then constrain and restrain at each stage, then close and
  // commit.
  virtual Rearrangement tend_wake(State<T>& /*start*/) { return {}; }
  virtual void open(double /*time*/, State<T>& /*start*/, const OuterFlow<T>& /*outer*/) {}
  virtual void constrain(double /*time*/, State<T>& /*state*/, const OuterFlow<T>& /*outer*/) {}

  /// What stands in for the particles of the stage in the Biot-Savart law.
  virtual const Cloud<T>& stage_sources(const Cloud<T>& particles) { return particles; }
  virtual void restrain(double /*time*/, State<T>& /*rates*/,
                        Span<const WallStencilMoments> /*stencils*/) {}

  /// Returns how much Σ|Γ| the walls have created.
  virtual double close(double /*time*/, State<T>& /*result*/, const OuterFlow<T>& /*outer*/) {
    return 0;
  }
  virtual void commit(double /*step*/, Point<> /*stream_displacement*/) {}

  /// After a step that has failed.
  virtual void rewind() {}

  /// By what factor a step is too long for the bodies.
  [[nodiscard]] virtual double excess(double /*time*/, double /*step*/,
                                      double /*flow_speed*/) const {
    return 0;
  }

  /// How much of the shear at a point counts towards the step.
  [[nodiscard]] virtual double shear_weight(Point<> /*p*/) const { return 1; }

  /// Of the vorticity that is not in the particles.
  [[nodiscard]] virtual Invariants elsewhere() const { return {}; }

  // What stands in for any particles or points.
  virtual const Cloud<T>& sources(const Cloud<T>& particles) { return particles; }
  virtual const Cloud<T>& probes(const Cloud<T>& points) { return points; }

  /// Adds what the inside of the bodies induces.
  virtual void add_induced(const Cloud<T>& /*points*/, Cloud<T>& /*velocities*/) const {}
  virtual void restrain_probes(const Cloud<T>& /*points*/, Cloud<T>& /*velocities*/) {}

  virtual void save(StateSink& /*sink*/) const {}
  virtual void load(const StateSource& /*source*/) {}
};

template <WallsPolicy Walls, Real T, TeamPolicy Team>
class BoundaryOf final : public Boundary<T, Team> {
  static_assert(std::same_as<Walls, NoWalls>,
                "a Simulation with walls needs vortlet/simulation/walled_flow.hpp");

 public:
  explicit BoundaryOf(const typename Boundary<T, Team>::Setup& /*setup*/) {}
};

}  // namespace vortlet::detail
