#pragma once

// What walls add to the stream function, the energy and the pressure. In Bernoulli's B they are a
// layer of dipoles B n − (νω + ∂ψ/∂t) t, with n into the fluid, t along the wall, and ψ that of the
// wall's own motion through the stream.

#include <cmath>
#include <concepts>
#include <cstddef>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/simulation/detail/flow_fields.hpp"
#include "vortlet/simulation/detail/walls/wall_boundary.hpp"
#include "vortlet/walls/detail/wall_warnings.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class WallFields {
  using Walls = BoundaryOf<SolidWalls, T, Team>;

 public:
  /// The boundary must be one with walls.
  WallFields(Boundary<T, Team>& boundary, const Cloud<T>& particles, const Parameters& parameters,
             const Team& team);

  // As the functions of Simulation.
  [[nodiscard]] Loads loads(std::size_t body) const;
  [[nodiscard]] BodyState state(std::size_t body) const;
  [[nodiscard]] std::vector<WallValue> wall_values() const;
  [[nodiscard]] bool nudged() const;
  [[nodiscard]] bool in_fluid(Point<> p) const;
  [[nodiscard]] std::span<const Body> bodies() const { return layout_.bodies(); }

  [[nodiscard]] bool bodies_move() const { return boundary_.moves(); }

  /// The layer of an impulsive start has no thickness, so it is only judged once it has `spread`.
  void add_warnings(const Settings& settings, Point<> stream, bool spread,
                    std::vector<Warning>& warnings) const;

  /// Replaces the vorticity at those of the points that are beside a wall.
  void correct_vorticity(Span<const Point<T>> points, Span<T> values) const;

  /// That of the inside of the bodies. Outside a container, all moves with it.
  void add_stream_function(const Cloud<T>& points, Span<double> values) const {
    for (std::size_t body = 0; boundary_.moves() && body < layout_.bodies().size(); ++body) {
      const BodyState state = boundary_.state(body);
      const InteriorStreamFunction interior(layout_.surface().wall(body), parameters_.length_scale);
      parallel_for(points.size(), [&](std::size_t i) {
        if (state.spin != 0) values[i] += state.spin * interior.at(points.position(i));
        if (layout_.bodies()[body].is_container())
          values[i] += rigid_stream_function(state, points.position(i));
      });
    }
  }

  /// `values` has an entry for each particle.
  void correct_vorticity(Span<double> values) {
    WallVorticity beside_walls = boundary_.vorticity_beside_walls(particles_);
    for (const Shift& offset : boundary_.acting().offsets())
      values[offset.particle] =
          beside_walls.at(particles_.position(offset.particle)).value_or(values[offset.particle]);
  }

  /// ½∮ψ u·t ds over the walls. stream_function_at(points) leaves out the stream.
  template <Callable<const Cloud<T>&> StreamFunctionAt>
  double energy(Vector stream, StreamFunctionAt stream_function_at) {
    Cloud<T> sites;
    for (const WallSite& site : layout_.sites()) sites.add(narrow<T>(site.position), 0);
    const Buffer<double> on_walls =
        boundary_.moves() ? stream_function_at(sites) : Buffer<double>(sites.size());
    double total = 0;
    for (std::size_t body = 0; body < layout_.bodies().size(); ++body) {
      const Area& area = layout_.area(body);
      const double spin = boundary_.state(body).spin;
      const Vector velocity = rigid_velocity(boundary_.state(body), area.centroid) - stream;
      double level = 0;
      for (std::size_t k = layout_.first_site(body); k < layout_.first_site(body + 1); ++k) {
        const WallSite& site = layout_.sites()[k];
        level += (on_walls[k] -
                  rigid_stream_function({area.centroid, 0, velocity, spin}, site.position)) *
                 site.length / layout_.perimeter(body);
      }
      total +=
          area.size * (spin * level - velocity.dot(velocity) / 2) - spin * spin * area.polar_moment;
    }
    return total;
  }

  /// `gain` is the stream's acceleration, and of_particles(points) the pressure without the layer.
  /// That is rough on the wall itself, so points there take theirs from two places further out.
  template <Callable<const Cloud<T>&> OfParticles>
  Buffer<double> pressure_at(const Cloud<T>& points, Vector gain, OfParticles of_particles) {
    ShiftedSources<T> acting;
    acting.build(layout_, points);
    Cloud<T> probes = acting.cloud();
    for (const Shift& offset : acting.offsets())
      probes.add(narrow<T>(acting.place(offset) + 2 * offset.shift), 0);
    Buffer<double> values = of_particles(probes);
    add_layer(probes, gain, values);
    for (std::size_t further = points.size(); const Shift& offset : acting.offsets())
      values[offset.particle] += values[offset.particle] - values[further++];
    values.resize(points.size());
    const Vector container =
        layout_.container() == no_index ? Point<>() : boundary_.state(layout_.container()).velocity;
    for (std::size_t i = 0; i < points.size(); ++i)
      values[i] = is_deep_in_solid(layout_, points.position(i))
                      ? 0
                      : values[i] + container.dot(container) / 2;
    return values;
  }

 private:
  void add_layer(const Cloud<T>& probes, Vector gain, Span<double> values) {
    const std::vector<WallValue> walls = boundary_.wall_values(particles_);
    const PanelQuadrature<T> layer(layout_);
    Buffer<Point<>> dipoles;
    for (std::size_t k = 0; k < layer.points().size(); ++k) {
      const std::size_t site = k / layer.a_panel;
      const double share = (static_cast<double>(k % layer.a_panel) + 0.5) / layer.a_panel;
      const WallValue &from = walls[site], &to = walls[layout_.next_site(site)];
      const BodyState state = boundary_.state(from.body);
      const Vector p = layer.points().position(k), u = rigid_velocity(state, p),
                   own = state.velocity;
      // Constants make no field, but large ones would make an error.
      const double bernoulli = std::lerp(from.pressure, to.pressure, share) +
                               (u.dot(u) - own.dot(own)) / 2 + gain.dot(p - state.position);
      const double shear = parameters_.viscosity * std::lerp(from.vorticity, to.vorticity, share) +
                           rigid_stream_function(rate_of(from.body, gain), p);
      dipoles.push_back(bernoulli * layer.stride(k).right() - shear * layer.stride(k));
    }
    MultipoleSum<Singular> sum({.tolerance = 1e-7});
    add_dipoles(
        layer.points(), dipoles, probes,
        [&](const Cloud<T>& cloud, TargetSets<T> sets) { sum.sum(cloud, sets); }, values);
  }

  /// How fast a body's velocity through the stream changes at a fixed place, as a rigid motion.
  [[nodiscard]] BodyState rate_of(std::size_t body, Vector gain) const {
    const BodyState state = boundary_.state(body);
    const Triple own = boundary_.moves() ? boundary_.motion().acceleration(body) : Triple{};
    return {state.position, 0,
            Vector(own[0], own[1]) - state.spin * Vector(state.velocity).left() - gain, own[2]};
  }

  Walls& boundary_;
  const WallLayout& layout_;
  const Cloud<T>& particles_;
  const Parameters& parameters_;
  const Team& team_;
};

template <Real T, TeamPolicy Team>
WallFields<T, Team>::WallFields(Boundary<T, Team>& boundary, const Cloud<T>& particles,
                                const Parameters& parameters, const Team& team)
    : boundary_(static_cast<Walls&>(boundary)),
      layout_(boundary_.layout()),
      particles_(particles),
      parameters_(parameters),
      team_(team) {}

template <Real T, TeamPolicy Team>
Loads WallFields<T, Team>::loads(std::size_t body) const {
  return boundary_.loads(body);
}

template <Real T, TeamPolicy Team>
BodyState WallFields<T, Team>::state(std::size_t body) const {
  return boundary_.state(body);
}

template <Real T, TeamPolicy Team>
std::vector<WallValue> WallFields<T, Team>::wall_values() const {
  return boundary_.wall_values(particles_);
}

template <Real T, TeamPolicy Team>
bool WallFields<T, Team>::nudged() const {
  return boundary_.nudged();
}

template <Real T, TeamPolicy Team>
bool WallFields<T, Team>::in_fluid(Point<> p) const {
  return !layout_.surface().is_solid(p);
}

template <Real T, TeamPolicy Team>
void WallFields<T, Team>::correct_vorticity(Span<const Point<T>> points, Span<T> values) const {
  WallVorticity beside_walls = boundary_.vorticity_beside_walls(particles_);
  for (std::size_t i = 0; i < points.size(); ++i)
    values[i] = static_cast<T>(beside_walls.at(points[i]).value_or(values[i]));
}

template <Real T, TeamPolicy Team>
VORTLET_COLD void WallFields<T, Team>::add_warnings(const Settings& settings, Point<> stream,
                                                    bool spread,
                                                    std::vector<Warning>& warnings) const {
  const std::vector<WallValue> values = wall_values();
  const double viscosity = parameters_.viscosity;
  for (Index body = 0; body < layout_.bodies().size(); ++body) {
    for (const std::optional<Warning>& warning :
         {outline_warning(layout_, body),
          spread ? boundary_layer_warning(layout_, body, values, state(body).spin, viscosity)
                 : std::nullopt,
          near_wake_warning(settings, body, Vector(stream) - state(body).velocity, viscosity)}) {
      if (warning) warnings.push_back(*warning);
    }
  }
}

#ifdef VORTLET_COMPILED
extern template class VORTLET_API WallFields<double, Solo>;
extern template class VORTLET_API FlowFields<double, Gaussian<6>, Plane, Solo, SolidWalls>;
#endif

}  // namespace vortlet::detail
