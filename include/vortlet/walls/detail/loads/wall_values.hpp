#pragma once

// The pressure and the vorticity along the walls. With n into the fluid and s along t = ẑ × n, the
// momentum equation on a wall at rest gives Lighthill's flux of vorticity,
//   σ = −ν ∂ω/∂n = −∂p/∂s.
// It is the rate at which the no-slip condition creates circulation per unit of length, plus ∂q/∂s
// for the MissingFlux q. The pressure is its integral. The vorticity is a smoothed sum of the
// sources.

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/walls/detail/no_slip/shifted_sources.hpp"
#include "vortlet/walls/loads.hpp"

namespace vortlet::detail {

/// Adds an amount at some arc length to the densities at the sites, by the Gaussian kernel of
/// fourth order (3/2 − z) e^−z/(√π w), with z = (s/w)². At w = 1.6h it passes under 1e-8 of the
/// ripple that particles a spacing apart make, and six sites on each side hold it.
inline void smooth_along_wall(const WallLayout& layout, Index body, double arc, double amount,
                              Span<double> densities) {
  constexpr double width = 1.6;
  const std::size_t before = layout.site_before(body, arc);
  const int reach = static_cast<int>(
      std::min<std::size_t>(6, (layout.first_site(body + 1) - layout.first_site(body)) / 2));
  // Distances are in local spacings, so the kernel narrows towards an edge.
  const auto stretch = [&](std::size_t site) {
    return 2 / (layout.sites()[site].spacing + layout.sites()[layout.next_site(site)].spacing);
  };
  const auto add = [&](std::size_t site, double distance) {
    const double z = std::pow(distance / width, 2);
    densities[site] += amount * (1.5 - z) * std::exp(-z) * std::numbers::inv_sqrtpi /
                       (width * layout.sites()[site].spacing);
  };
  double behind = std::remainder(arc - layout.sites()[before].arc, layout.perimeter(body)) *
                  stretch(before),
         ahead = -behind;
  for (int step = 0; step < reach; ++step) {
    const std::size_t back = layout.next_site(before, -step),
                      front = layout.next_site(before, step);
    if (step > 0) behind += layout.panel_length(back) * stretch(back);
    ahead += layout.panel_length(front) * stretch(front);
    add(back, behind);
    add(layout.next_site(front), ahead);
  }
}

/// p = −∫σ ds, with zero mean on each body. `creation_rates` is the rate of creation at each site.
inline std::vector<WallValue> wall_pressures(const WallLayout& layout,
                                             Span<const double> creation_rates,
                                             Span<const double> missing_flux) {
  std::vector<WallValue> values;
  for (Index body = 0; body < layout.bodies().size(); ++body) {
    double pressure = 0, mean = 0;
    for (std::size_t k = layout.first_site(body); k < layout.first_site(body + 1); ++k) {
      values.push_back({body, layout.sites()[k].position, 0,
                        pressure - creation_rates[k] / 2 - missing_flux[k]});
      pressure -= creation_rates[k];
      mean += values.back().pressure * layout.sites()[k].length / layout.perimeter(body);
    }
    for (std::size_t k = layout.first_site(body); k < values.size(); ++k)
      values[k].pressure -= mean;
  }
  return values;
}

/// Adds the pressure that accelerates the fluid with a moving wall: ∂p/∂s = −a·t.
inline void add_wall_inertia(const WallLayout& layout, Index body, const BodyState& state,
                             const std::array<double, 3>& acceleration, Span<WallValue> values) {
  const std::size_t first = layout.first_site(body), end = layout.first_site(body + 1);
  const auto arm = [&](std::size_t site) { return layout.sites()[site].position - state.position; };
  double swept = 0, mean = 0;
  for (std::size_t k = first; k < end; ++k) {
    const double pressure = state.spin * state.spin * arm(k).dot(arm(k)) / 2 -
                            arm(k).dot({acceleration[0], acceleration[1]}) -
                            acceleration[2] * swept;
    values[k].pressure += pressure;
    mean += pressure * layout.sites()[k].length / layout.perimeter(body);
    swept += arm(k).cross(arm(layout.next_site(k)));
  }
  for (std::size_t k = first; k < end; ++k) values[k].pressure -= mean;
}

/// ∂ω/∂n at each site.
inline Buffer<double> wall_slopes(const WallLayout& layout, Span<const double> creation_rates,
                                  Span<const double> missing_flux, double viscosity) {
  Buffer<double> slopes;
  for (std::size_t k = 0; k < creation_rates.size(); ++k) {
    const std::size_t before = layout.next_site(k, -1), after = layout.next_site(k);
    const double flux = creation_rates[k] + (creation_rates[before] + creation_rates[after]) / 2 +
                        missing_flux[after] - missing_flux[before];
    slopes.push_back(-flux / (2 * layout.sites()[k].length * viscosity));
  }
  return slopes;
}

/// Fills in the vorticity, from the particles and their mirror images under a Gaussian of fourth
/// order.
template <Real T, TeamPolicy Team>
void add_wall_vorticity(const WallLayout& layout, const ShiftedSources<T>& sources,
                        Span<const double> slopes, const Team& team, Span<WallValue> values) {
  const Span<const WallSite> sites = layout.sites();

  Buffer<double> smoothed(sites.size());
  for (const Shift& shift : sources.shifts()) {
    const double width = shift_width(layout) * shift.wall.spacing,
                 z = std::pow(shift.wall.distance / width, 2);
    const double kernel = (3 - 2 * z) * std::exp(-z) * std::numbers::inv_sqrtpi / width;
    smooth_along_wall(layout, shift.wall.body, shift.wall.arc,
                      kernel * sources.cloud().gamma()[shift.particle], smoothed);
  }
  team.sum(smoothed);

  for (std::size_t k = 0; k < sites.size(); ++k) {
    // The kernel is exact for a profile that is even about the wall. A slope ∂ω/∂n adds itself
    // times this height, and so does the curvature κ, as the area grows by 1 + κd.
    const double height = shift_width(layout) * sites[k].spacing * std::numbers::inv_sqrtpi / 2;
    const Vector in = sites[k].position - sites[layout.next_site(k, -1)].position;
    const double curvature =
        in.angle_to(sites[layout.next_site(k)].position - sites[k].position) / sites[k].length;
    // The cap keeps the divisor positive in a concave corner.
    values[k].vorticity =
        (smoothed[k] - height * slopes[k]) / (1 + std::max(curvature * height, -0.5));
  }
}

}  // namespace vortlet::detail
