#pragma once

// The convective outflow condition. With n into the fluid, the velocity w on an
// outlet obeys
//   ∂w/∂t = U ∂u/∂n,
// so it takes on what the flow brings along. U is the mean speed of the outflow. The derivative is
// the upwind difference of second order. The unknowns are w at the middle of each facet, in the
// axes that the container had at the start. A uniform normal velocity is added to them, so that as
// much leaves as enters.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/walls/detail/wall_velocity/profile.hpp"

namespace vortlet::detail {

class Outlet {
 public:
  /// It is empty if no body has one.
  explicit Outlet(const WallLayout& start) {
    for (Index body = 0; body < start.bodies().size(); ++body) {
      if (BodyAccess::wall(start.bodies()[body]).is_outlet) find_facets(start, body);
    }
  }

  /// Their numbers, in their order along the wall.
  [[nodiscard]] Span<const std::size_t> facets() const { return facets_; }

  /// Writes its facets' part of the `profile`, whose other parts are complete. Returns the
  /// unknowns, with the flux put right.
  Buffer<double> fill(const WallLayout& start, Span<const double> unknowns, WallProfile& profile) {
    const Span<const Facet> all = all_facets(start);
    values_.assign(facets_.size(), {});
    for (std::size_t k = 0; k < values_.size() && unknowns.size() == 2 * values_.size(); ++k)
      values_[k] = {unknowns[2 * k], unknowns[2 * k + 1]};
    write(values_, profile);
    const Fluxes fluxes = Fluxes::of(all, profile);

    Buffer<Vector> normals;
    for (const std::size_t f : facets_) normals.push_back(all[f].normal);
    write(normals, profile);
    const double correction = (fluxes.out - fluxes.in) / flux_of(all, profile);

    Buffer<double> corrected;
    double length = 0;
    for (std::size_t k = 0; k < values_.size(); ++k) {
      values_[k] += correction * normals[k];
      corrected.append({values_[k].x, values_[k].y});
      length += all[facets_[k]].length;
    }
    write(values_, profile);
    mean_speed_ = -flux_of(all, profile) / length;
    return corrected;
  }

  /// Two for each facet.
  [[nodiscard]] Buffer<Point<>> probes(const WallLayout& layout) const {
    Buffer<Point<>> points;
    for (const std::size_t f : facets_) {
      const Facet& facet = all_facets(layout)[f];
      for (const double steps : {1.0, 2.0})
        points.push_back(0.5 * (facet.from + facet.to) + steps * stride * spacing_ * facet.normal);
    }
    return points;
  }

  /// relative(k) is the velocity at probe k relative to the container, in the axes of the unknowns.
  void find_rates(FunctionRef<Vector, std::size_t> relative, double viscosity,
                  Span<double> rates) const {
    // In a slow flow, diffusion is what brings the velocity to the outlet.
    const double speed = std::max(mean_speed_, viscosity / spacing_);
    for (std::size_t k = 0; k < values_.size(); ++k) {
      const Vector rate = speed / (2 * stride * spacing_) *
                          (4 * relative(2 * k) - relative(2 * k + 1) - 3 * values_[k]);
      rates[2 * k] = rate.x;
      rates[2 * k + 1] = rate.y;
    }
  }

 private:
  /// Of the difference, in spacings. Nearer to a wall, the blobs leave an error of first order.
  static constexpr double stride = 2;

  void find_facets(const WallLayout& start, Index body) {
    const Span<const Facet> wall = start.surface().wall(body);
    Buffer<bool> open;
    for (const Facet& facet : wall)
      open.push_back(
          BodyAccess::wall(start.bodies()[body]).is_outlet(0.5 * (facet.from + facet.to)));
    std::size_t pieces = 0;
    for (std::size_t first = 0; first < wall.size(); ++first) {
      if (!open[first] || open[(first + wall.size() - 1) % wall.size()]) continue;
      ++pieces;
      for (std::size_t k = first; open[k]; k = (k + 1) % wall.size()) {
        facets_.push_back(number_of(wall[k], start));
        spacing_ = std::max({spacing_, start.spacing(), wall[k].from_spacing});
      }
    }
    // The condition does not know the pressure, which would divide the flow between two outlets.
    if (pieces > 1)
      throw ParameterError(message("the outlet of body ", body, " has ", pieces,
                                   " pieces, but it must have one: give the others a velocity"));
    if (pieces == 0)
      throw ParameterError(message("the outlet of body ", body, " is ", open[0] ? "all" : "none",
                                   " of its wall, but it must be a part"));
  }

  /// A vertex between two facets gets the mean of their values.
  void write(Span<const Vector> values, WallProfile& profile) const {
    for (std::size_t k = 0; k < values.size(); ++k)
      profile[facets_[k]] = {0.5 * (values[k > 0 ? k - 1 : k] + values[k]),
                             0.5 * (values[k] + values[std::min(k + 1, values.size() - 1)])};
  }

  /// Into the fluid.
  [[nodiscard]] double flux_of(Span<const Facet> all, const WallProfile& profile) const {
    double flux = 0;
    for (const std::size_t f : facets_)
      flux += all[f].length * profile[f].mean().dot(all[f].normal);
    return flux;
  }

  double spacing_ = 0;  // The widest along it.
  double mean_speed_ = 0;
  Buffer<std::size_t> facets_;
  Buffer<Vector> values_;
};

}  // namespace vortlet::detail
