#pragma once

// The spacing around bodies. It grows with the distance d from the nearest wall, as
// h + G max(d − margin, 0), and falls towards edges as in geometry/detail/refinement.hpp.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>

#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"
#include "vortlet/walls/detail/layout/wall_distance.hpp"

namespace vortlet::detail {

class WallGrading final : public Grading {
 public:
  /// In spacings. The weights of the lattice of spacing 2h reach 14.4h, and must not touch the rows
  /// of nodes that follow a wall, which are 2.8h thick.
  static constexpr double margin = 18, rows_thickness = 2.8;

  /// With a `given` grading, it is the finer of the two.
  WallGrading(const WallLayout& layout, double growth, SharedGrading given)
      : WallGrading(layout, growth, WallDistance::samples_of(layout), unbounded, std::move(given)) {
  }

  /// The distance is that from the `samples`, and no ratio is above the `widest`.
  WallGrading(const WallLayout& layout, double growth, const Buffer<Point<>>& samples,
              double widest, SharedGrading given = nullptr)
      : Grading(layout.spacing(),
                std::max(given ? given->slope() : growth, layout.refinement().steepest_slope())),
        refinement_(layout.refinement()),
        margin_(margin +
                std::max(refinement_.radius() + Refinement::fixed_margin - rows_thickness, 0.0)),
        distance_(samples),
        growth_(growth),
        widest_(widest),
        per_spacing_(1 / layout.spacing()),
        given_(std::move(given)) {}

  [[nodiscard]] SharedGrading around(const WallLayout& moved) const {
    return std::make_shared<WallGrading>(moved, growth_, given_);
  }

  void find_ratios(Span<const Point<>> points, Span<double> ratios) const override {
    const double within_margin = margin_ * finest();
    if (growth_ > 0) distance_.measure(points, within_margin, ratios);
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (growth_ == 0 || ratios[i] == within_margin) {
        ratios[i] = refinement_.ratio(points[i]);
        continue;
      }
      const double own = std::min(
          1 + growth_ * std::min((ratios[i] - within_margin) * per_spacing_, 1e13), widest_);
      ratios[i] = given_ ? std::min(own, given_->ratio(points[i])) : own;
    }
  }

  void require_gentle(Point<> p) const override {
    if (given_) given_->require_gentle(p);
  }

 private:
  Refinement refinement_;
  double margin_;  // A refined zone may be thicker than the rows.
  WallDistance distance_;
  double growth_, widest_, per_spacing_;
  SharedGrading given_;
};

/// The layout of `start` with its bodies in other states, and the spacing that goes with that.
inline SharedLayout moved_layout(const WallLayout& start, Span<const BodyState> states,
                                 const WallLayout& recent) {
  auto moved = std::make_shared<WallLayout>(start, states, recent);
  if (start.grading)
    moved->grading = static_cast<const WallGrading&>(*start.grading).around(*moved);
  return moved;
}

}  // namespace vortlet::detail
