#pragma once

// The velocity w of the fluid relative to the walls, at one time. A wall where it is not zero
// carries a vortex sheet of strength w·t and a source sheet of strength w·n. These make the
// velocity jump by w across the wall, so the no-slip solve still brings the solid side to rest.
// wall_sheets.hpp implements this class.

#include <cstddef>
#include <memory>
#include <optional>

#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/warning.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/velocity/detail/evaluation.hpp"
#include "vortlet/walls/detail/loads/impulse.hpp"
#include "vortlet/walls/detail/no_slip/shifted_sources.hpp"

namespace vortlet::detail {

struct WallVelocitySetup {
  SharedLayout start, layout;    ///< At time 0, and at this time.
  Span<const BodyState> bodies;  ///< Empty if none of them moves.
  double time, viscosity;
  Span<const double> outlet;  ///< As WallVelocity::outlet. If it is empty, the outflow is uniform.
};

/// It never changes, so stages and copies of a simulation share it.
class WallVelocity {
 public:
  Buffer<double> circulations;  ///< ∮ w·t ds, for each body.
  Buffer<double> strengths;     ///< ∫ w·t ds and ∫ w·n ds, over the length of each site.
  Buffer<Facet> permeable;      ///< The facets that fluid passes through.
  Buffer<double> outlet;        ///< The unknowns of the outlet, which the integrator advances.
  Buffer<Point<>> probes;       ///< Where their rates need the velocity.

  virtual ~WallVelocity() = default;

  /// w at an arc length.
  [[nodiscard]] virtual Vector at(Index body, double arc) const = 0;
  [[nodiscard]] virtual bool is_permeable(const WallPoint& wall) const = 0;
  /// The velocity that the sheets induce.
  [[nodiscard]] virtual Vector induced(Vector p) const = 0;
  /// Calls add(point, velocity) with the same on the solid side, for the points of all panels.
  virtual void add_slip(FunctionRef<void, std::size_t, Vector> add) const = 0;
  /// What w adds to the velocity of a particle near a wall, once that is restrained. `first`
  /// is that of the step's first stage.
  [[nodiscard]] virtual Vector carried(const Shift& shift, const WallVelocity& first) const = 0;
  /// From the velocity at each of the probes.
  virtual void find_outlet_rates(FunctionRef<Vector, std::size_t> velocity,
                                 Span<double> rates) const = 0;
  /// Where a tracer is now, if it has left the fluid by the end of its displacement. It was at
  /// `from` when the walls were as `before`.
  [[nodiscard]] virtual std::optional<Vector> exit_of(const WallLayout& before, Vector from,
                                                      Vector to) const = 0;
  /// Calls visit(velocities) for places all along the walls, with w at each of the `times`.
  virtual void look_ahead(Span<const double> times,
                          FunctionRef<void, Span<const Vector>> visit) const = 0;

  // Its terms in the balance of impulse: see sheet_loads.hpp.
  virtual void add_stored(Impulse& stored) const = 0;
  virtual void add_rates(Impulse& rates) const = 0;

  // For the outputs.
  /// Adds those of the vortex sheets, but for a container's.
  [[nodiscard]] virtual Invariants add_invariants(Invariants sums) const = 0;
  [[nodiscard]] virtual std::optional<Warning> warning(Index body) const = 0;
  /// `rates` are those of the strengths.
  virtual void add_wall_pressure(Span<const double> rates, Span<WallValue> values) const = 0;
  /// Adds −∂φ/∂t of the source sheets at some points.
  virtual void add_source_pressure(Span<const double> rates, Span<const Point<>> points,
                                   double length_scale, Span<double> values) const = 0;
  /// Turns ∂ω/∂n as the whole flux of vorticity would have it into that of diffusion alone.
  virtual void correct_slopes(Span<const WallValue> values, Span<double> slopes) const = 0;
  virtual void add_stream_function(Span<const Point<>> points, double length_scale, bool with_cuts,
                                   Span<double> values) const = 0;
  /// The part of the energy that lies along the walls. stream_function(points) is that of the
  /// whole flow relative to the `stream`, without cuts.
  [[nodiscard]] virtual double energy(
      FunctionRef<Buffer<double>, Span<const Point<>>> stream_function, Vector stream,
      double length_scale) const = 0;

  /// Adds what the sheets induce at some points.
  template <Real T>
  VORTLET_NOINLINE void add_induced(const Targets<T>& targets) const {
    parallel_for(targets.size(), [&](std::size_t i) {
      const Vector u = induced(targets.positions()(i));
      targets.u[i] += static_cast<T>(u.x);
      targets.v[i] += static_cast<T>(u.y);
    });
  }
};

/// Null if no wall has a velocity.
using SharedWallVelocity = std::shared_ptr<const WallVelocity>;

/// The first body that has a wall velocity or an outlet, or null.
inline const Body* first_with_wall_velocity(Span<const Body> bodies) {
  for (const Body& body : bodies) {
    if (BodyAccess::has_wall_velocity(body)) return &body;
  }
  return nullptr;
}

}  // namespace vortlet::detail
