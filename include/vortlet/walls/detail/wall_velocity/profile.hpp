#pragma once

// A user's wall velocity, as a linear function on each facet. That function is the projection of
// least squares, so it has the same flux, and a jump at a corner or at the lip of a jet stays
// sharp.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

/// w at the two ends of a facet.
struct FacetVelocity {
  Vector from, to;

  [[nodiscard]] Vector at(double fraction) const { return from + fraction * (to - from); }
  [[nodiscard]] Vector mean() const { return at(0.5); }
  [[nodiscard]] bool is_zero() const { return from == Vector() && to == Vector(); }
};

/// One for each facet of a layout, in the same order.
using WallProfile = Buffer<FacetVelocity>;

inline std::size_t number_of(const Facet& facet, const WallLayout& layout) {
  return static_cast<std::size_t>(&facet - &layout.surface().facet(0));
}

inline Span<const Facet> all_facets(const WallLayout& layout) {
  const Facet& last = layout.surface().wall(layout.bodies().size() - 1).back();
  return {&layout.surface().facet(0), number_of(last, layout) + 1};
}

/// Calls the function of a body, and checks its result.
inline Vector given_velocity(const Body& body, Index number, double time, Vector place) {
  const Point<> w = BodyAccess::wall(body).velocity_at(time, place);
  if (is_finite(w.x) && is_finite(w.y)) return w;
  throw ParameterError(message("the wall velocity of body ", number, " at ", describe(place),
                               " is not finite at time ", time));
}

/// Finds the projection on one facet, by the adaptive Simpson rule.
class FacetProjection {
 public:
  FacetProjection(const Body& body, const Facet& facet, double time)
      : body_(body), facet_(facet), time_(time) {
    // The ends are left out, since the velocity may have two values at a corner.
    constexpr double inset = 1e-5;
    add(0, 1, sample(inset), sample(1 - inset));
  }

  [[nodiscard]] FacetVelocity result() const { return {mean_ - 3 * moment_, mean_ + 3 * moment_}; }

 private:
  /// It finds a jump to within this share of the facet.
  static constexpr double narrowest = 1.0 / 1024;

  [[nodiscard]] Vector sample(double fraction) const {
    return given_velocity(body_, facet_.body, time_,
                          facet_.from + fraction * (facet_.to - facet_.from));
  }

  void add(double begin, double end, Vector first, Vector last) {
    const double middle = (begin + end) / 2;
    const Vector between = sample(middle), bend = first + last - 2 * between;
    if (end - begin > narrowest && bend.dot(bend) > 1e-3 * (first.dot(first) + last.dot(last))) {
      add(begin, middle, first, between);
      add(middle, end, between, last);
      return;
    }
    const double weight = (end - begin) / 6;
    mean_ += weight * (first + 4 * between + last);
    moment_ +=
        weight * ((2 * begin - 1) * first + 4 * (2 * middle - 1) * between + (2 * end - 1) * last);
  }

  const Body& body_;
  const Facet& facet_;
  double time_;
  Vector mean_, moment_;  // ∫ w dξ and ∫ w (2ξ − 1) dξ, from 0 to 1.
};

/// What enters and what leaves the fluid in unit time.
struct Fluxes {
  double in = 0, out = 0;
  double size = 0;  ///< ∮ |w| ds

  static Fluxes of(Span<const Facet> facets, const WallProfile& profile) {
    Fluxes sums;
    for (std::size_t f = 0; f < facets.size(); ++f) {
      const Vector w = facets[f].length * profile[f].mean();
      const double flux = w.dot(facets[f].normal);
      (flux > 0 ? sums.in : sums.out) += std::abs(flux);
      sums.size += w.length();
    }
    return sums;
  }
};

/// For a container with no outlet. Facets stand in for the curve, which leaves a small imbalance.
/// That is taken out in proportion to |w|.
inline void balance_fluxes(Span<const Facet> facets, double time, WallProfile& profile) {
  const auto [in, out, size] = Fluxes::of(facets, profile);
  if (std::abs(in - out) > 1e-3 * (in + out) + 1e-4 * size)
    throw ParameterError(message("the inflow of ", rounded(in), " and the outflow of ",
                                 rounded(out), " do not balance at time ", time,
                                 ", and the container has no outlet"));
  for (std::size_t f = 0; f < facets.size() && in != out; ++f) {
    const Vector change = (out - in) / size * profile[f].mean().length() * facets[f].normal;
    profile[f] = {profile[f].from + change, profile[f].to + change};
  }
}

}  // namespace vortlet::detail
