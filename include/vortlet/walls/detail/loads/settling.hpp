#pragma once

// Whether the force on a body has settled, and over which times to average it. Times are in units
// of length over speed. Each test looks at a fixed share of the whole series, so that a slow
// approach needs a long run to pass it.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/walls/detail/loads/time_series.hpp"

namespace vortlet::detail {

class Settling {
 public:
  using Intervals = Buffer<TimeInterval>;

  Settling(const TimeSeries& drag, const TimeSeries& lift)
      : drag_(drag), lift_(lift), whole_(drag.whole()), quarter_(whole_.last(0.25)) {
    // A body that drifts with the stream has almost no force.
    force_ = std::max(std::hypot(std::hypot(drag.mean(quarter_), drag.deviation(quarter_)),
                                 std::hypot(lift.mean(quarter_), lift.deviation(quarter_))),
                      0.01);
    // Behind a symmetric body the drag has twice the frequency of the shedding.
    if (lift.range(quarter_) > 0.1 * drag.range(quarter_)) starts_ = cycles_of(lift);
    follows_lift_ = !starts_.empty();
    if (!follows_lift_) starts_ = cycles_of(drag);
  }

  [[nodiscard]] bool oscillates() const { return !starts_.empty(); }
  /// The RMS of the force's coefficient.
  [[nodiscard]] double force() const { return force_; }

  /// The last intervals of so many cycles each: those within the last `share` of the series, but
  /// `fewest` if there are that many.
  [[nodiscard]] Intervals periods(std::size_t cycles, double share, std::size_t fewest) const {
    Intervals found;
    for (std::size_t end = starts_.size(); end > cycles; end -= cycles) {
      const TimeInterval period{starts_[end - 1 - cycles], starts_[end - 1]};
      if (found.size() >= fewest && period.from < whole_.last(share).from) break;
      found.push_back(period);
    }
    std::reverse(found.begin(), found.end());
    return found;
  }

  static Intervals eight_parts(TimeInterval of) {
    Intervals parts;
    for (std::size_t k = 0; k < 8; ++k) parts.push_back(of.part(k, 8));
    return parts;
  }

  /// From the least to the greatest value(interval).
  template <Callable<TimeInterval> Value>
  static double variation(const Intervals& intervals, Value value) {
    double least = value(intervals[0]), greatest = least;
    for (const TimeInterval interval : intervals) {
      least = std::min(least, value(interval));
      greatest = std::max(greatest, value(interval));
    }
    return greatest - least;
  }

  static double drift(const TimeSeries& series, const Intervals& intervals) {
    return variation(intervals, [&](TimeInterval over) { return series.mean(over); });
  }

  /// The force no longer changes, and any oscillation is small and dies out.
  [[nodiscard]] bool is_steady() const {
    if (whole_.length() < shortest_steady_run) return false;
    if (!oscillates()) return means_agree(eight_parts(quarter_), steady_drift) && !grows();
    const Intervals last = periods(1, 0.25, fewest_periods);
    return last.size() >= fewest_periods && means_agree(last, steady_drift) &&
           strength(last.back()) < std::min(0.9 * strength(last[0]), steady_ripple * force_) &&
           strength(last.back()) < strength(last[last.size() - 2]);
  }

  /// After how many cycles the force repeats itself, or 0 if it does not.
  [[nodiscard]] std::size_t cycles_in_period() const {
    for (std::size_t cycles = 1; cycles <= 4; ++cycles) {
      const Intervals last = periods(cycles, 0.25, fewest_periods);
      if (last.size() < fewest_periods) break;
      const auto repeats = [&](auto value) {
        return variation(last, value) < periodic_variation * value(last.back());
      };
      if (means_agree(last, periodic_drift) &&
          repeats([](TimeInterval over) { return over.length(); }) &&
          repeats([&](TimeInterval over) { return strength(over); }))
        return cycles;
    }
    return 0;
  }

  /// Eight batches of whole cycles in the last half. It is empty if each would have under three.
  [[nodiscard]] Intervals batches() const {
    const std::size_t cycles = periods(1, 0.5, 0).size() / 8;
    return cycles < 3 ? Intervals() : periods(cycles, 0, 8);
  }

  /// The method of batch means: the means are known well enough, and the oscillation has no trend.
  [[nodiscard]] bool is_stationary() const {
    const Intervals all = batches();
    if (all.empty() || !means_agree(all, irregular_drift)) return false;
    std::size_t rises = 0;
    for (std::size_t k = 1; k < all.size(); ++k)
      rises += strength(all[k]) > strength(all[k - 1]) ? 1U : 0U;
    const double earlier = strength({all[0].from, all[3].to}),
                 later = strength({all[4].from, all[7].to});
    return rises >= 2 && rises <= 5 && std::abs(later - earlier) < 0.05 * later;
  }

 private:
  // The drag of a steady wake approaches its limit as 1/t, so it ends within three times the drift
  // over the last quarter. The range of eight batch means is about eight standard errors of their
  // mean. So each of the three drifts leaves the means within about 0.4% of the force.
  static constexpr double steady_drift = 1e-3, periodic_drift = 2e-3, irregular_drift = 3e-2;
  static constexpr double periodic_variation = 1e-2;  // Of the period and of the amplitude.
  static constexpr double steady_ripple = 3e-3;       // The RMS of an oscillation that dies out.
  static constexpr std::size_t fewest_periods = 4;
  // The drag of a body that has started passes through flat extrema before this time.
  static constexpr double shortest_steady_run = 8;

  /// It is empty unless there is a whole cycle, and the cycles go on to the end.
  [[nodiscard]] Buffer<double> cycles_of(const TimeSeries& series) const {
    Buffer<double> starts = series.cycle_starts(std::max(
        {0.3 * series.range(quarter_), 8 * series.scatter(quarter_), steady_drift * force_}));
    const std::size_t count = starts.size();
    double longest = 0;
    for (std::size_t k = count; k > 1 && k + 4 > count; --k)
      longest = std::max(longest, starts[k - 1] - starts[k - 2]);
    if (count < 2 || whole_.to - starts.back() > 2 * longest ||
        starts.back() < whole_.last(0.5).from)
      starts.clear();
    return starts;
  }

  [[nodiscard]] double strength(TimeInterval over) const {
    return (follows_lift_ ? lift_ : drag_).deviation(over);
  }

  [[nodiscard]] bool means_agree(const Intervals& intervals, double tolerance) const {
    return std::max(drift(drag_, intervals), drift(lift_, intervals)) < tolerance * force_;
  }

  /// Whether an oscillation of the lift that is still too small to count stands out from the noise,
  /// and grows.
  [[nodiscard]] bool grows() const {
    const TimeInterval earlier = quarter_.part(0, 2), later = quarter_.part(1, 2);
    const double slope = (lift_.mean(later) - lift_.mean(earlier)) / later.length();
    return lift_.deviation(later, slope) > std::max(1.2 * lift_.deviation(earlier, slope),
                                                    4 * lift_.scatter(later) + 1e-7 * force_);
  }

  TimeSeries drag_, lift_;
  TimeInterval whole_, quarter_;
  double force_;
  Buffer<double> starts_;
  bool follows_lift_;
};

}  // namespace vortlet::detail
