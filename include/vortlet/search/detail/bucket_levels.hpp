#pragma once

// Where the cells of the grid are stored if the spacing varies: each level of it has cells of its
// own size, so a query costs O(1) whatever the ratio.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/search/detail/buckets.hpp"

namespace vortlet::detail {

class BucketLevels {
 public:
  /// `reach` is the radius of a typical query at the finest spacing.
  void lay_out(Span<const Point<>> positions, Span<const double> ratios, double reach) {
    levels_.assign(1, {});
    for (std::size_t i = 0; i < positions.size(); ++i) {
      levels_.resize(std::max(levels_.size(), level_of(ratios[i]) + 1));
      Level& level = levels_[level_of(ratios[i])];
      level.box = level.box.joined({positions[i], positions[i]});
      ++level.particles;
    }
    size_ = 0;
    // A level's queries reach one to two times its finest. Any width finds the same neighbours.
    for (double width = 1.2 * reach; Level & level : levels_) {
      level.buckets = {level.box.empty() ? Box{{}, {}} : level.box, width, level.particles};
      level.first = std::exchange(size_, size_ + level.buckets.size());
      width *= 2;
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  [[nodiscard]] std::size_t of(Point<> p, double ratio) const {
    const Level& level = levels_[number(ratio)];
    return level.first + level.buckets.of(p);
  }

  /// Call it for a particle that comes after lay_out.
  void admit(Point<> p, double ratio) {
    Box& box = levels_[number(ratio)].box;
    box = box.joined({p, p});
  }

  /// Lists the buckets that hold all particles within `reach` of `centre`, given that their ratios
  /// are from `least` to `greatest`.
  VORTLET_NOINLINE void cover(Point<> centre, double reach, double least, double greatest,
                              Buffer<BucketRun>& runs) const {
    runs.clear();
    for (std::size_t k = number(least), last = number(greatest); k <= last; ++k) {
      const Level& level = levels_[k];
      if (level.box.empty() || level.box.squared_gap({centre, centre}) > reach * reach) continue;
      level.buckets.add_cover(centre, reach, level.first, runs);
    }
  }

 private:
  struct Level {
    Box box;
    std::size_t particles = 0, first = 0;
    Buckets<Plane> buckets;
  };

  [[nodiscard]] std::size_t number(double ratio) const {
    return std::min(level_of(ratio), levels_.size() - 1);
  }

  Buffer<Level> levels_;
  std::size_t size_ = 0;
};

}  // namespace vortlet::detail
