#pragma once

// What a wall velocity w adds to the loads and to the pressure. In the frame of the body, the
// momentum equation along its wall is
//   ∂(p + |w|²/2)/∂s = −σ − ∂(w·t)/∂t,   σ = ω w·n − ν ∂ω/∂n,
// where σ is the whole flux of vorticity, which the no-slip solve creates. So the vortex sheet
// counts in the balance of impulse as created circulation does. Three further terms are
//   the force ∮ |w|²/2 n ds, which takes |w|²/2 out of the pressure;
//   the force −∮ w (w·n) ds, which is the reaction to the momentum that passes through the wall;
//   the torque −2ν ∮ w·t ds, by which the viscous stress differs from ν ω t.

#include <cstddef>
#include <numbers>

#include "vortlet/walls/detail/loads/impulse.hpp"
#include "vortlet/walls/detail/wall_velocity/profile.hpp"

namespace vortlet::detail {

/// Calls visit(facet, place, w, ds) for two Gauss points on each facet where w is not zero.
template <Callable<const Facet&, Vector, Vector, double> Visit>
void integrate_profile(const WallLayout& layout, const WallProfile& profile, Visit visit) {
  for (const Facet& facet : all_facets(layout)) {
    const FacetVelocity& w = profile[number_of(facet, layout)];
    if (w.is_zero()) continue;
    for (const double along : {0.5 - std::numbers::sqrt3 / 6, 0.5 + std::numbers::sqrt3 / 6})
      visit(facet, facet.from + along * (facet.to - facet.from), w.at(along), facet.length / 2);
  }
}

inline void add_sheet_impulse(const WallLayout& layout, const WallProfile& profile,
                              Impulse& stored) {
  integrate_profile(layout, profile, [&](const Facet& facet, Vector p, Vector w, double ds) {
    stored.create(facet.body, Cause::pressure, ds * w.dot(facet.normal.left()), p);
  });
}

/// `bodies` is empty if none moves.
inline void add_sheet_rates(const WallLayout& layout, const WallProfile& profile,
                            Span<const BodyState> bodies, double viscosity, Impulse& rates) {
  integrate_profile(layout, profile, [&](const Facet& facet, Vector p, Vector w, double ds) {
    const double gamma = ds * w.dot(facet.normal.left());
    const Vector force = ds * (w.dot(w) / 2 * facet.normal - w.dot(facet.normal) * w);
    rates.displace(facet.body, Cause::pressure, 1, p, force.right());
    rates.displace(facet.body, Cause::friction, -gamma, p, {}, 4 * viscosity);
    // That the sheet moves with its body is no force.
    if (!bodies.empty())
      rates.displace(facet.body, Cause::pressure, -gamma, p, rigid_velocity(bodies[facet.body], p));
  });
}

/// Adds −|w|²/2 − ∫ ∂(w·t)/∂t ds to the pressure, and keeps its mean on each body at zero. `rates`
/// has two entries for each site, of which the first is that of its part of the vortex sheet.
inline void add_sheet_pressure(const WallLayout& layout, Span<const double> squared_speeds,
                               Span<const double> rates, Span<WallValue> values) {
  for (Index body = 0; body < layout.bodies().size(); ++body) {
    const std::size_t first = layout.first_site(body), end = layout.first_site(body + 1);
    double integral = 0, mean = 0;
    for (std::size_t k = first; k < end; ++k) {
      const double pressure = -squared_speeds[k] / 2 - integral - rates[2 * k] / 2;
      integral += rates[2 * k];
      values[k].pressure += pressure;
      mean += pressure * layout.sites()[k].length / layout.perimeter(body);
    }
    for (std::size_t k = first; k < end; ++k) values[k].pressure -= mean;
  }
}

}  // namespace vortlet::detail
