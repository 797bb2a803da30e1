#pragma once

// The plane, the periodic box and space, and distances in them.

#include <cmath>
#include <concepts>
#include <optional>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet {

/// The unbounded plane.
struct Plane {};

/// A periodic rectangle, centred on the origin. Its sides are the parameter `period`.
struct Periodic {};

/// Unbounded space of three dimensions, for the operators of vortlet/space.hpp.
struct Space {};

/// As the period in y, it leaves a strip that is periodic in x alone.
inline constexpr double no_period = detail::unbounded;

template <class D>
concept DomainPolicy =
    std::same_as<D, Plane> || std::same_as<D, Periodic> || std::same_as<D, Space>;

using Period = std::optional<Point<>>;

namespace detail {

template <DomainPolicy Domain>
inline constexpr int dimension_of = std::same_as<Domain, Space> ? 3 : 2;

template <DomainPolicy Domain, Real T = double>
using PointIn = PointOf<dimension_of<Domain>, T>;

inline bool is_strip(const Period& period) { return period && period->y >= no_period; }

inline bool is_box(const Period& period) { return period && !is_strip(period); }

inline void require_period_in_x(const Period& period) {
  if (period && is_finite(period->x) && period->x >= no_period)
    throw ParameterError(
        "period.x is no_period, but only period.y may be: turn the flow by a right angle");
}

/// Distances in a domain. In the plane every member is the identity and compiles to nothing.
template <DomainPolicy Domain>
class Metric {
 public:
  static constexpr bool periodic = std::same_as<Domain, Periodic>;

  /// `least_period` is what the caller's neighbourhoods need.
  Metric(const Period& period, double least_period) {
    if (std::same_as<Domain, Space> && period)
      throw ParameterError("period is set, but Space is unbounded");
    if (period.has_value() != periodic) {
      throw ParameterError(periodic ? "period is not set, but the Periodic domain needs it"
                                    : "period is set, but the domain is Plane: use Periodic");
    }
    if (!period) return;
    require_period_in_x(period);
    for (const double side : {period->x, period->y}) {
      require("period", side, side >= least_period, "at least ", least_period,
              " to hold a neighbourhood");
    }
    period_ = *period;
    inverse_ = {1 / period_.x, is_strip(period) ? 0 : 1 / period_.y};
  }

  [[nodiscard]] Point<> period() const { return period_; }
  /// 0 along an axis that is not periodic.
  [[nodiscard]] Point<> per_period() const { return inverse_; }
  [[nodiscard]] bool periodic_in_y() const { return inverse_.y > 0; }

  [[nodiscard]] PointIn<Domain> wrap(PointIn<Domain> p) const {
    if constexpr (periodic) {
      return {wrap_coordinate(p.x, period_.x), wrap_coordinate(p.y, period_.y)};
    }
    return p;
  }

  static double wrap_coordinate(double x, double side) {
    return std::abs(x) <= side / 2 ? x : std::remainder(x, side);
  }

 private:
  Point<> period_;
  Point<> inverse_;
};

}  // namespace detail
}  // namespace vortlet
