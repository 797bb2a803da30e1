#pragma once

// The slip on a panel, which is the piece of wall between two sites. It has two components:
//   ∫ (u − u_wall)·t ds   and   ∫ (u − u_wall)·n ds,
// with t along the wall and n into the fluid. Both are taken by the midpoint rule.

#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/walls/detail/no_slip/shifted_sources.hpp"

namespace vortlet::detail {

template <Real T>
class PanelQuadrature {
 public:
  /// The row of wall particles puts a ripple of wavelength h on the velocity at the wall. This many
  /// points average out its harmonics below that number. On the started cylinder, 3 points give
  /// four times the force error and 12 change nothing.
  static constexpr std::size_t points_per_panel = 6;

  explicit PanelQuadrature(const WallLayout& layout) {
    for (std::size_t site = 0; site < layout.sites().size(); ++site) {
      const WallSite& from = layout.sites()[site];
      const double length = layout.panel_length(site) / points_per_panel;
      const auto at = [&](double elements) {
        return layout.point_at(from.body, from.arc + elements * length);
      };
      for (double k = 0; k < points_per_panel; ++k) {
        points_.add(narrow<T>(at(k + 0.5)), 0);
        elements_.push_back(at(k + 1) - at(k));
      }
      sources_.push_back(
          narrow<T>(from.position + shift_of(layout, 0, from.position).value().displacement));
    }
  }

  [[nodiscard]] std::size_t size() const { return sources_.size(); }

  /// Panel by panel. Panel k starts at site k.
  [[nodiscard]] const Cloud<T>& points() const { return points_; }
  /// t ds at a point.
  [[nodiscard]] Vector element(std::size_t point) const { return elements_[point]; }
  /// Where the wall particle of a site acts from.
  [[nodiscard]] Vector source(std::size_t site) const { return sources_[site]; }

  /// Adds the two integrals of velocity(point) over a panel to slip[0] and slip[1].
  template <Callable<std::size_t> VelocityAt>
  void integrate(std::size_t panel, VelocityAt velocity, double* slip) const {
    for (std::size_t k = points_per_panel * panel; k < points_per_panel * (panel + 1); ++k) {
      const Vector u = velocity(k);
      slip[0] += u.dot(elements_[k]);
      slip[1] += u.cross(elements_[k]);
    }
  }

 private:
  Cloud<T> points_;
  Buffer<Vector> elements_, sources_;
};

}  // namespace vortlet::detail
