#pragma once

// The neighbourhoods {j : rh ≤ |x_j − x_i| ≤ Rh} of the paper's section 2, from a cell list.

#include <array>
#include <bit>
#include <cstddef>

#include <tuple>
#include <utility>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/counting_sort.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"
#include "vortlet/core/domain.hpp"
#include "vortlet/search/detail/bucket_levels.hpp"
#include "vortlet/search/detail/buckets.hpp"
#include "vortlet/search/detail/ring_scan.hpp"

namespace vortlet::detail {

/// Particles sorted into cells, for ring queries in O(1) each. A particle's place in that order is
/// its slot. Particles added after the sort take the next index and the next slot.
/// With a grading, rings and offsets are in units of the spacing at the centre of the query.
template <DomainPolicy Domain>
class CellGrid {
  using Position = PointIn<Domain>;
  static constexpr bool in_space = dimension_of<Domain> == 3;

 public:
  /// `reach` is the outer radius of a typical query, in units of the spacing.
  CellGrid(Metric<Domain> metric, double spacing, double reach)
      : metric_(metric), spacing_(spacing), per_spacing_(1 / spacing), reach_(reach) {}

  template <PositionOf PositionAt>
  void build(std::size_t size, PositionAt position, const SharedGrading& grading = {}) {
    grading_ = grading;
    sorted_ = size;
    slot_.resize(size);
    x_.resize(size + 2 * widest_pack);
    y_.resize(size + 2 * widest_pack);
    if constexpr (in_space) z_.resize(size + 2 * widest_pack);
    earlier_added_.clear();
    if constexpr (!in_space) {
      if (graded()) {
        given_.resize(size);
        parallel_for(size, [&](std::size_t i) { given_[i] = position(i); });
        return sort_into_levels();
      }
    }
    Box box = size == 0 || metric_.periodic_in_y() ? Box{{}, {}} : bounding_box(size, position);
    if (Metric<Domain>::periodic) box.low.x = -(box.high.x = metric_.period().x / 2);
    if (metric_.periodic_in_y()) box.low.y = -(box.high.y = metric_.period().y / 2);
    Box heights{{}, {}};
    if constexpr (in_space) {
      if (size > 0)
        heights = bounding_box(size, [&](std::size_t i) { return Point<>{position(i).z, 0}; });
    }
    buckets_ = {
        box, physical(reach_), size, metric_.periodic_in_y(), {heights.low.x, heights.high.x}};
    parallel_for(size, [&](std::size_t i) {
      slot_[i] = static_cast<Index>(buckets_.of(metric_.wrap(position(i))));
    });
    sort();
    parallel_for(size,
                 [&](std::size_t slot) { put(slot, metric_.wrap(position(particle(slot)))); });
  }

  /// Adds a particle at a wrapped position and returns its slot.
  VORTLET_NOINLINE Index add(Position p) {
    const auto slot = static_cast<Index>(size());
    if (slot == sorted_) {
      latest_added_.resize(bucket_count());
      std::fill(latest_added_.begin(), latest_added_.end(), no_index);
    }
    const std::size_t bucket = graded() ? admit_to_level({p.x, p.y}) : buckets_.of(p);
    earlier_added_.push_back(std::exchange(latest_added_[bucket], slot));
    slot_.push_back(slot);
    by_bucket_.order.push_back(slot);
    x_.push_back(0);
    y_.push_back(0);
    if constexpr (in_space) z_.push_back(0);
    put(slot, p);
    return slot;
  }

  [[nodiscard]] bool graded() const { return std::same_as<Domain, Plane> && grading_ != nullptr; }
  [[nodiscard]] const SharedGrading& grading() const { return grading_; }

  [[nodiscard]] std::size_t size() const { return slot_.size(); }
  /// The slots from this one on were added after the sort.
  [[nodiscard]] std::size_t sorted() const { return sorted_; }
  [[nodiscard]] Index slot(std::size_t particle) const { return slot_[particle]; }
  [[nodiscard]] Index particle(std::size_t slot) const { return by_bucket_.order[slot]; }
  [[nodiscard]] Position position(std::size_t slot) const {
    if constexpr (in_space) {
      return {x_[slot], y_[slot], z_[slot]};
    } else {
      return {x_[slot], y_[slot]};
    }
  }
  [[nodiscard]] Span<const Index> slots() const { return slot_; }
  [[nodiscard]] Span<const Index> particles() const { return by_bucket_.order; }

  /// The finest.
  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] double ratio(std::size_t slot) const { return graded() ? ratios_[slot] : 1; }
  [[nodiscard]] double per_spacing(std::size_t slot) const { return per_spacing_at(ratio(slot)); }
  [[nodiscard]] double per_spacing_at(double local) const {
    return graded() ? per_spacing_ / local : per_spacing_;
  }
  [[nodiscard]] const Metric<Domain>& metric() const { return metric_; }

  /// The pairs of sorted particles that share a bucket. A query around each costs a few times that.
  [[nodiscard]] double close_pairs() const {
    std::uint64_t pairs = 0;
    for (std::size_t bucket = 0; bucket < bucket_count(); ++bucket) {
      const std::uint64_t count = by_bucket_.starts[bucket + 1] - by_bucket_.starts[bucket];
      pairs += count * count;
    }
    return static_cast<double>(pairs);
  }

  [[nodiscard]] Position offset(std::size_t from, Position to) const {
    return offset_between(position(from), to, per_spacing(from));
  }

  /// Finds every particle in the ring around one.
  void find_around(std::size_t slot, Ring ring, NeighboursIn<Domain>& found) const {
    find_at(position(slot), ratio(slot), ring, found);
  }

  /// The same around any wrapped position, given the ratio of spacings there.
  void find_at(Position centre, double local, Ring ring, NeighboursIn<Domain>& found) const {
    with_simd([&](auto simd) {
      if constexpr (in_space) {
        find_in_ring(simd, *this, local, ring, found, centre.x, centre.y, centre.z);
      } else {
        find_in_ring(simd, *this, local, ring, found, centre.x, centre.y);
      }
    });
  }

  /// Adds those of the particles that came after the sort.
  VORTLET_NOINLINE void scan_added(const BucketRuns& runs, const RingQueryIn<Domain>& query,
                                   NeighboursIn<Domain>& found) const {
    for (std::size_t k = 0; k < runs.count; ++k) {
      for (std::size_t bucket = runs[k].first, end = runs[k].end; bucket < end; ++bucket) {
        for (Index slot = latest_added_[bucket]; slot != no_index;
             slot = earlier_added_[slot - sorted_])
          add_if_in_ring(query, position(slot), slot, found);
      }
    }
  }

  /// A query's test of one particle, which is at p.
  void add_if_in_ring(const RingQueryIn<Domain>& query, Position p, Index slot,
                      NeighboursIn<Domain>& found) const {
    const Position d = offset_between(query.centre, p, query.per_spacing);
    const double squared = squared_length(d);
    if (squared > query.ring.squared_floor() && squared < query.ring.squared_ceiling())
      found.add(d, slot);
  }

  /// For a grid with one spacing.
  void find(Position centre, Ring ring, NeighboursIn<Domain>& found) const {
    find_at(centre, 1, ring, found);
  }

  // For searches of other kinds, which do not see added particles.
  [[nodiscard]] SortedParticles sorted_particles() const {
    return {x_.data(), y_.data(), by_bucket_.starts.data(), z_.data()};
  }

  /// The buckets that hold the ring around a position, given the ratio of spacings there.
  VORTLET_INLINE BucketRuns cover(Position centre, double local, Ring ring,
                                  Buffer<BucketRun>& scratch) const {
    if (!graded()) return buckets_.cover(centre, physical(ring.outer), scratch);
    const double reach = physical(ring.outer) * local, change = grading_->change_over(reach);
    levels_.cover({centre.x, centre.y}, reach, local - change, local + change, scratch);
    return BucketRuns::of(scratch);
  }

 private:
  void put(std::size_t slot, Position p) {
    x_[slot] = p.x;
    y_[slot] = p.y;
    if constexpr (in_space) z_[slot] = p.z;
  }

  [[nodiscard]] Position offset_between(Position from, Position to, double scale) const {
    Position d{to.x - from.x, to.y - from.y};
    to_offset(metric_, d.x, d.y, scale);
    if constexpr (in_space) d.z = (to.z - from.z) * scale;
    return d;
  }

  /// Returns the bucket.
  std::size_t admit_to_level(Point<> p) {
    ratios_.push_back(grading_->ratio(p));
    levels_.admit(p, ratios_.back());
    return levels_.of(p, ratios_.back());
  }

  [[nodiscard]] double physical(double radius) const {
    return radius * spacing_ * (1 + Ring::slack);
  }

  [[nodiscard]] std::size_t bucket_count() const {
    return graded() ? levels_.size() : buckets_.size();
  }

  VORTLET_NOINLINE void sort_into_levels() {
    given_ratios_.resize(size());
    ratios_.resize(size());
    for_each_ratio(
        *grading_, size(), [&](std::size_t i) { return given_[i]; },
        [&](std::size_t i, double ratio) { given_ratios_[i] = ratio; });
    levels_.lay_out(given_, given_ratios_, physical(reach_));
    parallel_for(size(), [&](std::size_t i) {
      slot_[i] = static_cast<Index>(levels_.of(given_[i], given_ratios_[i]));
    });
    sort();
    parallel_for(size(), [&](std::size_t slot) {
      const Index i = particle(slot);

      x_[slot] = given_[i].x;
      y_[slot] = given_[i].y;
      ratios_[slot] = given_ratios_[i];
    });
  }

  /// Turns the buckets held in slot_ into slots, keeping the particles' order within a bucket.
  VORTLET_NOINLINE void sort() {
    by_bucket_.run(
        sorted_, bucket_count(), [buckets = slot_.data()](std::size_t i) { return buckets[i]; },
        slot_.data());
  }

  Metric<Domain> metric_;
  double spacing_;
  double per_spacing_;
  double reach_;
  Buckets<Domain> buckets_;
  std::size_t sorted_ = 0;
  Buffer<double> x_, y_, z_;
  Buffer<Index> slot_;
  CountingSort by_bucket_;
  Buffer<Index> latest_added_, earlier_added_;  // A linked list for each bucket.

  // With a grading, in place of buckets_.
  SharedGrading grading_;
  BucketLevels levels_;
  Buffer<Point<>> given_;
  Buffer<double> given_ratios_, ratios_;  // By particle, and by slot.
};

/// A grid and two values for each slot, which their owner does not need for now. Operators that
/// take turns lend them to each other, to save memory.
template <DomainPolicy Domain>
struct GridStorage {
  CellGrid<Domain>& grid;
  Buffer<double>&first, &second;
};

/// The period leaves room for widened neighbourhoods to see each particle once.
template <DomainPolicy Domain>
CellGrid<Domain> grid_for(double spacing, const Period& period, Ring ring) {
  return {Metric<Domain>(period, 4 * ring.outer * spacing), spacing, ring.outer};
}

template <DomainPolicy Domain>
CellGrid<Domain> grid_for(const Settings& settings) {
  return grid_for<Domain>(settings.spacing, settings.period, settings.ring);
}

}  // namespace vortlet::detail
