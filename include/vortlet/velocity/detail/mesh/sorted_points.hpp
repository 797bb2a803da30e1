#pragma once

// A copy of some points, sorted into blocks of a mesh. Reading them through an index would miss the
// cache at each point of a large cloud that is in no order.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/parallel/counting_sort.hpp"
#include "vortlet/velocity/detail/mesh/transfer.hpp"

namespace vortlet::detail {

class SortedPoints {
 public:
  struct Entry {
    Point<> place;  ///< In cells of the mesh.
    double gamma;
  };

  template <PositionOf Place, Callable<std::size_t> Gamma>
  void sort(const Mesh& mesh, std::size_t size, Place place, Gamma gamma) {
    bands_ = static_cast<Index>(chunk_count(mesh.y.nodes, band));
    blocks_ = static_cast<Index>(chunk_count(mesh.x.nodes, block));
    numbers_.resize_for_overwrite(size);
    entries_.resize_for_overwrite(size);
    Index* const numbers = numbers_.data();
    parallel_for(size, [&, blocks = blocks_](std::size_t i) {
      const Point<> p = place(i);
      numbers[i] = static_cast<Index>(p.y) / band * blocks + static_cast<Index>(p.x) / block;
    });
    sort_.find_places(std::size_t{bands_} * blocks_, numbers_);
    parallel_for(size, [&](std::size_t i) { entries_[numbers[i]] = {place(i), gamma(i)}; });
  }

  [[nodiscard]] Span<const Entry> entries() const { return entries_; }

  /// That of the entry of a point.
  [[nodiscard]] Index number(std::size_t point) const { return numbers_[point]; }

  /// The windows of two bands that are not neighbours never meet.
  [[nodiscard]] std::size_t bands() const { return bands_; }
  [[nodiscard]] Span<const Entry> in_band(std::size_t k) const {
    return run(k * blocks_, (k + 1) * blocks_);
  }

  /// Calls visit(number) for all entries in a box, and for some around it.
  template <Callable<std::size_t> Visit>
  void for_each_around(const Box& box, Visit visit) const {
    const auto within = [](double place, Index width, Index count) {
      return static_cast<std::size_t>(std::clamp(place / width, 0.0, count - 1.0));
    };
    const std::size_t left = within(box.low.x, block, blocks_),
                      right = within(box.high.x, block, blocks_);
    for (std::size_t k = within(box.low.y, band, bands_); k <= within(box.high.y, band, bands_);
         ++k) {
      const Index* const starts = &sort_.starts[k * blocks_];
      for (std::size_t number = starts[left], end = starts[right + 1]; number < end; ++number)
        visit(number);
    }
  }

  /// Takes as many as fit.
  static void take(Span<const Entry> from, MeshPoints& points) {
    points.size = std::min(from.size(), MeshPoints::capacity);
    for (std::size_t k = 0; k < points.size; ++k) {
      points.x[k] = from[k].place.x;
      points.y[k] = from[k].place.y;
      points.first[k] = from[k].gamma;
    }
  }

 private:
  /// The rows of a band, and the columns of a block. The nodes around one block fit the first
  /// cache.
  static constexpr Index band = MeshWindow::width, block = 32;

  [[nodiscard]] Span<const Entry> run(std::size_t first, std::size_t end) const {
    return entries().subspan(sort_.starts[first], sort_.starts[end] - sort_.starts[first]);
  }

  Index bands_ = 0, blocks_ = 0;
  CountingSort sort_;
  Buffer<Index> numbers_;
  Buffer<Entry> entries_;
};

}  // namespace vortlet::detail
