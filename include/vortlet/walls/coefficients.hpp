#pragma once

// The coefficients of a body, from a series of its loads. With the speed U and the length L,
//   drag and lift = 2 F/(U² L),   moment = 2 M/(U² L²),   Strouhal number = frequency · L/U.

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
  double strouhal = 0;      ///< It is 0 if the force does not oscillate.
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

inline double mean_amplitude(const TimeSeries& series, const Settling::Intervals& periods) {
  double sum = 0;
  for (const TimeInterval period : periods) sum += series.range(period) / 2;
  return sum / static_cast<double>(periods.size());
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
  const detail::TimeInterval quarter = series[0].whole().last(0.25);

  Settling::Intervals averaged = settling.periods(1, 0.25, 1),
                      compared = settling.periods(1, 0.25, 2);
  std::size_t cycles = 1;
  if (settling.is_steady()) {
    result.regime = Regime::steady;
  } else if (settling.cycles_in_period() > 0) {
    result.regime = Regime::periodic;
    cycles = settling.cycles_in_period();
    averaged = compared = settling.periods(cycles, 0.25, 2);
  } else if (settling.is_stationary()) {
    result.regime = Regime::irregular;
    averaged = settling.periods(1, 0.5, 1);
    compared = settling.batches();
  }
  if (compared.size() < 2) compared = Settling::eight_parts(quarter);

  const bool steady = result.regime == Regime::steady;
  const detail::TimeInterval over =
      averaged.empty() ? quarter.last(steady ? 0.125 : 0)
                       : detail::TimeInterval{averaged[0].from, averaged.back().to};
  result.periods = steady ? 0 : averaged.size();
  if (result.periods > 0)
    result.strouhal = static_cast<double>(cycles * result.periods) / over.length();
  for (std::size_t k = 0; Coefficient * each : {&result.drag, &result.lift, &result.moment}) {
    const TimeSeries& own = series[k++];
    *each = {own.mean(over), result.periods > 0 ? detail::mean_amplitude(own, averaged) : 0,
             Settling::drift(own, compared)};
  }
  return result;
}

}  // namespace vortlet
