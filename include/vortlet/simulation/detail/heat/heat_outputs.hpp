#pragma once

// How heat enters a simulation, and what the simulation tells of it. The temperature is the sum of
// blobs T(x) = Σ_j Q_j ζ_ε(x − x_j), as the vorticity is.

#include <algorithm>
#include <cstddef>
#include <vector>

#include "vortlet/core/detail/containers/sparse_index.hpp"
#include "vortlet/simulation/detail/engine.hpp"

namespace vortlet::detail {

/// The particles of a state, with their heat in place of their circulation.
template <Real T>
Cloud<T> heat_cloud(const State<T>& state) {
  Cloud<T> cloud = state.particles;
  std::copy(state.heat.begin(), state.heat.end(), cloud.gamma().begin());
  return cloud;
}

/// Its functions are those of Simulation. walls/heat/wall_heat_outputs.hpp has those with walls.
template <Real T, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class HeatOutputs {
 public:
  /// BlobSum::at, for the blobs of the scheme.
  using SumBlobs = std::vector<T> (*)(const Cloud<T>&, Span<const Point<T>>,
                                      const VelocityParameters&, const Team&, const SharedGrading&);

  explicit HeatOutputs(Engine<T, Domain, Team>& engine) : engine_(engine) {}

  VORTLET_COLD void add(const Cloud<T>& heat, State<T>& state) const {
    engine_.team().together([&] { require_valid(heat, unbounded, "the heat of particle"); });
    state.heated = true;
    state.extend_heat();
    SparseIndex places;
    Buffer<std::size_t> particles;  // By place.
    const auto particle_at = [&](Point<T> p, std::size_t otherwise) {
      const Index place = places.insert(key_of({p.x, p.y}));
      if (place == particles.size()) particles.push_back(otherwise);
      return particles[place];
    };
    for (std::size_t i = 0; i < state.particles.size(); ++i)
      particle_at(state.particles.position(i), i);
    for (std::size_t k = 0; k < heat.size(); ++k) {
      const std::size_t i = particle_at(heat.position(k), state.particles.size());
      if (i == state.particles.size()) {
        state.particles.add(heat.position(k), 0);
        state.heat.push_back(0);
      }
      state.heat[i] += heat.gamma()[k];
    }
  }

  [[nodiscard]] double total() const {
    double sum = 0;
    for (const T amount : engine_.state().heat) sum += amount;
    sum = team_sum(engine_.team(), sum);
    for (const auto* upkeep : engine_.upkeep()) sum += upkeep->dropped_heat();
    return sum;
  }

  [[nodiscard]] std::vector<T> temperature_at(Span<const Point<T>> points, SumBlobs sum,
                                              double least_radius = 0) const {
    VelocityParameters blobs = engine_.flow().velocity.blobs;
    blobs.core_radius = std::max(blobs.core_radius, least_radius);
    return sum(heat_cloud(engine_.state()), points, blobs, engine_.team(),
               engine_.state().geometry->grading);
  }

 protected:
  Engine<T, Domain, Team>& engine_;
};

}  // namespace vortlet::detail
