#pragma once

// The cycles of the oscillation that a series ends in.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/walls/detail/loads/time_series.hpp"

namespace vortlet::detail {

using Intervals = Buffer<TimeInterval>;

/// From the start of the first to the end of the last.
inline TimeInterval joined(const Intervals& intervals) {
  return {intervals[0].from, intervals.back().to};
}

class Cycles {
 public:
  /// A rise or a fall counts if it exceeds `least`, the noise, and 0.3 of the recent range.
  Cycles(const TimeSeries& series, double least) : series_(series), whole_(series.whole()) {
    const TimeInterval quarter = whole_.last(0.25);
    starts_ = series.cycle_starts(
        std::max({0.3 * series.range(quarter), 8 * series.scatter(quarter), least}));
    const std::size_t count = starts_.size();
    double longest = 0;
    for (std::size_t k = count; k > 1 && k + 4 > count; --k)
      longest = std::max(longest, starts_[k - 1] - starts_[k - 2]);
    if (count < 2 || whole_.to - starts_.back() > 2 * longest ||
        starts_.back() < whole_.last(0.5).from)
      starts_.clear();
  }

  /// Whether it has no whole cycle, or its cycles do not go on to the end.
  [[nodiscard]] bool empty() const { return starts_.empty(); }

  /// The last intervals of so many `cycles` each: those within the last `share` of the series, but
  /// `fewest` if there are that many.
  [[nodiscard]] Intervals last(std::size_t cycles, double share, std::size_t fewest) const {
    Intervals found;
    for (std::size_t end = starts_.size(); end > cycles; end -= cycles) {
      const TimeInterval interval{starts_[end - 1 - cycles], starts_[end - 1]};
      if (found.size() >= fewest && interval.from < whole_.last(share).from) break;
      found.push_back(interval);
    }
    std::reverse(found.begin(), found.end());
    return found;
  }

  /// The RMS of the oscillation.
  [[nodiscard]] double strength(TimeInterval over) const { return series_.deviation(over); }

  /// Whether the strength both rises and falls from one interval to the next, each at least a
  /// quarter of the time.
  [[nodiscard]] bool has_no_trend(const Intervals& intervals) const {
    std::size_t rises = 0;
    for (std::size_t k = 1; k < intervals.size(); ++k)
      rises += strength(intervals[k]) > strength(intervals[k - 1]) ? 1U : 0U;
    return 4 * std::min(rises, intervals.size() - 1 - rises) >= intervals.size() - 1;
  }

  /// Of the first `count` harmonics of a period, the number of the strongest.
  [[nodiscard]] std::size_t strongest_harmonic(TimeInterval period, std::size_t count) const {
    const auto amplitude = [&](std::size_t turns) {
      const std::array<double, 2> parts = series_.harmonic(period, turns);
      return std::hypot(parts[0], parts[1]);
    };
    std::size_t best = 1;
    for (std::size_t turns = 2; turns <= count; ++turns)
      best = amplitude(turns) > amplitude(best) ? turns : best;
    return best;
  }

 private:
  TimeSeries series_;
  TimeInterval whole_;
  Buffer<double> starts_;
};

}  // namespace vortlet::detail
