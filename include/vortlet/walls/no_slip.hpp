#pragma once

// The no-slip condition, for any storage and any velocity solver.

#include <cstddef>
#include <type_traits>
#include <vector>

#include "vortlet/core/parameters.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/velocity/detail/stream.hpp"
#include "vortlet/walls/detail/condition.hpp"
#include "vortlet/walls/detail/solid_walls.hpp"

namespace vortlet {

/// Gives the wall particles the circulations that stop the fluid at the walls. Of the parameters it
/// reads the spacing and the stream.
template <Real T = double>
class NoSlip {
 public:
  NoSlip(const Parameters& parameters, const std::vector<Body>& bodies)
      : stream_(detail::checked_stream<T>(parameters)),
        condition_(
            detail::SolidWalls::lay_out(detail::SolidWalls::fixed(bodies), parameters.spacing,
                                        std::same_as<T, float>, detail::Solo{}),
            {}) {
    detail::require_no_stream_in_container(layout(), parameters.stream);
  }

  /// The particles must have one at exactly each of these, in any order.
  [[nodiscard]] std::vector<Point<T>> wall_positions() const {
    std::vector<Point<T>> positions;
    for (const detail::WallSite& site : layout().sites())
      positions.push_back(detail::narrow<T>(site.position));
    return positions;
  }

  /// Writes the wall particles' entries of `gamma`, which is the particles' circulation. Each body
  /// keeps its sum, and a container takes the opposite of all else.
  template <Particles Storage, Field Gamma>
  void solve(const Storage& particles, Gamma&& gamma) {
    require_fit(particles);
    detail::require_size("gamma", detail::size_of(gamma), detail::size_of(particles));
    detail::require_wall_particles(layout(), particles);
    solved_.resize(0);
    for (std::size_t i = 0; i < detail::size_of(particles); ++i)
      solved_.add(detail::narrow<T>(detail::positions_of(particles)(i)),
                  static_cast<T>(detail::amounts_of(particles)(i)));
    const auto write = [&](detail::Index i, T value) {
      detail::entry(gamma, i) = solved_.gamma()[i] = value;
    };
    condition_.balance_container(solved_, write);
    condition_.solve(
        solved_, [&](const detail::Targets<T>& set) { detail::add_stream(stream_, set.u, set.v); },
        write);
  }

  /// The particles, with those near a wall a little further from it. Sum the velocity of these, at
  /// these. Their impulse gives the force.
  template <Particles Storage>
  const Cloud<T>& sources(const Storage& particles) {
    require_fit(particles);
    condition_.acting.survey(layout(), particles);
    return condition_.acting.cloud();
  }

  /// Turns the velocities that the last sources induce into those with which the particles move.
  template <Field U, Field V>
  void restrain(U&& u, V&& v) const {
    detail::require_size("u", detail::size_of(u), condition_.acting.cloud().size());
    detail::require_size("v", detail::size_of(v), condition_.acting.cloud().size());
    detail::add_stream(stream_, u, v);
    condition_.acting.restrain(u, v);
  }

  /// Where a particle ends up that sets out from `from` for `to`: a wall reflects it.
  [[nodiscard]] Point<T> confined(Point<T> from, Point<T> to) const {
    for (const double coordinate : {from.x, from.y, to.x, to.y})
      detail::require("a coordinate", coordinate, true, "finite");
    return detail::narrow<T>(layout().confined(from, to));
  }

 private:
  [[nodiscard]] const detail::WallLayout& layout() const { return condition_.layout(); }

  template <Particles Storage>
  void require_fit(const Storage& particles) const {
    detail::require_valid_input<T>(layout().spacing(), particles);
    detail::require_in_fluid(layout(), particles);
  }

  Point<T> stream_;
  detail::WallCondition<T, detail::Solo> condition_;
  Cloud<T> solved_;
};

}  // namespace vortlet
