#pragma once

// The no-slip condition, for any storage and any velocity solver.

#include <cstddef>
#include <type_traits>
#include <vector>

#include "vortlet/core/parameters.hpp"
#include "vortlet/particles/detail/staging.hpp"
#include "vortlet/walls/detail/no_slip/fixed_walls.hpp"

namespace vortlet {

/// Gives the wall particles the circulations that stop the fluid at the walls. Of the parameters it
/// reads the spacing and the stream.
template <Real T = double>
class NoSlip {
 public:
  NoSlip(const Parameters& parameters, const std::vector<Body>& bodies)
      : solver_({parameters, bodies}) {}

  /// The particles must have one at exactly each of these, in any order.
  [[nodiscard]] std::vector<Point<T>> wall_positions() const {
    std::vector<Point<T>> positions;
    for (const detail::WallSite& site : solver_->sites())
      positions.push_back(detail::narrow<T>(site.position));
    return positions;
  }

  /// Writes the wall particles' entries of `gamma`, which is the particles' circulation. Each body
  /// keeps its sum, and a container takes the opposite of all else.
  template <Particles Storage, Field Gamma>
  void solve(const Storage& particles, Gamma&& gamma) {
    detail::require_size("gamma", detail::size_of(gamma), detail::size_of(particles));
    solver_->solve(staging_.cloud(particles),
                   [&](detail::Index i, T value) { detail::entry(gamma, i) = value; });
  }

  /// The particles, with those near a wall shifted along its normal. Sum the velocity of these, at
  /// these. Their impulse gives the force.
  template <Particles Storage>
  const Cloud<T>& sources(const Storage& particles) {
    return solver_->sources(staging_.cloud(particles));
  }

  /// Turns the velocities that the last sources induce into those with which the particles move.
  template <Field U, Field V>
  void restrain(U&& u, V&& v) const {
    const detail::ShiftedSources<T>& sources = solver_->last_sources();
    detail::require_size("u", detail::size_of(u), sources.cloud().size());
    detail::require_size("v", detail::size_of(v), sources.cloud().size());
    detail::add_stream(solver_->stream(), u, v);
    sources.restrain(u, v);
  }

  /// Where a particle ends up that sets out from `from` for `to`: a wall reflects it.
  [[nodiscard]] Point<T> confined(Point<T> from, Point<T> to) const {
    for (const double coordinate : {from.x, from.y, to.x, to.y})
      detail::require("a coordinate", coordinate, true, "finite");
    return detail::narrow<T>(solver_->confined(from, to));
  }

 private:
  detail::Part<detail::NoSlipSolver<T>, detail::FixedWalls<T>> solver_;
  detail::Staging<T> staging_;
};

}  // namespace vortlet
