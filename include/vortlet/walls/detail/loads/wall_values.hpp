#pragma once

// Vorticity and pressure along the walls. With n into the fluid, s along the wall and σ the flux of
// vorticity that the no-slip solve gives:  σ = −ν ∂ω/∂n = −∂p/∂s.

#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/walls/detail/no_slip/condition.hpp"
#include "vortlet/walls/loads.hpp"

namespace vortlet::detail {

/// Adds an amount at some arc length to the densities at the sites, as a Gaussian of fourth order.
inline void smooth_along_wall(const WallLayout& layout, Index body, double arc, double amount,
                              Span<double> densities) {
  const double width = 1.6 * layout.spacing();
  const std::size_t before = layout.site_before(body, arc);
  const int reach = static_cast<int>(
      std::min<std::size_t>(6, (layout.first_site(body + 1) - layout.first_site(body)) / 2));
  for (int step = 1 - reach; step <= reach; ++step) {
    const std::size_t site = layout.next_site(before, step);
    const double way = std::abs(layout.sites()[site].arc - arc);
    const double z = std::pow(std::min(way, layout.perimeter(body) - way) / width, 2);
    densities[site] += amount * (1.5 - z) * std::exp(-z) * std::numbers::inv_sqrtpi / width;
  }
}

/// `sources` is σ times the length of each site, and `held_back` the flux of circulation along the
/// wall that damping takes from the particles, which the solve has to make up for.
inline std::vector<WallValue> wall_pressures(const WallLayout& layout, Span<const double> sources,
                                             Span<const double> held_back) {
  std::vector<WallValue> values;
  for (Index body = 0; body < layout.bodies().size(); ++body) {
    double pressure = 0, mean = 0;
    for (std::size_t k = layout.first_site(body); k < layout.first_site(body + 1); ++k) {
      values.push_back(
          {body, layout.sites()[k].position, 0, pressure - sources[k] / 2 - held_back[k]});
      pressure -= sources[k];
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
inline Buffer<double> wall_slopes(const WallLayout& layout, Span<const double> sources,
                                  Span<const double> held_back, double viscosity) {
  Buffer<double> slopes;
  for (std::size_t k = 0; k < sources.size(); ++k) {
    const std::size_t before = layout.next_site(k, -1), after = layout.next_site(k);
    const double flux =
        sources[k] + (sources[before] + sources[after]) / 2 + held_back[after] - held_back[before];
    slopes.push_back(-flux / (2 * layout.sites()[k].length * viscosity));
  }
  return slopes;
}

/// Fills in the vorticity, from the particles and their mirror images under a Gaussian of fourth
/// order.
template <Real T, TeamPolicy Team>
void add_wall_vorticity(const WallLayout& layout, const ShiftedSources<T>& acting,
                        Span<const double> slopes, const Team& team, Span<WallValue> values) {
  const Span<const WallSite> sites = layout.sites();
  const double width = shift_width * layout.spacing();
  Buffer<double> smoothed(sites.size());
  for (const Shift& offset : acting.offsets()) {
    const double z = std::pow(offset.nearest_point.distance / width, 2);
    const double kernel = (3 - 2 * z) * std::exp(-z) * std::numbers::inv_sqrtpi / width;
    smooth_along_wall(layout, offset.nearest_point.body, offset.nearest_point.arc,
                      kernel * acting.cloud().gamma()[offset.particle], smoothed);
  }
  team.sum(smoothed);

  // The kernel takes in the profile's slope, and the growth of the area, as if from this height.
  const double height = width * std::numbers::inv_sqrtpi / 2;

  for (std::size_t k = 0; k < sites.size(); ++k) {
    const Vector in = sites[k].position - sites[layout.next_site(k, -1)].position;
    const double curvature =
        in.angle_to(sites[layout.next_site(k)].position - sites[k].position) / sites[k].length;
    values[k].vorticity =
        (smoothed[k] - height * slopes[k]) / (1 + std::max(curvature * height, -0.5));
  }
}

}  // namespace vortlet::detail
