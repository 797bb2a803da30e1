#pragma once

// The velocity and the stream function of the sheets on the walls. With z = x + iy, and w̄ the
// conjugate of the wall velocity, w̄ dζ = (w·t + i w·n) ds. So both sheets together induce
//   u − iv = 1/(2πi) ∮ w̄ dζ/(z − ζ).
// Let G = ∫ w̄ dζ from the first vertex z₀ of a wall, and let it reach Γ + iQ after one lap. By
// parts, the complex potential of that wall is
//   φ + iψ = 1/(2πi) (∮ G dζ/(z − ζ) + (Γ + iQ) log(z − z₀)).
// A wall with a net flux Q gives ψ a branch cut, which starts at z₀.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/walls/detail/layout/wall_particles.hpp"
#include "vortlet/walls/detail/wall_velocity/cauchy_sum.hpp"
#include "vortlet/walls/detail/wall_velocity/profile.hpp"

namespace vortlet::detail {

/// In local spacings. Cut off there, the logarithm has its mean over the sixth of a panel for which
/// a point of the no-slip condition stands.
inline constexpr double logarithm_core = 0.03;

inline CauchySegment segment_on(const Facet& facet, Vector from_density, Vector to_density) {
  return {facet.from,
          facet.to,
          from_density,
          to_density,
          logarithm_core * facet.from_spacing,
          logarithm_core * facet.to_spacing};
}

/// Its value is u − iv.
inline CauchySum sheet_velocity(const WallLayout& layout, const WallProfile& profile) {
  Buffer<CauchySegment> segments;
  for (const Facet& facet : all_facets(layout)) {
    const FacetVelocity& w = profile[number_of(facet, layout)];
    if (!w.is_zero()) segments.push_back(segment_on(facet, conjugate(w.from), conjugate(w.to)));
  }
  return CauchySum(std::move(segments));
}

class SheetPotential {
 public:
  SheetPotential(const WallLayout& layout, const WallProfile& profile, double length_scale)
      : length_scale_(length_scale) {
    Buffer<CauchySegment> segments;
    for (Index body = 0; body < layout.bodies().size(); ++body) {
      Vector total;
      for (const Facet& facet : layout.surface().wall(body)) {
        const Vector before = total;
        total += times(conjugate(profile[number_of(facet, layout)].mean()), facet.to - facet.from);
        if (before != Vector() || total != Vector())
          segments.push_back(segment_on(facet, before, total));
      }
      const Facet& first = layout.surface().wall(body)[0];
      const Vector normal = normal_at(layout.surface().wall(body), 0, first.length / 2);
      // A container's cut goes into its solid.
      laps_.push_back({first.from, layout.bodies()[body].is_container() ? normal : -1 * normal,
                       total.x, total.y, logarithm_core * first.from_spacing});
    }
    sum_ = CauchySum(std::move(segments));
  }

  /// Without its cuts, it leaves out the flow of a source Q at each z₀.
  [[nodiscard]] double stream_function(Vector p, bool with_cuts) const {
    double total = sum_.at(p).y;
    for (const Lap& lap : laps_) {
      const double angle = with_cuts ? lap.away_from_cut.angle_to(p - lap.start) : 0;
      total += (lap.flux * angle - lap.circulation * logarithm(lap, p)) / (2 * std::numbers::pi);
    }
    return total;
  }

  /// The velocity potential of those sources.
  [[nodiscard]] double source_potential(Vector p) const {
    double total = 0;
    for (const Lap& lap : laps_) total += lap.flux * logarithm(lap, p) / (2 * std::numbers::pi);
    return total;
  }

 private:
  struct Lap {
    Vector start, away_from_cut;
    double circulation, flux, core;
  };

  [[nodiscard]] double logarithm(const Lap& lap, Vector p) const {
    return std::log(std::max((p - lap.start).length(), lap.core) / length_scale_);
  }

  double length_scale_;
  CauchySum sum_;
  Buffer<Lap> laps_;
};

/// A point on a wall gets the value on the side of the fluid.
inline void add_stream_function_of(const WallLayout& layout, const WallProfile& profile,
                                   Span<const Point<>> points, double length_scale, bool with_cuts,
                                   Span<double> values) {
  const SheetPotential potential(layout, profile, length_scale);
  parallel_for(points.size(), [&](std::size_t i) {
    const auto wall = layout.surface().nearest_point(points[i], on_the_wall);
    const bool is_on_wall = wall && layout.is_on_wall(*wall);
    values[i] += potential.stream_function(
        is_on_wall ? layout.moved_into_fluid(points[i], *wall) : Vector(points[i]), with_cuts);
  });
}

}  // namespace vortlet::detail
