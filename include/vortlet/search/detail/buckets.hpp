#pragma once

// Where the cells of the grid are stored.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/domain.hpp"

namespace vortlet::detail {

/// Consecutive buckets.
struct BucketRun {
  std::size_t first, end;
};

/// The disjoint runs of buckets that a query looks in: the rows of a rectangle, or a list.
struct BucketRuns {
  std::size_t count;
  BucketRun first;
  std::size_t stride;
  const BucketRun* listed = nullptr;

  static BucketRuns of(const Buffer<BucketRun>& list) { return {list.size(), {}, 0, list.data()}; }

  VORTLET_INLINE BucketRun operator[](std::size_t k) const {
    if (listed) [[unlikely]]
      return listed[k];
    return {first.first + k * stride, first.end + k * stride};
  }
};

/// Maps the cells of a grid to O(N) buckets, with the cells of a row in consecutive buckets.
///
/// A compact cloud gets a bucket for each cell. A sparse one uses spatial hashing, with bucket =
/// (column + stride·row) mod a prime. Distant cells may then share a bucket, so memory follows N
/// and not the bounding box. In space, the rows of each layer of cells follow those of the last.
template <DomainPolicy Domain>
class Buckets {
 public:
  Buckets() = default;

  /// `reach` is the radius of a typical query. `heights` is the range of z in space.
  VORTLET_NOINLINE Buckets(const Box& box, double reach, std::size_t particles,
                           bool periodic_in_y = false, Point<> heights = {})
      : x_(box.low.x, box.high.x, reach / 2, periodic),
        y_(box.low.y, box.high.y, reach, periodic_in_y),
        z_(heights.x, heights.y, reach, false) {
    const double cells = static_cast<double>(x_.cells) * static_cast<double>(y_.cells) *
                         static_cast<double>(z_.cells);
    hashed_ = cells > 4 * static_cast<double>(particles) + 4096;
    count_ = hashed_ ? next_prime(2 * static_cast<Cell>(particles) + 61)
                     : x_.cells * y_.cells * z_.cells;
    // The golden ratio spreads neighbouring rows evenly over the hash table.
    stride_ =
        hashed_ ? static_cast<Cell>(static_cast<double>(count_) / std::numbers::phi) : x_.cells;
    layer_stride_ = hashed_ ? static_cast<Cell>(static_cast<double>(count_) / std::numbers::e)
                            : x_.cells * y_.cells;
  }

  [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(count_); }

  [[nodiscard]] std::size_t of(Point<> p) const { return at(x_.cell(p.x), y_.cell(p.y)); }
  template <std::same_as<double> T>
  [[nodiscard]] std::size_t of(Point3<T> p) const {
    return at(x_.cell(p.x), y_.cell(p.y), z_.cell(p.z));
  }

  /// The buckets that cover the ball around `centre`, which it lists in `scratch`.
  template <std::same_as<double> T>
  VORTLET_INLINE BucketRuns cover(Point3<T> centre, double reach,
                                  Buffer<BucketRun>& scratch) const {
    const Cells rows = y_.cells_around(centre.y, reach), layers = z_.cells_around(centre.z, reach);
    scratch.clear();
    if (hashed_) [[unlikely]] {
      collect_runs(x_.cells_around(centre.x, reach), rows, 0, scratch, layers);
      return BucketRuns::of(scratch);
    }
    // Half of a cube's particles lie outside its ball, so each row is cut to its chord.
    for (Cell layer = layers.first; layer <= layers.last; ++layer) {
      for (Cell row = rows.first; row <= rows.last; ++row) {
        const double dy = y_.gap(centre.y, row), dz = z_.gap(centre.z, layer);
        const double squared = reach * reach - dy * dy - dz * dz;
        if (squared < 0) continue;
        const auto [first, last] = x_.cells_around(centre.x, std::sqrt(squared));
        const Cell start = row * stride_ + layer * layer_stride_;
        scratch.push_back(
            {static_cast<std::size_t>(start + first), static_cast<std::size_t>(start + last + 1)});
      }
    }
    return BucketRuns::of(scratch);
  }

  /// The buckets that cover the square around `centre`. They may be listed in `scratch`.
  VORTLET_INLINE BucketRuns cover(Point<> centre, double reach, Buffer<BucketRun>& scratch) const {
    const Cells columns = x_.cells_around(centre.x, reach);
    const Cells rows = y_.cells_around(centre.y, reach);
    if (hashed_ || columns.last >= x_.cells || rows.last >= y_.cells) [[unlikely]] {
      scratch.clear();
      collect_runs(columns, rows, 0, scratch);
      return BucketRuns::of(scratch);
    }
    return {static_cast<std::size_t>(rows.last + 1 - rows.first),
            {static_cast<std::size_t>(rows.first * stride_ + columns.first),
             static_cast<std::size_t>(rows.first * stride_ + columns.last + 1)},
            static_cast<std::size_t>(stride_)};
  }

  /// Adds them to a list, with their numbers raised by `offset`. For the plane.
  void add_cover(Point<> centre, double reach, std::size_t offset, Buffer<BucketRun>& runs) const {
    const Cells columns = x_.cells_around(centre.x, reach);
    const Cells rows = y_.cells_around(centre.y, reach);
    if (hashed_) return collect_runs(columns, rows, offset, runs);
    for (Cell row = rows.first; row <= rows.last; ++row) {
      runs.push_back({offset + static_cast<std::size_t>(row * stride_ + columns.first),
                      offset + static_cast<std::size_t>(row * stride_ + columns.last + 1)});
    }
  }

 private:
  using Cell = std::int64_t;
  static constexpr bool periodic = Metric<Domain>::periodic;

  /// Cells first to last. Across a periodic seam, `last` counts on past the end.
  struct Cells {
    Cell first;
    Cell last;
  };

  struct Axis {
    Axis() = default;
    Axis(double low, double high, double width, bool is_periodic)
        : origin(low),
          cells(static_cast<Cell>(std::clamp((high - low) / width, 0.0, 1e18)) +
                (is_periodic ? 0 : 1)),
          per_length(1 / width),
          wraps(is_periodic) {
      if (wraps) {
        cells = std::max<Cell>(cells, 1);
        per_length = static_cast<double>(cells) / (high - low);
      }
    }

    /// Clamping keeps the order of coordinates, so points outside the box are still found.
    [[nodiscard]] Cell cell(double x) const {
      const double scaled = std::min(std::max((x - origin) * per_length, lowest), highest);
      return std::min(static_cast<Cell>(scaled), cells - 1);
    }

    [[nodiscard]] Cells cells_around(double x, double reach) const {
      if (!periodic || !wraps) return {cell(x - reach), cell(x + reach)};
      const auto first = static_cast<Cell>(std::floor((x - reach - origin) * per_length));
      const auto last = static_cast<Cell>((x + reach - origin) * per_length);
      if (last - first >= cells) return {0, cells - 1};
      return first < 0 ? Cells{first + cells, last + cells} : Cells{first, last};
    }

    /// A lower bound on the distance to a cell. The first and the last reach out without end.
    [[nodiscard]] double gap(double x, Cell to) const {
      const double along = (x - origin) * per_length - static_cast<double>(to);
      const double below = to > 0 ? -along : 0, above = to < cells - 1 ? along - 1 : 0;
      // The margin is for rounding, at the largest coordinates that are allowed.
      return std::max(std::max(below, above) - 2e-3, 0.0) / per_length;
    }

    double origin = 0;
    Cell cells = 1;
    double per_length = 1;
    bool wraps = false;
    // Not constants, since g++ would then clamp with branches.
    double lowest = 0, highest = 2e18;
  };

  static Cell next_prime(Cell from) {
    for (Cell divisor = 2; divisor * divisor <= from; ++divisor) {
      if (from % divisor == 0) {
        ++from;
        divisor = 1;
      }
    }
    return from;
  }

  [[nodiscard]] std::size_t at(Cell column, Cell row, Cell layer = 0) const {
    if constexpr (dimension_of<Domain> == 3)
      column += hashed_ ? layer % count_ * layer_stride_ % count_ : layer * layer_stride_;
    return static_cast<std::size_t>(hashed_ ? (column + row % count_ * stride_) % count_
                                            : column + row * stride_);
  }

  VORTLET_NOINLINE void collect_runs(Cells columns, Cells rows, std::size_t offset,
                                     Buffer<BucketRun>& runs, Cells layers = {0, 0}) const {
    const std::size_t earlier = runs.size();
    const auto add = [&](Cell first, Cell last, Cell row, Cell layer) {
      if (first > last) return;
      const std::size_t begin = at(first, row % y_.cells, layer);
      const std::size_t end = begin + static_cast<std::size_t>(std::min(last - first + 1, count_));
      runs.push_back({begin, std::min(end, size())});
      if (end > size()) runs.push_back({0, end - size()});
    };
    for (Cell layer = layers.first; layer <= layers.last; ++layer) {
      for (Cell row = rows.first; row <= rows.last; ++row) {
        add(columns.first, std::min(columns.last, x_.cells - 1), row, layer);
        add(0, columns.last - x_.cells, row, layer);
      }
    }
    // They are few, so this sorts by insertion.
    for (std::size_t k = earlier; k < runs.size(); ++k) {
      for (std::size_t j = k; j > earlier && runs[j].first < runs[j - 1].first; --j)
        std::swap(runs[j], runs[j - 1]);
    }
    std::size_t covered = 0;
    for (std::size_t k = earlier; k < runs.size(); ++k) {
      const BucketRun run{std::max(runs[k].first, covered), std::max(runs[k].end, covered)};
      runs[k] = {offset + run.first, offset + run.end};
      covered = run.end;
    }
  }

  Axis x_;
  Axis y_;
  Axis z_;
  bool hashed_ = false;
  Cell count_ = 1;
  Cell stride_ = 1, layer_stride_ = 0;
};

}  // namespace vortlet::detail
