#pragma once

// The spacing around bodies. It grows with the distance d from the nearest wall, as
// h + G max(d − margin, 0), and falls towards edges as in geometry/detail/refinement.hpp.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

#define VORTLET_SIMD_FILE "vortlet/walls/detail/layout/coarsening.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

/// The distance from the nearest wall, for points that are many spacings from it. It is taken to
/// every fourth site. Those lie in groups, most of which their bounding boxes rule out.
class WallDistance {
 public:
  explicit WallDistance(const WallLayout& layout) {
    for (std::size_t body = 0; body < layout.bodies().size(); ++body) {
      const std::size_t first = layout.first_site(body),
                        count = layout.first_site(body + 1) - first;
      // An even stride from the first site keeps the symmetry of a body that has it.
      Buffer<Vector> samples;
      for (std::size_t k = 0; k < count; ++k) {
        if (std::min(k, count - k) % stride == 0 || 2 * k == count)
          samples.push_back(layout.sites()[first + k].position);
      }
      for (std::size_t k = 0; k < samples.size(); k += group_size)
        groups_.push_back(
            Group(Span(samples).subspan(k, std::min(group_size, samples.size() - k))));
    }
  }

  [[nodiscard]] double at(Vector p) const {
    if (groups_.size() == 1) return std::sqrt(groups_[0].squared_distance(p));
    double squared = unbounded;
    for (const Group& group : groups_)
      squared = std::min(squared, (p - group.middle).dot(p - group.middle));
    for (const Group& group : groups_) {
      if (group.box.squared_gap({p, p}) < squared)
        squared = std::min(squared, group.squared_distance(p));
    }
    return std::sqrt(squared);
  }

 private:
  static constexpr std::size_t stride = 4, group_size = 32;

  struct Group {
    std::array<double, group_size> x{}, y{};
    Box box;
    Vector middle;

    explicit Group(Span<const Vector> samples) : middle(samples[samples.size() / 2]) {
      for (std::size_t k = 0; k < group_size; ++k) {
        const Vector p = samples[std::min(k, samples.size() - 1)];
        x[k] = p.x;
        y[k] = p.y;
        box = box.joined({p, p});
      }
    }

    [[nodiscard]] double squared_distance(Vector p) const {
      return with_simd([&](auto simd) { return least_squared_distance(simd, x, y, p); });
    }
  };

  Buffer<Group> groups_;
};

class WallGrading final : public Grading {
 public:
  /// In spacings. The weights of the lattice of spacing 2h reach 14.4h, and must not touch the rows
  /// of nodes that follow a wall, which are 2.8h thick.
  static constexpr double margin = 18, rows_thickness = 2.8;

  /// With a `given` grading, it is the finer of the two.
  WallGrading(const WallLayout& layout, double growth, SharedGrading given)
      : Grading(layout.spacing(),
                std::max(given ? given->slope() : growth, layout.refinement().steepest_slope())),
        refinement_(layout.refinement()),
        margin_(margin +
                std::max(refinement_.radius() + Refinement::fixed_margin - rows_thickness, 0.0)),
        distance_(layout),
        growth_(growth),
        per_spacing_(1 / layout.spacing()),
        given_(std::move(given)) {}

  [[nodiscard]] SharedGrading around(const WallLayout& moved) const {
    return std::make_shared<WallGrading>(moved, growth_, given_);
  }

  [[nodiscard]] double ratio(Point<> p) const override {
    if (const double finer = refinement_.ratio(p); finer < 1 || growth_ == 0) return finer;
    const double own =
        1 + growth_ * std::clamp(distance_.at(p) * per_spacing_ - margin_, 0.0, 1e13);
    return given_ ? std::min(own, given_->ratio(p)) : own;
  }

  void require_gentle(Point<> p) const override {
    if (given_) given_->require_gentle(p);
  }

 private:
  Refinement refinement_;
  double margin_;  // A refined zone may be thicker than the rows.
  WallDistance distance_;
  double growth_, per_spacing_;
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
