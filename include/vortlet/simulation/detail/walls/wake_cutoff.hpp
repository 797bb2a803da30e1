#pragma once

// Drops the wake beyond a distance from the bodies, and keeps its moments. They go on as those of
// vorticity that drifts with the stream and diffuses, so the impulse still gives the force.

#include <array>
#include <cstddef>
#include <optional>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/parameters.hpp"
#include "vortlet/particles/detail/compaction.hpp"
#include "vortlet/particles/detail/rearrangement.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/walls/detail/layout/coarsening.hpp"

namespace vortlet::detail {

class WakeCutoff {
 public:
  VORTLET_COLD WakeCutoff(const Parameters& parameters, const WallLayout& layout)
      : cutoff_(parameters.wake_cutoff), viscosity_(parameters.viscosity) {
    if (!cutoff_) return;
    if (layout.container() != no_index)
      throw ParameterError("wake_cutoff does not work in a container, which keeps all circulation");
    const double least = WallGrading::margin * layout.spacing();
    require("wake_cutoff", *cutoff_, *cutoff_ >= least, "at least ", rounded(least));
  }

  [[nodiscard]] const Invariants& dropped() const { return dropped_; }

  template <Real T, TeamPolicy Team>
  Rearrangement drop(const WallLayout& layout, Cloud<T>& particles, const Team& team) {
    pending_ = dropped_;
    if (!cutoff_) return {};
    if (!distance_ || layout.moving_bodies() > 0) distance_.emplace(layout);
    new_index_.resize(particles.size());
    std::array<double, 4> sums{};
    Index kept = 0;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const Vector p = particles.position(i);
      new_index_[i] = distance_->at(p) <= *cutoff_ ? kept++ : no_index;
      if (new_index_[i] != no_index) continue;
      for (std::size_t k = 0; const double factor : {1.0, p.x, p.y, p.dot(p)})
        sums[k++] += factor * particles.gamma()[i];
    }
    team.sum(sums);
    pending_ = add_invariants(dropped_, {sums[0], {sums[1], sums[2]}, sums[3]});
    if (kept == particles.size()) return {};
    close_gaps(particles, new_index_);
    return {new_index_};
  }

  /// The stream has gone `way` in the step.
  void commit(double step, Vector way) {
    const auto [circulation, momentum, angular_momentum] = pending_;
    dropped_ = {circulation, Vector(momentum) + circulation * way,
                angular_momentum + 2 * way.dot(momentum) +
                    circulation * (way.dot(way) + 4 * viscosity_ * step)};
  }

  void save(StateSink& sink) const {
    const auto [circulation, momentum, angular_momentum] = dropped_;
    sink.common("wake.dropped", std::array{circulation, momentum.x, momentum.y, angular_momentum});
  }

  void load(const StateSource& source) {
    std::array<double, 4> sums{};
    read_finite(source, "wake.dropped", sums);
    dropped_ = {sums[0], {sums[1], sums[2]}, sums[3]};
  }

 private:
  std::optional<double> cutoff_;
  double viscosity_;
  Invariants dropped_, pending_;
  std::optional<WallDistance> distance_;
  Buffer<Index> new_index_;
};

}  // namespace vortlet::detail
