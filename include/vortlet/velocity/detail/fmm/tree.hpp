#pragma once

// The FMM's tree of cells.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/velocity/detail/near_field.hpp"

namespace vortlet::detail {

struct Disc {
  Point<> centre;
  double radius = 0;
};

struct Cell {
  Box box;
  Disc disc;
  Index begin = 0;
  Index end = 0;
  Index children = 0;   ///< The first of two; 0 for a leaf.
  float max_ratio = 1;  ///< The greatest ratio of spacings in it.

  [[nodiscard]] bool leaf() const { return children == 0; }
  [[nodiscard]] std::size_t size() const { return end - begin; }

  static Cell around(const Box& box, Index begin, Index end) {
    const Point<> sides = box.sides();
    return {box, {box.centre(), std::sqrt(sides.x * sides.x + sides.y * sides.y) / 2}, begin, end};
  }
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/fmm/tree.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

/// A binary tree that halves tight bounding boxes. It adapts to any cloud at any scale, and
/// coincident particles end in one leaf. Cells are stored level by level.
class Tree {
 public:
  Buffer<Cell> cells;
  /// In the order of the leaves. Building leaves each particle's index in `gamma`.
  SourceArrays particles;

  /// There must be at least one particle.
  template <PositionOf Position>
  void build(std::size_t size, Position position, std::size_t leaf_size) {
    particles.resize(size);
    parallel_for(size, [&](std::size_t i) {
      const Point<> p = position(i);
      particles.x[i] = p.x;
      particles.y[i] = p.y;
      particles.gamma[i] = static_cast<Index>(i);
    });
    subdivide(static_cast<Index>(size), leaf_size);
    index_.resize(size);
    parallel_for(size, [&](std::size_t k) { index_[k] = static_cast<Index>(particles.gamma[k]); });
  }

  /// Fills in the inverse_ratio of the particles, and the max_ratio of the cells.
  void grade(const Grading& grading) {
    particles.grade(grading);
    for (Cell* cell = cells.end(); cell != cells.begin();) {
      --cell;
      const double* const inverse_ratio = particles.inverse_ratio.data();
      cell->max_ratio =
          cell->leaf()
              ? static_cast<float>(
                    1 / *std::min_element(inverse_ratio + cell->begin, inverse_ratio + cell->end))
              : std::max(cells[cell->children].max_ratio, cells[cell->children + 1].max_ratio);
    }
  }

  /// The index that the k-th particle had before sorting.
  [[nodiscard]] Index index(std::size_t k) const { return index_[k]; }

  /// Calls work(cell) for every cell, children before their parents.
  template <Callable<std::size_t> Work>
  void upwards(Work work) const {
    for (std::size_t level = levels_.size() - 1; level-- > 0;) {
      const Level cut = cut_up(levels_[level], levels_[level + 1]);
      parallel_tasks(cut.tasks, [&](std::size_t task, std::size_t) {
        for (std::size_t cell = cut.first(task); cell < cut.first(task + 1); ++cell) work(cell);
      });
    }
  }

 private:
  /// Bounds the recursion of a traversal. Only clouds with 30 orders of scale come near it.
  static constexpr std::size_t deepest = 200;

  /// A level's cells, cut into tasks that are worth a thread's while.
  struct Level {
    std::size_t begin, size, tasks;
    [[nodiscard]] std::size_t first(std::size_t task) const { return begin + task * size / tasks; }
  };

  [[nodiscard]] Level cut_up(std::size_t begin, std::size_t end) const {
    return {begin, end - begin, std::min(end - begin, chunk_count(particles.size(), 1024))};
  }

  void subdivide(Index size, std::size_t leaf_size) {
    cells.assign(1, with_simd([&](auto simd) { return cell_around(simd, particles, 0, size); }));
    levels_.assign(1, 0);
    while (levels_.back() < cells.size()) {
      const Level cut = cut_up(levels_.back(), cells.size());
      levels_.push_back(cells.size());
      std::size_t next = cells.size();
      for (std::size_t c = cut.begin; c < cut.begin + cut.size && levels_.size() < deepest; ++c) {
        if (cells[c].size() <= leaf_size || cells[c].disc.radius == 0) continue;
        cells[c].children = static_cast<Index>(next);
        next += 2;
      }
      cells.resize(next);
      upper_halves_.run(cut.tasks, [&](std::size_t task, SourceArrays& upper) {
        for (std::size_t c = cut.first(task); c < cut.first(task + 1); ++c) {
          if (!cells[c].leaf()) split(cells[c], upper);
        }
      });
    }
  }

  void split(const Cell& cell, SourceArrays& upper) {
    const bool along_x = cell.box.sides().x >= cell.box.sides().y;
    const double low = along_x ? cell.box.low.x : cell.box.low.y;
    const double high = along_x ? cell.box.high.x : cell.box.high.y;
    // Between adjacent doubles the midpoint rounds to an end, and neither half may be empty.
    const double middle = (low + high) / 2 > low ? (low + high) / 2 : high;
    with_simd([&](auto simd) {
      const Index border = partition(simd, particles, cell, along_x, middle, upper);
      cells[cell.children] = cell_around(simd, particles, cell.begin, border);
      cells[cell.children + 1] = cell_around(simd, particles, border, cell.end);
      for (Cell& child : Span(cells).subspan(cell.children, 2)) {
        if (child.size() <= 256 && child.disc.radius > 0) tighten_disc(simd, particles, child);
      }
    });
  }

  Buffer<Index> index_;
  Buffer<std::size_t> levels_;  // The first cell of each level, then the end.
  PerThread<SourceArrays> upper_halves_;
};

}  // namespace vortlet::detail
