#pragma once

// The points along the walls at which the slip is measured. On each panel between two sites, the
// circulation and the flux of the velocity along its inner side should both vanish. Either alone
// cannot tell apart the two sides of a thin body.

#include <concepts>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/walls/detail/no_slip/shifted_sources.hpp"

namespace vortlet::detail {

template <Real T>
class PanelQuadrature {
 public:
  /// The row of wall particles puts a ripple on the velocity. Its harmonics below this number
  /// average out, and the others are a slip of first order in h.
  static constexpr std::size_t a_panel = 6;

  explicit PanelQuadrature(const WallLayout& layout) {
    for (std::size_t site = 0; site < layout.sites().size(); ++site) {
      const WallSite& from = layout.sites()[site];
      const double stride = layout.gap_after(site) / a_panel;
      const auto at = [&](double strides) {
        return layout.point_at(from.body, from.arc + strides * stride);
      };
      for (double k = 0; k < a_panel; ++k) {
        points_.add(narrow<T>(at(k + 0.5)), 0);
        strides_.push_back(at(k + 1) - at(k));
      }
      sources_.push_back(
          narrow<T>(from.position + shift_of(layout, 0, from.position).value().shift));
    }
  }

  [[nodiscard]] const Cloud<T>& points() const { return points_; }
  /// The piece of wall that a probe stands for.
  [[nodiscard]] Vector stride(std::size_t probe) const { return strides_[probe]; }
  /// Where a wall particle acts from.
  [[nodiscard]] Vector source(std::size_t site) const { return sources_[site]; }

  /// Adds the circulation and the flux along a panel, from the velocities at its probes.
  template <Callable<std::size_t> VelocityAt>
  void integrate(std::size_t panel, VelocityAt velocity, double* slips) const {
    for (std::size_t k = a_panel * panel; k < a_panel * (panel + 1); ++k) {
      const Vector u = velocity(k);
      slips[0] += u.dot(strides_[k]);
      slips[1] += u.cross(strides_[k]);
    }
  }

 private:
  Cloud<T> points_;
  Buffer<Vector> strides_, sources_;
};

}  // namespace vortlet::detail
