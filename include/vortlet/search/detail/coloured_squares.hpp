#pragma once

// A multicolour ordering, for parallel work that changes a particle's surroundings. The plane is
// cut into squares of four colours. Two squares of one colour are out of each other's reach, so a
// round works on all of them at once. The squares move with the cloud and know nothing of the
// threads, so neither a translation nor the number of threads changes a result. In space they are
// cubes of eight colours.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <tuple>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/sorting.hpp"
#include "vortlet/search/detail/cell_grid.hpp"

namespace vortlet::detail {

class ColouredSquares {
 public:
  /// Where the squares lie, if they should keep to something other than the first particle.
  struct Frame {
    Point<> origin, axis;
  };

  /// The work on a particle reaches at most `reach` of its spacings, in reads and writes together.
  template <DomainPolicy Domain>
  void plan(const CellGrid<Domain>& grid, Span<const Index> particles, double reach,
            const std::optional<Frame>& frame = {}) {
    places_.clear();
    members_.clear();
    starts_.clear();
    rounds_.clear();
    if (particles.empty()) return;
    const auto first = grid.position(grid.slot(particles[0]));
    const auto [origin, axis] = frame.value_or(Frame{{first.x, first.y}, {1, 0}});
    const Point<> period = grid.metric().period();
    for (const Index particle : particles) {
      const Index slot = grid.slot(particle);
      const std::size_t level = grid.graded() ? level_of(grid.ratio(slot)) + 1 : 0;
      const double side = reach * grid.spacing() * static_cast<double>(std::uint64_t{1} << level);
      const Point<> d{grid.position(slot).x - origin.x, grid.position(slot).y - origin.y};
      const std::int64_t column =
          number(d.x * axis.x + d.y * axis.y, side, Metric<Domain>::periodic ? period.x : 0);
      const std::int64_t row =
          number(d.y * axis.x - d.x * axis.y, side, grid.metric().periodic_in_y() ? period.y : 0);
      std::int64_t layer = 0;
      if constexpr (dimension_of<Domain> == 3)
        layer = number(grid.position(slot).z - first.z, side, 0);
      places_.push_back({static_cast<Index>(8 * level) +
                             static_cast<Index>(4 * (layer & 1) + 2 * (row & 1) + (column & 1)),
                         particle, layer, row, column});
    }
    group();
  }

  [[nodiscard]] std::size_t rounds() const { return rounds_.empty() ? 0 : rounds_.size() - 1; }
  /// How many squares a round has.
  [[nodiscard]] std::size_t size(std::size_t round) const {
    return rounds_[round + 1] - rounds_[round];
  }

  /// In ascending order.
  [[nodiscard]] Span<const Index> members(std::size_t round, std::size_t square) const {
    const std::size_t k = rounds_[round] + square;
    return Span(members_).subspan(starts_[k], starts_[k + 1] - starts_[k]);
  }

 private:
  struct Place {
    Index colour, particle;
    std::int64_t layer, row, column;
  };

  /// A period holds an even number of squares, or one. No lattice has points on their borders.
  static std::int64_t number(double offset, double side, double period) {
    const double pairs = std::floor(period / (2 * side));
    if (period > 0 && pairs == 0) return 0;
    const double place =
        std::floor(offset / (period > 0 ? period / (2 * pairs) : side) + 1 / std::numbers::pi);
    return static_cast<std::int64_t>(
        period > 0 ? place - 2 * pairs * std::floor(place / (2 * pairs)) : place);
  }

  VORTLET_NOINLINE void group() {
    merge_sort(places_, unsorted_, [](const Place& a, const Place& b) {
      if (a.colour != b.colour) return a.colour < b.colour;
      if (a.layer != b.layer) return a.layer < b.layer;
      if (a.row != b.row) return a.row < b.row;
      return a.column != b.column ? a.column < b.column : a.particle < b.particle;
    });
    for (std::size_t k = 0; k < places_.size(); ++k) {
      const Place &own = places_[k], &before = places_[k == 0 ? 0 : k - 1];
      const bool new_round = k == 0 || own.colour != before.colour;
      if (new_round) rounds_.push_back(starts_.size());
      if (new_round || own.layer != before.layer || own.row != before.row ||
          own.column != before.column)
        starts_.push_back(k);
      members_.push_back(own.particle);
    }
    rounds_.push_back(starts_.size());
    starts_.push_back(places_.size());
  }

  Buffer<Place> places_, unsorted_;
  Buffer<Index> members_;
  Buffer<std::size_t> starts_, rounds_;  // Into members_, and into starts_.
};

}  // namespace vortlet::detail
