#pragma once

// Drops the wake beyond a distance from the bodies, and keeps its moments. They go on as those of
// vorticity that drifts with the stream, by d in a step, and diffuses:
//   Σ Γ x += d Σ Γ        Σ Γ |x|² += 2 d · Σ Γ x + (|d|² + 4ν Δt) Σ Γ
// Simulation::invariants reports them. The loads do not need them. Of any heat it keeps the sum.

#include <array>
#include <cstddef>
#include <optional>

#include "vortlet/particles/detail/compaction.hpp"
#include "vortlet/simulation/detail/upkeep.hpp"
#include "vortlet/walls/detail/layout/coarsening.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class WakeCutoff final : public Upkeep<T, Domain, Team> {
 public:
  VORTLET_COLD explicit WakeCutoff(const typename Upkeep<T, Domain, Team>::Setup& setup)
      : team_(setup.team),
        cutoff_(setup.parameters.wake_cutoff),
        viscosity_(setup.parameters.viscosity) {
    const WallLayout& layout = layout_of(*setup.settings.geometry);
    if (!cutoff_) return;
    if (layout.container() != no_index)
      throw ParameterError("wake_cutoff does not work in a container, which keeps all circulation");
    const double least = WallGrading::margin * layout.spacing();
    require("wake_cutoff", *cutoff_, *cutoff_ >= least, "at least ", rounded(least));
  }

  [[nodiscard]] Invariants dropped() const override { return dropped_; }
  [[nodiscard]] double dropped_heat() const override { return heat_; }

  Rearrangement apply(State<T>& state, Buffer<T>* /*carried*/, GridStorage<Domain> /*spare*/,
                      Statistics& /*done*/) override {
    const WallLayout& layout = layout_of(*state.geometry);
    Cloud<T>& particles = state.particles;
    pending_ = dropped_;
    pending_heat_ = heat_;
    if (!cutoff_) return {};
    if (!distance_ || layout.moving_bodies() > 0) distance_.emplace(layout);
    points_.clear();
    for (std::size_t i = 0; i < particles.size(); ++i)
      points_.push_back(positions_of(particles)(i));
    distances_.resize(points_.size());
    distance_->measure(points_, *cutoff_, distances_);
    new_index_.resize(particles.size());
    std::array<double, 5> sums{};
    Index kept = 0;
    for (std::size_t i = 0; i < particles.size(); ++i) {
      const Vector p = particles.position(i);
      new_index_[i] = distances_[i] <= *cutoff_ ? kept++ : no_index;
      if (new_index_[i] != no_index) continue;
      for (std::size_t k = 0; const double factor : {1.0, p.x, p.y, p.dot(p)})
        sums[k++] += factor * particles.gamma()[i];
      if (state.heated) sums[4] += state.heat[i];
    }
    team_.sum(sums);
    pending_ = add_invariants(dropped_, {sums[0], {sums[1], sums[2]}, sums[3]});
    pending_heat_ += sums[4];
    if (kept == particles.size()) return {};
    state.heat.resize(close_gaps(Span<T>(state.heat), new_index_));
    close_gaps(particles, new_index_);
    return {new_index_};
  }

  void commit(const StepRecord& step) override {
    const Vector drift = step.stream_displacement;
    const auto [circulation, momentum, angular_momentum] = pending_;
    dropped_ = {circulation, Vector(momentum) + circulation * drift,
                angular_momentum + 2 * drift.dot(momentum) +
                    circulation * (drift.dot(drift) + 4 * viscosity_ * step.length)};
    heat_ = pending_heat_;
  }

  void save(StateSink& sink) const override {
    const auto [circulation, momentum, angular_momentum] = dropped_;
    sink.common("wake.dropped", std::array{circulation, momentum.x, momentum.y, angular_momentum});
    if (heat_ != 0) sink.common("wake.heat", {&heat_, 1});
  }

  void load(const StateSource& source) override {
    std::array<double, 4> sums{};
    read_finite(source, "wake.dropped", sums);
    dropped_ = {sums[0], {sums[1], sums[2]}, sums[3]};
    read_finite(source, "wake.heat", {&heat_, 1});
  }

 private:
  Team team_;
  std::optional<double> cutoff_;
  double viscosity_;
  Invariants dropped_, pending_;
  double heat_ = 0, pending_heat_ = 0;
  std::optional<WallDistance> distance_;
  Buffer<Point<>> points_;
  Buffer<double> distances_;
  Buffer<Index> new_index_;
};

}  // namespace vortlet::detail
