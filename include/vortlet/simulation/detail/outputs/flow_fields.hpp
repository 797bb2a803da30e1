#pragma once

// The fields that follow from the particles besides the velocity. With Bernoulli's B = p + |u|²/2,
// the divergence of the momentum equation is ΔB = ∇·(u × ω), whose solution is a Biot-Savart sum
// too:
//   B(x) = Σ_j Γ_j u_j · K(x − x_j)
// Buoyancy adds b T to u × ω. The integrals are
//   energy = ½ Σ_j Γ_j ψ(x_j)        enstrophy = ½ Σ_j Γ_j ω(x_j)

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string_view>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/simulation/detail/engine.hpp"
#include "vortlet/simulation/energetics.hpp"
#include "vortlet/velocity/detail/stream_function.hpp"

namespace vortlet::detail {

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

/// For a fluid with no walls. Every call is collective.
template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team>
class FlowFields {
 public:
  explicit FlowFields(Engine<T, Domain, Team>& engine)
      : flow_(engine.flow()),
        particles_(engine.state().particles),
        heat_(engine.state().heat),
        geometry_(*engine.state().geometry),
        time_(engine.time()),
        parameters_(engine.parameters()) {}

  std::vector<T> vorticity_at(Span<const Point<T>> points);
  Energetics energetics();
  std::vector<T> stream_function_at(Span<const Point<T>> positions);
  std::vector<T> pressure_at(Span<const Point<T>> positions);

 protected:
  [[nodiscard]] const Team& team() const { return flow_.team(); }

  void require_no_external(std::string_view what) const {
    if (team().max(flow_.outer.external_velocity ? 1 : 0) == 0) return;
    throw ParameterError(message(
        "the ", what,
        " is not known under an external velocity: for a uniform one, use stream or stream_at"));
  }

  [[nodiscard]] Cloud<T> checked_points(Span<const Point<T>> positions,
                                        std::string_view field) const {
    Cloud<T> points = cloud_at(positions);
    require_no_external(field);
    team().together([&] { require_valid(points, unbounded, "point"); });
    return points;
  }

  /// The stream function and the vorticity of some sources.
  StreamValues induced_at(const Cloud<T>& sources, const Cloud<T>& points) {
    return StreamFunction<Blob, Team>(flow_.velocity.blobs, parameters_.length_scale,
                                      geometry_.grading.get(), team())
        .at(sources, points);
  }

  [[nodiscard]] std::vector<T> with_stream(const Cloud<T>& points,
                                           Buffer<double> stream_function) const {
    const Point<> stream = flow_.outer.stream(time_);
    for (std::size_t i = 0; i < points.size(); ++i)
      stream_function[i] += stream.x * points.y()[i] - stream.y * points.x()[i];
    return narrowed(stream_function);
  }

  /// From the values at the particles.
  [[nodiscard]] Energetics sum_energetics(const StreamValues& values, double more_energy) const {
    std::array<double, 3> sums{};
    for (std::size_t i = 0; i < particles_.size(); ++i) {
      for (std::size_t k = 0;
           const double factor : {values.stream_function[i], values.vorticity[i], 1.0})
        sums[k++] += factor * particles_.gamma()[i];
    }
    team().sum(sums);
    return {sums[0] / 2 + more_energy, (sums[1] - sums[2] * sums[2] * per_area()) / 2};
  }

  /// add_velocity(points, velocities) adds what is neither from the sources nor the outer flow.
  Buffer<double> pressure_of(const Cloud<T>& sources, const Cloud<T>& points,
                             FunctionRef<void, const Cloud<T>&, Cloud<T>&> add_velocity) {
    Cloud<T> velocities;
    const auto find_velocities = [&](const Cloud<T>& at) {
      flow_.velocity_at(geometry_, time_, sources, at, velocities);
      add_velocity(at, velocities);
    };
    find_velocities(sources);
    Buffer<Point<>> dipoles;
    for (std::size_t j = 0; j < sources.size(); ++j)
      dipoles.push_back(
          {sources.gamma()[j] * velocities.y()[j], -sources.gamma()[j] * velocities.x()[j]});
    for (std::size_t j = 0; j < heat_.size(); ++j) {
      dipoles[j].x += parameters_.buoyancy.x * heat_[j];
      dipoles[j].y += parameters_.buoyancy.y * heat_[j];
    }
    Buffer<double> values(points.size());
    add_dipoles(
        sources, dipoles, points,
        [&](const Cloud<T>& cloud, TargetSets<T> sets) {
          flow_.biot_savart->sum(cloud, sets, geometry_.grading.get());
        },
        values);

    find_velocities(points);
    const Point<> stream = flow_.outer.stream(time_), acceleration = stream_acceleration();
    for (std::size_t i = 0; i < points.size(); ++i) {
      const Point<> u = positions_of(velocities)(i), p = positions_of(points)(i);
      values[i] += (stream.x * stream.x + stream.y * stream.y - u.x * u.x - u.y * u.y) / 2 -
                   acceleration.x * p.x - acceleration.y * p.y;
    }
    return values;
  }

  /// By the one-sided difference of second order.
  [[nodiscard]] Point<> stream_acceleration() const {
    const double step = std::max(1e-6 * time_, 1e-9);
    Point<> acceleration;
    team().together([&] {
      const Point<> now = flow_.outer.stream(time_), next = flow_.outer.stream(time_ + step),
                    last = flow_.outer.stream(time_ + 2 * step);
      acceleration = {(4 * (next.x - now.x) - (last.x - now.x)) / (2 * step),
                      (4 * (next.y - now.y) - (last.y - now.y)) / (2 * step)};
    });
    return acceleration;
  }

  static std::vector<T> narrowed(Span<const double> values) {
    std::vector<T> result(values.size());
    std::transform(values.begin(), values.end(), result.begin(),
                   [](double value) { return static_cast<T>(value); });
    return result;
  }

  Flow<T, Domain, Team>& flow_;
  const Cloud<T>& particles_;
  Span<const T> heat_;
  const Geometry& geometry_;
  double time_;
  const Parameters& parameters_;

 private:
  /// Of a periodic box, in which the mean vorticity does not act.
  [[nodiscard]] double per_area() const {
    return is_box(parameters_.period) ? 1 / (parameters_.period->x * parameters_.period->y) : 0;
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
    const Buffer<double> stream_function = induced_at(particles_, points).stream_function;
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] += (energy + circulation * stream_function[i]) * per_area();
  }
};

template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team>
std::vector<T> FlowFields<T, Blob, Domain, Team>::vorticity_at(Span<const Point<T>> points) {
  return BlobSum<Blob, T, Team>::at(particles_, points, flow_.velocity.blobs, team(),
                                    geometry_.grading);
}

template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team>
Energetics FlowFields<T, Blob, Domain, Team>::energetics() {
  return sum_energetics(induced_at(particles_, particles_), 0);
}

template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team>
std::vector<T> FlowFields<T, Blob, Domain, Team>::stream_function_at(
    Span<const Point<T>> positions) {
  const Cloud<T> points = checked_points(positions, "stream function");
  return with_stream(points, induced_at(particles_, points).stream_function);
}

template <Real T, BlobKernel Blob, DomainPolicy Domain, TeamPolicy Team>
std::vector<T> FlowFields<T, Blob, Domain, Team>::pressure_at(Span<const Point<T>> positions) {
  const Cloud<T> points = checked_points(positions, "pressure");
  Buffer<double> values = pressure_of(particles_, points, [](const Cloud<T>&, Cloud<T>&) {});
  if constexpr (Metric<Domain>::periodic) add_periodic_pressure(points, values);
  return narrowed(values);
}

// The same with walls, in walls/walled_fields.hpp and walls/wall_outputs.hpp.
template <Real T, BlobKernel Blob, TeamPolicy Team>
class WalledFields;
template <Real T, TeamPolicy Team>
class WallOutputs;

#ifdef VORTLET_COMPILED
VORTLET_IN_VELOCITY class VORTLET_API FlowFields<double, Gaussian<2>, Plane, Solo>;
VORTLET_IN_VELOCITY class VORTLET_API FlowFields<double, Gaussian<6>, Plane, Solo>;
VORTLET_IN_VELOCITY class VORTLET_API FlowFields<double, Gaussian<2>, Periodic, Solo>;
VORTLET_IN_VELOCITY class VORTLET_API FlowFields<double, Gaussian<6>, Periodic, Solo>;
#endif

}  // namespace vortlet::detail
