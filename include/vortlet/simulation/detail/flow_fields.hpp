#pragma once

// What follows from the particles besides the velocity. With Bernoulli's B = p + |u|²/2, the
// divergence of the momentum equation is ΔB = ∇·(u × ω), whose solution is a Biot-Savart sum too:
//   B(x) = Σ_j Γ_j u_j · K(x − x_j)        energy = ½ Σ_j Γ_j ψ(x_j)        enstrophy = ½ Σ_j Γ_j
//   ω(x_j)

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <string_view>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/simulation/detail/flow.hpp"
#include "vortlet/simulation/energetics.hpp"
#include "vortlet/velocity/detail/stream_function.hpp"

namespace vortlet::detail {

/// What walls add: see wall_fields.hpp.
template <Real T, TeamPolicy Team>
class WallFields;

/// Adds Σ m·∇ln r/2π at the points, for dipoles m = (a, b) where `sources` are. sum(cloud, targets)
/// is a Biot-Savart sum.
template <Real T, Callable<const Cloud<T>&, TargetSets<T>> Sum>
void add_dipoles(Cloud<T> sources, Span<const Point<>> dipoles, const Cloud<T>& points, Sum sum,
                 Span<double> values) {
  std::vector<T> u(points.size()), v(points.size());
  const std::array sets{Targets<T>{points.x(), points.y(), u, v}};
  for (const bool along_x : {true, false}) {
    for (std::size_t j = 0; j < sources.size(); ++j)
      sources.gamma()[j] = static_cast<T>(along_x ? dipoles[j].x : dipoles[j].y);
    sum(sources, TargetSets<T>(sets));
    for (std::size_t i = 0; i < points.size(); ++i) values[i] += along_x ? v[i] : -u[i];
  }
}

/// Every call is collective.
template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class FlowFields {
 public:
  FlowFields(Flow<T, Domain, Team>& flow, const Cloud<T>& particles, double time,
             const Parameters& parameters)
      : flow_(flow), particles_(particles), time_(time), parameters_(parameters) {}

  /// Of plain blobs, which reach across walls.
  std::vector<T> vorticity_at(Span<const Point<T>> points);

  Energetics energetics();
  std::vector<T> stream_function_at(Span<const Point<T>> positions);
  std::vector<T> pressure_at(Span<const Point<T>> positions);

 private:
  static constexpr bool has_walls = !std::same_as<Walls, NoWalls>;

  [[nodiscard]] const Team& team() const { return flow_.team(); }

  template <Class Fields = WallFields<T, Team>>
  [[nodiscard]] Fields walls() const {
    return {*flow_.boundary, particles_, parameters_, team()};
  }

  /// Of a periodic box, in which the mean vorticity does not act.
  [[nodiscard]] double per_area() const {
    return is_box(parameters_.period) ? 1 / (parameters_.period->x * parameters_.period->y) : 0;
  }

  void require_no_external(std::string_view what) const {
    if (team().max(flow_.outer.external_velocity ? 1 : 0) == 0) return;
    throw ParameterError(message(
        "the ", what,
        " is not known under an external velocity: for a uniform one, use stream or stream_at"));
  }

  /// Without the stream.
  StreamValues induced_at(const Cloud<T>& points) {
    StreamFunction<Blob, Team> sum(flow_.velocity.blobs, parameters_.length_scale,
                                   flow_.settings().grading, team());
    StreamValues values = sum.at(flow_.boundary->sources(particles_), points);
    if constexpr (has_walls) walls().add_stream_function(points, values.stream_function);
    return values;
  }

  Buffer<double> pressure_of_particles(const Cloud<T>& points) {
    const Cloud<T>& sources = flow_.boundary->sources(particles_);
    Cloud<T> velocities;
    flow_.sum_at(time_, sources, sources, velocities);
    Buffer<Point<>> dipoles;
    for (std::size_t j = 0; j < sources.size(); ++j)
      dipoles.push_back(
          {sources.gamma()[j] * velocities.y()[j], -sources.gamma()[j] * velocities.x()[j]});
    Buffer<double> values(points.size());
    add_dipoles(
        sources, dipoles, points,
        [&](const Cloud<T>& cloud, TargetSets<T> sets) { flow_.biot_savart->sum(cloud, sets); },
        values);

    flow_.sum_at(time_, sources, points, velocities);
    const Point<> stream = flow_.outer.stream(time_), gain = stream_acceleration();
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Point<> u = positions_of(velocities)(i), p = positions_of(points)(i);
      values[i] += (stream.x * stream.x + stream.y * stream.y - u.x * u.x - u.y * u.y) / 2 -
                   gain.x * p.x - gain.y * p.y;
    }
    return values;
  }

  [[nodiscard]] Point<> stream_acceleration() const {
    const double step = std::max(1e-6 * time_, 1e-9);
    Point<> gain;
    team().together([&] {
      const Point<> now = flow_.outer.stream(time_), next = flow_.outer.stream(time_ + step),
                    last = flow_.outer.stream(time_ + 2 * step);
      gain = {(4 * (next.x - now.x) - (last.x - now.x)) / (2 * step),
              (4 * (next.y - now.y) - (last.y - now.y)) / (2 * step)};
    });
    return gain;
  }

  /// Makes the pressure zero far from a strip, and its mean zero in a box.
  void add_periodic_pressure(const Cloud<T>& points, Span<double> values) {
    const double circulation = team_sum(team(), invariants(particles_).circulation);
    if (is_strip(parameters_.period)) {
      for (double& value : values)
        value += std::pow(circulation / parameters_.period.value().x, 2) / 8;
      return;
    }
    const double energy = energetics().energy;
    const Buffer<double> stream_function = induced_at(points).stream_function;
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += (energy + circulation * stream_function[i]) * per_area();
  }

  static std::vector<T> narrowed(Span<const double> values) {
    std::vector<T> result(values.size());
    std::transform(values.begin(), values.end(), result.begin(),
                   [](double value) { return static_cast<T>(value); });
    return result;
  }

  Flow<T, Domain, Team>& flow_;
  const Cloud<T>& particles_;
  double time_;
  const Parameters& parameters_;
};

template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
std::vector<T> FlowFields<T, Blob, Domain, Team, Walls>::vorticity_at(Span<const Point<T>> points) {
  return BlobSum<Blob, T, Team, !has_walls>::at(particles_, points, flow_.velocity.blobs, team(),
                                                flow_.settings().grading);
}

template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
Energetics FlowFields<T, Blob, Domain, Team, Walls>::energetics() {
  StreamValues values = induced_at(flow_.boundary->sources(particles_));
  double beside_walls = 0;
  if constexpr (has_walls) {
    require_no_external("energy with walls");
    walls().correct_vorticity(values.vorticity);
    beside_walls = walls().energy(flow_.outer.stream(time_), [&](const Cloud<T>& points) {
      return induced_at(points).stream_function;
    });
  }
  std::array<double, 3> sums{};
  for (std::size_t i = 0; i < particles_.size(); ++i) {
    for (std::size_t k = 0;
         const double factor : {values.stream_function[i], values.vorticity[i], 1.0})
      sums[k++] += factor * particles_.gamma()[i];
  }
  team().sum(sums);
  return {sums[0] / 2 + beside_walls, (sums[1] - sums[2] * sums[2] * per_area()) / 2};
}

template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
std::vector<T> FlowFields<T, Blob, Domain, Team, Walls>::stream_function_at(
    Span<const Point<T>> positions) {
  const Cloud<T> points = cloud_at(positions);
  require_no_external("stream function");
  team().together([&] { require_valid(points, unbounded, "point"); });
  Buffer<double> values = induced_at(points).stream_function;
  const Point<> stream = flow_.outer.stream(time_);
  for (std::size_t i = 0; i < points.size(); ++i)
    values[i] += stream.x * points.y()[i] - stream.y * points.x()[i];
  return narrowed(values);
}

template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
std::vector<T> FlowFields<T, Blob, Domain, Team, Walls>::pressure_at(
    Span<const Point<T>> positions) {
  const Cloud<T> points = cloud_at(positions);
  require_no_external("pressure");
  team().together([&] { require_valid(points, unbounded, "point"); });
  if constexpr (has_walls) {
    return narrowed(walls().pressure_at(points, stream_acceleration(), [&](const Cloud<T>& probes) {
      return pressure_of_particles(probes);
    }));
  }
  Buffer<double> values = pressure_of_particles(points);
  if constexpr (Metric<Domain>::periodic) add_periodic_pressure(points, values);
  return narrowed(values);
}

#ifdef VORTLET_COMPILED
extern template class VORTLET_API FlowFields<double, Gaussian<2>, Plane, Solo, NoWalls>;
extern template class VORTLET_API FlowFields<double, Gaussian<6>, Plane, Solo, NoWalls>;
extern template class VORTLET_API FlowFields<double, Gaussian<2>, Periodic, Solo, NoWalls>;
extern template class VORTLET_API FlowFields<double, Gaussian<6>, Periodic, Solo, NoWalls>;
#endif

}  // namespace vortlet::detail
