#pragma once

// Means, ranges and cycles of a quantity that is sampled at uneven times, and is linear between.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/containers/buffer.hpp"

namespace vortlet::detail {

struct TimeInterval {
  double from = 0, to = 0;

  [[nodiscard]] double length() const { return to - from; }
  [[nodiscard]] TimeInterval last(double share) const { return {to - share * length(), to}; }
  /// Of `count` equal ones.
  [[nodiscard]] TimeInterval part(std::size_t k, std::size_t count) const {
    const double width = length() / static_cast<double>(count);
    return {from + width * static_cast<double>(k), from + width * static_cast<double>(k + 1)};
  }
};

/// It views two samples or more, at times that increase.
class TimeSeries {
 public:
  TimeSeries(Span<const double> times, Span<const double> values)
      : times_(times), values_(values) {}

  [[nodiscard]] TimeInterval whole() const { return {times_[0], times_.back()}; }

  [[nodiscard]] double at(double time) const {
    const std::size_t k = sample_after(time);
    return std::lerp(values_[k - 1], values_[k],
                     (time - times_[k - 1]) / (times_[k] - times_[k - 1]));
  }

  [[nodiscard]] double mean(TimeInterval over) const {
    double sum = 0;
    for_each_piece(over, [&](TimeInterval piece, double first, double last) {
      sum += piece.length() * (first + last) / 2;
    });
    return over.length() > 0 ? sum / over.length() : at(over.to);
  }

  /// The mean under a Hann window. It equals the plain mean over two or more whole periods, and an
  /// oscillation of another frequency hardly changes it.
  [[nodiscard]] double windowed_mean(TimeInterval over) const {
    return mean(over) - harmonic(over, 1)[0];
  }

  /// Half of the Fourier coefficients of the cosine and the sine that make so many `turns`.
  [[nodiscard]] std::array<double, 2> harmonic(TimeInterval over, std::size_t turns) const {
    const double level = mean(over);
    const double rate = 2 * std::numbers::pi * static_cast<double>(turns) / over.length();
    std::array<double, 2> sums{};
    for_each_piece(over, [&](TimeInterval piece, double first, double last) {
      const double part = ((first + last) / 2 - level) * piece.length() / over.length();
      const double angle = rate * ((piece.from + piece.to) / 2 - over.from);
      sums = {sums[0] + part * std::cos(angle), sums[1] + part * std::sin(angle)};
    });
    return sums;
  }

  /// From the least value to the greatest.
  [[nodiscard]] double range(TimeInterval over) const {
    double least = at(over.from), greatest = least;
    for_each_piece(over, [&](TimeInterval, double, double last) {
      least = std::min(least, last);
      greatest = std::max(greatest, last);
    });
    return greatest - least;
  }

  /// The RMS distance from a line through the mean with this slope.
  [[nodiscard]] double deviation(TimeInterval over, double slope = 0) const {
    const double level = mean(over), middle = (over.from + over.to) / 2;
    double sum = 0;
    for_each_piece(over, [&](TimeInterval piece, double first, double last) {
      first -= level + slope * (piece.from - middle);
      last -= level + slope * (piece.to - middle);
      sum += piece.length() * (first * first + first * last + last * last) / 3;
    });
    return std::sqrt(sum / over.length());
  }

  /// The standard deviation of noise from sample to sample. A sample then lies √1.5 times as far
  /// from the line through its two neighbours.
  [[nodiscard]] double scatter(TimeInterval over) const {
    double sum = 0, count = 0;
    for (std::size_t k = sample_after(over.from); k < sample_after(over.to); ++k, ++count) {
      const double fraction = (times_[k] - times_[k - 1]) / (times_[k + 1] - times_[k - 1]);
      const double off = values_[k] - std::lerp(values_[k - 1], values_[k + 1], fraction);
      sum += off * off;
    }
    return std::sqrt(sum / (1.5 * std::max(count, 1.0)));
  }

  /// The times at which it is halfway up from a trough to the next peak. Only rises and falls of
  /// more than `swing` count, so neither noise nor a slow trend adds any.
  [[nodiscard]] Buffer<double> cycle_starts(double swing) const {
    Buffer<double> starts;
    std::size_t trough = 0, peak = 0;
    bool rising = true;
    for (std::size_t k = 1; k < values_.size(); ++k) {
      if (rising ? values_[k] > values_[peak] : values_[k] < values_[trough]) {
        (rising ? peak : trough) = k;
      } else if (std::abs(values_[k] - values_[rising ? peak : trough]) > swing) {
        if (rising && trough > 0) starts.push_back(halfway_up(trough, peak));
        rising = !rising;
        (rising ? peak : trough) = k;
      }
    }
    return starts;
  }

 private:
  /// At least the second, and at most the last.
  [[nodiscard]] std::size_t sample_after(double time) const {
    return static_cast<std::size_t>(std::upper_bound(times_.begin() + 1, times_.end() - 1, time) -
                                    times_.begin());
  }

  template <Callable<TimeInterval, double, double> Visit>
  void for_each_piece(TimeInterval over, Visit visit) const {
    double time = over.from, value = at(time);
    for (std::size_t k = sample_after(time), last = sample_after(over.to); k < last; ++k) {
      visit(TimeInterval{time, times_[k]}, value, values_[k]);
      time = times_[k];
      value = values_[k];
    }
    visit(TimeInterval{time, over.to}, value, at(over.to));
  }

  [[nodiscard]] double halfway_up(std::size_t trough, std::size_t peak) const {
    const double level = (values_[trough] + values_[peak]) / 2;
    std::size_t k = trough;
    while (values_[k + 1] < level) ++k;
    return std::lerp(times_[k], times_[k + 1],
                     (level - values_[k]) / (values_[k + 1] - values_[k]));
  }

  Span<const double> times_, values_;
};

}  // namespace vortlet::detail
