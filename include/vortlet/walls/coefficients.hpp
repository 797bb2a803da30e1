#pragma once

// The coefficients of a body, from a series of its loads. With the speed U and the length L,
//   drag and lift = 2 F/(U² L),   moment = 2 M/(U² L²),   Strouhal number = frequency · L/U.

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/geometry/detail/vectors.hpp"
#include "vortlet/walls/detail/loads/settling.hpp"
#include "vortlet/walls/loads.hpp"

namespace vortlet {

/// What coefficients refer to.
struct Scales {
  Point<> stream{};  ///< Drag is along it, and lift is to its left.
  double length = 1;
  Point<> centre{};  ///< Of the moment, which is positive clockwise: nose up in a stream along +x.
};

enum class Regime {
  unsettled,  ///< The means still change.
  steady,
  periodic,
  irregular  ///< The force does not repeat itself, but its means have settled.
};

struct Coefficient {
  double mean = 0;       ///< Over whole periods. Where there are none, it is the value at the end.
  double amplitude = 0;  ///< Half of the range within a period, in the mean over those periods.
  double drift = 0;      ///< By how much the mean still varied in the last part of the series.
};

struct Coefficients {
  Regime regime = Regime::unsettled;
  Coefficient drag{}, lift{}, moment{};
  double strouhal = 0;      ///< Of the lift, or else of the drag. It is 0 if neither oscillates.
  std::size_t periods = 0;  ///< How many the means are over.
};

namespace detail {

/// The times in units of L/U, and then the three coefficients.
VORTLET_COLD inline std::array<Buffer<double>, 4> dimensionless(Span<const double> times,
                                                                Span<const Loads> loads,
                                                                const Scales& scales) {
  const double speed = Vector(scales.stream).length();
  require_positive("the speed of the stream", speed);
  require_positive("the length", scales.length);
  require("the centre", scales.centre.x + scales.centre.y, true, "a point");
  require_size("the loads", loads.size(), times.size());
  if (times.empty()) throw ParameterError("coefficients need the loads at one time or more");
  const Vector along = Vector(scales.stream).unit();
  const double unit = speed * speed * scales.length / 2;
  std::array<Buffer<double>, 4> columns;
  for (std::size_t k = 0; k < times.size(); ++k) {
    const Vector force = loads[k].force;
    const std::array row{
        times[k] * speed / scales.length, along.dot(force) / unit, along.cross(force) / unit,
        (Vector(scales.centre).cross(force) - loads[k].torque) / (unit * scales.length)};
    if (!is_finite(row[0] + row[1] + row[2] + row[3]) || (k > 0 && row[0] <= columns[0].back()))
      throw ParameterError(message("sample ", k, ", at time ", times[k],
                                   ", must be finite and later than the one before it"));
    for (std::size_t column = 0; column < row.size(); ++column)
      columns[column].push_back(row[column]);
  }
  return columns;
}

inline double mean_amplitude(const TimeSeries& series, const Intervals& periods) {
  double sum = 0;
  for (const TimeInterval period : periods) sum += series.range(period) / 2;
  return sum / static_cast<double>(periods.size());
}

/// Of one of the three series, over the `periods` of the force.
VORTLET_COLD inline vortlet::Coefficient coefficient_of(const TimeSeries& series,
                                                        const Settling& settling, Regime regime,
                                                        const Intervals& periods) {
  const TimeInterval quarter = series.whole().last(0.25);
  Intervals compared = regime == Regime::irregular  ? settling.batches()
                       : regime == Regime::periodic ? periods
                                                    : settling.cycles().last(1, 0.25, 2);
  if (compared.size() < 2) compared = eight_parts(quarter);
  vortlet::Coefficient found{.drift = drift_of(series, compared, regime == Regime::irregular)};
  if (regime == Regime::steady || periods.empty()) {
    const TimeInterval end = quarter.last(regime == Regime::steady ? 0.125 : 0);
    found.mean = series.mean(periods.empty() ? end : joined(periods));
    return found;
  }
  found.mean =
      periods.size() == 1 ? series.mean(joined(periods)) : series.windowed_mean(joined(periods));
  found.amplitude = mean_amplitude(series, periods);
  // A gust or a surge may be slower than the shedding.
  const Intervals own = settling.cycles_of(series).last(1, 0.25, 1);
  if (regime != Regime::periodic && !own.empty())
    found.amplitude = std::max(found.amplitude, mean_amplitude(series, own));
  return found;
}

}  // namespace detail

/// Of the flow that a series ends in. The means are over the whole periods in its last quarter, or
/// in its last half if it is irregular.
VORTLET_COLD inline Coefficients coefficients(std::span<const double> times,
                                              std::span<const Loads> loads, const Scales& scales) {
  using detail::Settling, detail::TimeSeries;
  const auto columns = detail::dimensionless(times, loads, scales);
  Coefficients result{
      .drag = {columns[1].back()}, .lift = {columns[2].back()}, .moment = {columns[3].back()}};
  if (times.size() == 1) return result;
  const std::array series{TimeSeries(columns[0], columns[1]), TimeSeries(columns[0], columns[2]),
                          TimeSeries(columns[0], columns[3])};
  const Settling settling(series[0], series[1]);
  const std::size_t cycles = settling.cycles_in_period();
  result.regime = settling.is_steady()       ? Regime::steady
                  : cycles > 0               ? Regime::periodic
                  : settling.is_stationary() ? Regime::irregular
                                             : Regime::unsettled;
  const detail::Intervals periods =
      result.regime == Regime::periodic
          ? settling.cycles().last(cycles, 0.25, 2)
          : settling.cycles().last(1, result.regime == Regime::irregular ? 0.5 : 0.25, 1);
  for (std::size_t k = 0; Coefficient * each : {&result.drag, &result.lift, &result.moment})
    *each = coefficient_of(series[k++], settling, result.regime, periods);
  if (result.regime == Regime::steady || periods.empty()) return result;
  result.periods = periods.size();
  result.strouhal = static_cast<double>(periods.size() * settling.cycles().strongest_harmonic(
                                                             periods.back(), cycles)) /
                    joined(periods).length();
  return result;
}

}  // namespace vortlet
