#pragma once

// Stops an unstable run. The equations never increase Σ|Γ|, and an unstable mode does so
// exponentially.

#include <algorithm>
#include <cmath>

#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

template <TeamPolicy Team>
class StabilityGuard {
 public:
  /// If the integrator `overshoots` zero, the least Σ|Γ| says nothing, and the first one serves.
  StabilityGuard(bool overshoots, const Team& team) : overshoots_(overshoots), team_(team) {}

  template <Real T>
  void open(const Cloud<T>& start) {
    pending_ = least_ > 0 ? least_ : strength(start);
  }

  /// Interpolation weights of both signs may raise Σ|Γ| with no instability.
  template <Real T>
  void allow_for(const Cloud<T>& before, const Cloud<T>& after) {
    allow(std::max(strength(after) - strength(before), 0.0));
  }

  /// Walls create circulation of both signs.
  void allow(double created) { pending_ += created; }

  template <Real T>
  VORTLET_NOINLINE void check(const Cloud<T>& result) {
    const double now = strength(result);
    if (now > 2 * pending_) {
      throw RunError(
          message("the run is unstable: the sum of |gamma| grew from ", pending_, " to ", now));
    }
    if (!overshoots_) pending_ = std::min(now, pending_);
  }

  void commit() { least_ = pending_; }
  void note_added_particles() { least_ = 0; }
  void save(StateSink& sink) const { sink.value("least_strength", least_); }
  void load(const StateSource& source) { least_ = source.number("least_strength"); }

 private:
  template <Real T>
  [[nodiscard]] VORTLET_NOINLINE double strength(const Cloud<T>& particles) const {
    const auto part = [&](std::size_t begin, std::size_t end) {
      double total = 0;
      for (const T gamma : particles.gamma().subspan(begin, end - begin)) total += std::abs(gamma);
      return total;
    };
    return team_sum(team_, parallel_reduce(particles.size(), 0.0, part,
                                           [](double a, double b) { return a + b; }));
  }

  bool overshoots_;
  Team team_;
  double least_ = 0;  // 0 if unknown.
  double pending_ = 0;
};

}  // namespace vortlet::detail
