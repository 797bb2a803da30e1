#pragma once

// Whether the force on a body has settled, and over which times to average it. Times are in units
// of length over speed. Each test looks at a fixed share of the whole series, so that a slow
// approach needs a long run to pass it.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/walls/detail/loads/cycles.hpp"

namespace vortlet::detail {

inline Intervals eight_parts(TimeInterval of) {
  Intervals parts;
  for (std::size_t k = 0; k < 8; ++k) parts.push_back(of.part(k, 8));
  return parts;
}

/// From the least to the greatest value(interval).
template <Callable<TimeInterval> Value>
double spread_over(const Intervals& intervals, Value value) {
  double least = value(intervals[0]), greatest = least;
  for (const TimeInterval interval : intervals) {
    least = std::min(least, value(interval));
    greatest = std::max(greatest, value(interval));
  }
  return greatest - least;
}

/// The spread of the means. Use `windowed` ones if the intervals may not be whole periods.
inline double drift_of(const TimeSeries& series, const Intervals& intervals, bool windowed) {
  return spread_over(intervals, [&](TimeInterval over) {
    return windowed ? series.windowed_mean(over) : series.mean(over);
  });
}

class Settling {
 public:
  Settling(const TimeSeries& drag, const TimeSeries& lift)
      : drag_(drag),
        lift_(lift),
        whole_(drag.whole()),
        quarter_(whole_.last(0.25)),
        // A body that drifts with the stream has almost no force.
        force_(std::max(std::hypot(std::hypot(drag.mean(quarter_), drag.deviation(quarter_)),
                                   std::hypot(lift.mean(quarter_), lift.deviation(quarter_))),
                        0.01)),
        cycles_(cycles_of(lift)) {
    if (cycles_.empty()) cycles_ = cycles_of(drag);
  }

  /// Those of the lift, if it has any: behind a symmetric body the drag has twice as many.
  [[nodiscard]] const Cycles& cycles() const { return cycles_; }
  [[nodiscard]] Cycles cycles_of(const TimeSeries& series) const {
    return {series, steady_drift * force_};
  }

  /// The force no longer changes. Any oscillation is small, and either dies out or is noise.
  [[nodiscard]] bool is_steady() const {
    if (whole_.length() < shortest_steady_run) return false;
    // The last half tells a limit from a flat extremum.
    if (cycles_.empty())
      return means_agree(eight_parts(quarter_), steady_drift) && !grows() &&
             means_agree(eight_parts(whole_.last(0.5)), 5 * steady_drift);
    const Intervals last = cycles_.last(1, 0.25, fewest_periods);
    if (last.size() < fewest_periods || cycles_.strength(joined(last)) > steady_ripple * force_)
      return false;
    const double end = cycles_.strength(last.back());
    const bool dies_out =
        end < std::min(0.9 * cycles_.strength(last[0]), cycles_.strength(last[last.size() - 2]));
    if (dies_out) return means_agree(last, steady_drift);
    return cycles_.has_no_trend(last) && cycles_in_period() == 0 &&
           means_agree(eight_parts(whole_.last(0.5)), 2 * steady_drift, true);
  }

  /// After how many cycles the force repeats itself, or 0 if it does not.
  [[nodiscard]] std::size_t cycles_in_period() const {
    for (std::size_t count = 1; count <= 4; ++count) {
      const Intervals last = cycles_.last(count, 0.25, fewest_periods);
      if (last.size() < fewest_periods) break;
      const auto repeats = [&](auto value) {
        return spread_over(last, value) < periodic_spread * value(last.back());
      };
      if (means_agree(last, periodic_drift) &&
          repeats([](TimeInterval over) { return over.length(); }) &&
          repeats([&](TimeInterval over) { return cycles_.strength(over); }))
        return count;
    }
    return 0;
  }

  /// Eight batches of whole cycles in the last half. It is empty if each would have under three.
  [[nodiscard]] Intervals batches() const {
    const std::size_t count = cycles_.last(1, 0.5, 0).size() / 8;
    return count < 3 ? Intervals() : cycles_.last(count, 0, 8);
  }

  /// The method of batch means: the means are known well enough, and the oscillation has no trend.
  [[nodiscard]] bool is_stationary() const {
    const Intervals all = batches();
    if (all.empty() || !means_agree(all, irregular_drift, true)) return false;
    const double earlier = cycles_.strength({all[0].from, all[3].to}),
                 later = cycles_.strength({all[4].from, all[7].to});
    return cycles_.has_no_trend(all) && std::abs(later - earlier) < 0.05 * later;
  }

 private:
  // The drag of a steady wake approaches its limit as 1/t, so it ends within three times the drift
  // over the last quarter. The range of eight batch means is about eight standard errors of their
  // mean. So each of the three drifts leaves the means within about 0.4% of the force.
  static constexpr double steady_drift = 1e-3, periodic_drift = 2e-3, irregular_drift = 3e-2;
  static constexpr double periodic_spread = 1e-2;  // Of the period and of the amplitude.
  static constexpr double steady_ripple = 3e-3;    // The RMS of an oscillation.
  static constexpr std::size_t fewest_periods = 4;
  // The drag of a body that has started passes through flat extrema before this time.
  static constexpr double shortest_steady_run = 8;

  [[nodiscard]] bool means_agree(const Intervals& intervals, double tolerance,
                                 bool windowed = false) const {
    return std::max(drift_of(drag_, intervals, windowed), drift_of(lift_, intervals, windowed)) <
           tolerance * force_;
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
  double force_;  // The RMS of its coefficient.
  Cycles cycles_;
};

}  // namespace vortlet::detail
