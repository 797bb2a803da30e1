#pragma once

// Stops an unstable run. The equations never increase Σ|Γ|, or Σ|Q| for heat, and an unstable mode
// does so exponentially.

#include <algorithm>
#include <cmath>
#include <string_view>

#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/saving.hpp"

namespace vortlet::detail {

template <TeamPolicy Team>
class StabilityGuard {
 public:
  /// If the integrator `overshoots` zero, the least Σ|Γ| says nothing, and the first one serves.
  StabilityGuard(bool overshoots, const Team& team, std::string_view name = "gamma")
      : overshoots_(overshoots), team_(team), name_(name) {}

  template <Real T>
  void open(Span<const T> start) {
    pending_ = least_ > 0 ? least_ : strength(start);
  }

  /// Interpolation weights of both signs may raise Σ|Γ| with no instability.
  template <Real T>
  void allow_for(Span<const T> before, Span<const T> after) {
    allow(std::max(strength(after) - strength(before), 0.0));
  }

  /// Walls create circulation of both signs.
  void allow(double created) { pending_ += created; }

  /// Returns the strength of the result.
  template <Real T>
  VORTLET_NOINLINE double check(Span<const T> result) {
    const double now = strength(result);
    if (now > 2 * pending_) {
      throw RunError(message("the run is unstable: the sum of |", name_, "| grew from ", pending_,
                             " to ", now));
    }
    if (!overshoots_) pending_ = std::min(now, pending_);
    return now;
  }

  void commit() { least_ = pending_; }
  void note_added_particles() { least_ = 0; }
  void save(StateSink& sink) const { sink.value("least_strength", least_); }
  void load(const StateSource& source) { least_ = source.number("least_strength"); }

  /// The sum of the magnitudes, over the team.
  template <Real T>
  [[nodiscard]] VORTLET_NOINLINE double strength(Span<const T> amounts) const {
    const auto part = [&](std::size_t begin, std::size_t end) {
      double total = 0;
      for (const T amount : amounts.subspan(begin, end - begin)) total += std::abs(amount);
      return total;
    };
    return team_sum(team_, parallel_reduce(amounts.size(), 0.0, part,
                                           [](double a, double b) { return a + b; }));
  }

 private:
  bool overshoots_;
  Team team_;
  std::string_view name_;
  double least_ = 0;  // 0 if unknown.
  double pending_ = 0;
};

}  // namespace vortlet::detail
