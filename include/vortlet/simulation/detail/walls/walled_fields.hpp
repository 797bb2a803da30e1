#pragma once

// The fields of a flow with walls. They are those of outputs/flow_fields.hpp for the shifted
// sources, plus three terms:
//   the stream function of the bodies' interiors;
//   the energy ½ ∮ ψ u·t ds, which integration by parts leaves on the walls;
//   in Bernoulli's B, a layer of dipoles B n − (νω + ∂ψ_wall/∂t) t, by Green's formula.
// Here n points into the fluid, t = ẑ × n, and ψ_wall is the stream function of the body's rigid
// motion through the stream. A wall velocity w adds its sheets to the first two, and the sources
// −∂(w·n)/∂t to the third.

#include <cmath>
#include <cstddef>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/simulation/detail/outputs/flow_fields.hpp"
#include "vortlet/simulation/detail/walls/wall_outputs.hpp"

namespace vortlet::detail {

template <Real T, BlobKernel Blob, TeamPolicy Team>
class WalledFields : FlowFields<T, Blob, Plane, Team> {
 public:
  explicit WalledFields(Engine<T, Plane, Team>& engine)
      : FlowFields<T, Blob, Plane, Team>(engine), walls_(engine), layout_(walls_.layout()) {}

  /// Of plain blobs, which reach across walls. WallOutputs corrects that.
  std::vector<T> vorticity_at(Span<const Point<T>> points);

  Energetics energetics();
  std::vector<T> stream_function_at(Span<const Point<T>> positions);
  std::vector<T> pressure_at(Span<const Point<T>> positions);

 private:
  [[nodiscard]] ShiftedSources<T> sources() const { return {layout_, this->particles_}; }

  static Buffer<Point<>> places_of(const Cloud<T>& points) {
    Buffer<Point<>> places;
    for (std::size_t i = 0; i < points.size(); ++i) places.push_back(positions_of(points)(i));
    return places;
  }

  /// Of the sources and the interiors of the bodies. A container also carries its inside along.
  StreamValues induced_with_bodies(const Cloud<T>& sources, const Cloud<T>& points,
                                   bool with_cuts = false) {
    StreamValues values = this->induced_at(sources, points);
    if (const SharedWallVelocity& sheets = walls_.history().velocity)
      sheets->add_stream_function(places_of(points), this->parameters_.length_scale, with_cuts,
                                  values.stream_function);
    for (std::size_t body = 0; body < walls_.bodies().size(); ++body) {
      const BodyState state = walls_.state(body);
      const InteriorStreamFunction interior(layout_.surface().wall(body),
                                            this->parameters_.length_scale);
      parallel_for(points.size(), [&](std::size_t i) {
        if (state.spin != 0)
          values.stream_function[i] += state.spin * interior.at(points.position(i));
        if (layout_.bodies()[body].is_container())
          values.stream_function[i] += rigid_stream_function(state, points.position(i));
      });
    }
    return values;
  }

  /// On a wall, ψ is that of its rigid motion plus a constant level.
  double energy_along_walls(const Cloud<T>& sources) {
    const Vector stream = this->flow_.outer.stream(this->time_);
    if (const SharedWallVelocity& sheets = walls_.history().velocity) {
      const auto stream_function = [&](Span<const Point<>> places) {
        Cloud<T> points;
        for (const Point<> p : places) points.add(narrow<T>(p), 0);
        return induced_with_bodies(sources, points).stream_function;
      };
      return sheets->energy(stream_function, stream, this->parameters_.length_scale);
    }
    Cloud<T> sites;
    for (const WallSite& site : layout_.sites()) sites.add(narrow<T>(site.position), 0);
    const Buffer<double> on_walls = walls_.bodies().any_move()
                                        ? induced_with_bodies(sources, sites).stream_function
                                        : Buffer<double>(sites.size());
    double total = 0;
    for (std::size_t body = 0; body < layout_.bodies().size(); ++body) {
      const Area& area = layout_.area(body);
      const double spin = walls_.state(body).spin;
      const Vector velocity = rigid_velocity(walls_.state(body), area.centroid) - stream;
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

  void add_dipole_layer(const Cloud<T>& probes, Vector stream_acceleration, Span<double> values) {
    const std::vector<WallValue> walls = walls_.wall_values();
    const PanelQuadrature<T> layer(layout_);
    Buffer<Point<>> dipoles;
    for (std::size_t k = 0; k < layer.points().size(); ++k) {
      const std::size_t site = k / layer.points_per_panel;
      const double share =
          (static_cast<double>(k % layer.points_per_panel) + 0.5) / layer.points_per_panel;
      const WallValue &from = walls[site], &to = walls[layout_.next_site(site)];
      const BodyState state = walls_.state(from.body);
      const double arc = layout_.sites()[site].arc + share * layout_.panel_length(site);
      const SharedWallVelocity& sheets = walls_.history().velocity;
      const Vector p = layer.points().position(k), own = state.velocity,
                   u = rigid_velocity(state, p) +
                       (sheets ? sheets->at(layout_.sites()[site].body, arc) : Vector());
      // A constant on a closed wall has no field, but a large one would add to the quadrature
      // error.
      const double bernoulli = std::lerp(from.pressure, to.pressure, share) +
                               (u.dot(u) - own.dot(own)) / 2 +
                               stream_acceleration.dot(p - state.position);
      const double tangential =
          this->parameters_.viscosity * std::lerp(from.vorticity, to.vorticity, share) +
          rigid_stream_function(rate_of(from.body, stream_acceleration), p);
      dipoles.push_back(bernoulli * layer.element(k).right() - tangential * layer.element(k));
    }
    FastSum<Singular> sum({.tolerance = 1e-7});
    add_dipoles(
        layer.points(), dipoles, probes,
        [&](const Cloud<T>& cloud, TargetSets<T> sets) { sum.sum(cloud, sets); }, values);
  }

  /// How fast a body's velocity through the stream changes at a fixed place, as a rigid motion.
  [[nodiscard]] BodyState rate_of(std::size_t body, Vector stream_acceleration) const {
    const BodyState state = walls_.state(body);
    const Triple own = walls_.history().acceleration(body);
    return {
        state.position, 0,
        Vector(own[0], own[1]) - state.spin * Vector(state.velocity).left() - stream_acceleration,
        own[2]};
  }

  WallOutputs<T, Team> walls_;
  const WallLayout& layout_;
};

template <Real T, BlobKernel Blob, TeamPolicy Team>
std::vector<T> WalledFields<T, Blob, Team>::vorticity_at(Span<const Point<T>> points) {
  return BlobSum<Blob, T, Team, false>::at(this->particles_, points, this->flow_.velocity.blobs,
                                           this->team(), layout_.grading);
}

template <Real T, BlobKernel Blob, TeamPolicy Team>
Energetics WalledFields<T, Blob, Team>::energetics() {
  this->require_no_external("energy with walls");
  const ShiftedSources<T> shifted = sources();
  StreamValues values = induced_with_bodies(shifted.cloud(), shifted.cloud());
  WallVorticity beside_walls = walls_.vorticity_beside_walls();
  for (const Shift& shift : shifted.shifts()) {
    double& vorticity = values.vorticity[shift.particle];
    vorticity = beside_walls.at(this->particles_.position(shift.particle)).value_or(vorticity);
  }
  return this->sum_energetics(values, energy_along_walls(shifted.cloud()));
}

template <Real T, BlobKernel Blob, TeamPolicy Team>
std::vector<T> WalledFields<T, Blob, Team>::stream_function_at(Span<const Point<T>> positions) {
  const Cloud<T> points = this->checked_points(positions, "stream function");
  return this->with_stream(points,
                           induced_with_bodies(sources().cloud(), points, true).stream_function);
}

/// The sums are rough on the wall itself. So a point near one extrapolates linearly, from where one
/// shift and two shifts take it.
template <Real T, BlobKernel Blob, TeamPolicy Team>
std::vector<T> WalledFields<T, Blob, Team>::pressure_at(Span<const Point<T>> positions) {
  const Cloud<T> points = this->checked_points(positions, "pressure");
  const ShiftedSources<T> shifted(layout_, points);
  Cloud<T> probes = shifted.cloud();
  for (const Shift& shift : shifted.shifts())
    probes.add(narrow<T>(shifted.unshifted(shift) + 2 * shift.displacement), 0);
  Buffer<double> values =
      this->pressure_of(sources().cloud(), probes, [&](const Cloud<T>& at, Cloud<T>& velocities) {
        add_induced(walls_.bodies(), layout_, walls_.history().bodies, walls_.history().velocity,
                    at, velocities);
      });
  add_dipole_layer(probes, this->stream_acceleration(), values);
  if (const SharedWallVelocity& sheets = walls_.history().velocity)
    sheets->add_source_pressure(walls_.history().sheet_rates.rates(), places_of(probes),
                                this->parameters_.length_scale, values);
  for (std::size_t farther = points.size(); const Shift& shift : shifted.shifts())
    values[shift.particle] += values[shift.particle] - values[farther++];
  values.resize(points.size());
  // The layer left out the constant |U|²/2 of each wall. Only a container's has a field, inside it.
  const Vector container =
      layout_.container() == no_index ? Point<>() : walls_.state(layout_.container()).velocity;
  for (std::size_t i = 0; i < points.size(); ++i)
    values[i] = is_deep_in_solid(layout_, points.position(i))
                    ? 0
                    : values[i] + container.dot(container) / 2;
  return this->narrowed(values);
}

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS class VORTLET_API WalledFields<double, Gaussian<6>, Solo>;
#endif

}  // namespace vortlet::detail
