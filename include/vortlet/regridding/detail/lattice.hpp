#pragma once

// The hexagonal lattice of regridding. Its fourth moments are isotropic, so the corrected Laplacian
// has fourth order on it.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "vortlet/core/detail/containers/sparse_index.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/domain.hpp"

namespace vortlet::detail {

/// Each node stands for an area of spacing². Odd rows are shifted by half a column.
class HexagonalLattice {
 public:
  HexagonalLattice(double spacing, const Period& period)
      : pitch_{spacing / std::sqrt(aspect), spacing * std::sqrt(aspect)} {
    if (is_box(period)) fit_into(*period);
    if (is_strip(period)) fit_across(period->x);
  }

  [[nodiscard]] Point<> pitch() const { return pitch_; }

  /// Every other node of every other row.
  [[nodiscard]] HexagonalLattice doubled() const {
    HexagonalLattice coarser = *this;
    coarser.pitch_ = {2 * pitch_.x, 2 * pitch_.y};
    return coarser;
  }

  /// The node that lies where this one of the doubled lattice does.
  static Node finer(Node node) { return {2 * node.column + (node.row & 1), 2 * node.row}; }

  /// With its first node at `origin`, and its rows along the unit vector `axis`.
  [[nodiscard]] HexagonalLattice placed(Point<> origin, Point<> axis) const {
    HexagonalLattice moved = *this;
    moved.origin_ = origin;
    moved.axis_ = axis;
    return moved;
  }

  [[nodiscard]] Point<> position(Node node) const {
    const double along = pitch_.x * (static_cast<double>(node.column) + indent(node.row)),
                 across = pitch_.y * static_cast<double>(node.row);
    return {origin_.x + (along * axis_.x - across * axis_.y),
            origin_.y + (along * axis_.y + across * axis_.x)};
  }

  /// In columns of an even row, and in rows.
  [[nodiscard]] Point<> coordinates(Point<> p) const {
    const double x = p.x - origin_.x, y = p.y - origin_.y;
    return {(x * axis_.x + y * axis_.y) / pitch_.x, (y * axis_.x - x * axis_.y) / pitch_.y};
  }

  static double indent(std::int64_t row) { return (row & 1) != 0 ? 0.5 : 0; }

  /// The node of the box that is an image of this one.
  [[nodiscard]] Node wrap(Node node) const {
    if (count_.column == 0) return node;
    const auto wrapped = [](std::int64_t k, std::int64_t count) {
      return count > 0 ? (k % count + count) % count : k;
    };
    return {wrapped(node.column, count_.column), wrapped(node.row, count_.row)};
  }

 private:
  static constexpr double aspect = std::numbers::sqrt3 / 2;

  void fit_across(double width) {
    require("the period in spacings", width / pitch_.x, width < 1e12 * pitch_.x, "below 1e12");
    const double columns = std::max(1.0, std::round(width / pitch_.x));
    pitch_ = {width / columns, aspect * width / columns};
    count_ = {static_cast<std::int64_t>(columns), 0};
    origin_ = {(pitch_.x / 2 - width) / 2, 0};
  }

  /// Picks the numbers of rows and columns that fit the box best. A stretched lattice has an error
  /// of second order, so in the misfit a stretch of 1% counts as much as a change of the area by
  /// 4%.
  void fit_into(Point<> box) {
    const Point<> ideal = pitch_;
    const double pairs = box.y / (2 * ideal.y);
    require("the period in spacings", std::max(box.x, box.y) / ideal.y,
            std::max(box.x, box.y) < 1e12 * ideal.y, "below 1e12");
    double least_misfit = unbounded;
    for (int more = -4; more <= 4; ++more) {
      const double rows = 2 * std::max(1.0, std::round(pairs) + more);
      const double columns = std::max(1.0, std::round(box.x * aspect * rows / box.y));
      const Point<> pitch{box.x / columns, box.y / rows};
      const double misfit = 16 * std::abs(std::log(pitch.y / (aspect * pitch.x))) +
                            std::pow(10 * std::log(pitch.x * pitch.y / (ideal.x * ideal.y)), 2);
      if (misfit >= least_misfit) continue;
      least_misfit = misfit;
      pitch_ = pitch;
      count_ = {static_cast<std::int64_t>(columns), static_cast<std::int64_t>(rows)};
    }
    origin_ = {(pitch_.x / 2 - box.x) / 2, (pitch_.y - box.y) / 2};
  }

  Point<> pitch_;
  Point<> origin_;
  Point<> axis_{1, 0};
  Node count_{0, 0};  // Zero where there is no period.
};

}  // namespace vortlet::detail
