#pragma once

// The neighbourhoods {j : rh ≤ |x_j − x_i| ≤ Rh} of section 2, from a grid of cells.

#include <array>
#include <bit>
#include <cstddef>

#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/counting_sort.hpp"
#include "vortlet/core/detail/lanes.hpp"
#include "vortlet/core/detail/loops.hpp"
#include "vortlet/core/detail/settings.hpp"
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
 public:
  /// `reach` is the outer radius of a typical query, in units of the spacing.
  CellGrid(Geometry<Domain> geometry, double spacing, double reach, SharedGrading grading = {})
      : geometry_(geometry),
        spacing_(spacing),
        per_spacing_(1 / spacing),
        reach_(reach),
        grading_(std::move(grading)) {}

  template <PositionOf Position>
  void build(std::size_t size, Position position) {
    sorted_ = size;
    resize(slot_, size);
    resize(x_, size + 2 * widest_pack);
    resize(y_, size + 2 * widest_pack);
    earlier_added_.clear();
    if (graded()) {
      resize(given_, size);
      parallel_for(size, [&](std::size_t i) { given_[i] = position(i); });
      return sort_into_levels();
    }
    Box box = size == 0 || geometry_.periodic_in_y() ? Box{{}, {}} : bounding_box(size, position);
    if (Geometry<Domain>::periodic) box.low.x = -(box.high.x = geometry_.period().x / 2);
    if (geometry_.periodic_in_y()) box.low.y = -(box.high.y = geometry_.period().y / 2);
    buckets_ = {box, physical(reach_), size, geometry_.periodic_in_y()};
    parallel_for(size, [&](std::size_t i) {
      slot_[i] = static_cast<Index>(buckets_.of(geometry_.wrap(position(i))));
    });
    sort();
    parallel_for(size, [&](std::size_t slot) {
      const Point<> p = geometry_.wrap(position(particle(slot)));
      x_[slot] = p.x;
      y_[slot] = p.y;
    });
  }

  /// Adds a particle at a wrapped position and returns its slot.
  VORTLET_NOINLINE Index add(Point<> p) {
    const auto slot = static_cast<Index>(size());
    if (slot == sorted_) {
      resize(latest_added_, bucket_count());
      std::fill(latest_added_.begin(), latest_added_.end(), no_index);
    }
    if (graded()) levels_.admit(p, ratios_.emplace_back(grading_->ratio(p)));
    const std::size_t bucket = graded() ? levels_.of(p, ratios_[slot]) : buckets_.of(p);
    earlier_added_.push_back(std::exchange(latest_added_[bucket], slot));
    slot_.push_back(slot);
    by_bucket_.order.push_back(slot);
    x_.push_back(0);
    y_.push_back(0);
    x_[slot] = p.x;
    y_[slot] = p.y;
    return slot;
  }

  /// For the next build.
  void regrade(SharedGrading grading) { grading_ = std::move(grading); }

  [[nodiscard]] bool graded() const { return !Geometry<Domain>::periodic && grading_ != nullptr; }
  [[nodiscard]] const SharedGrading& grading() const { return grading_; }

  [[nodiscard]] std::size_t size() const { return slot_.size(); }
  /// The slots from this one on were added after the sort.
  [[nodiscard]] std::size_t sorted() const { return sorted_; }
  [[nodiscard]] Index slot(std::size_t particle) const { return slot_[particle]; }
  [[nodiscard]] Index particle(std::size_t slot) const { return by_bucket_.order[slot]; }
  [[nodiscard]] Point<> position(std::size_t slot) const { return {x_[slot], y_[slot]}; }
  /// The finest.
  [[nodiscard]] double spacing() const { return spacing_; }
  [[nodiscard]] double ratio(std::size_t slot) const { return graded() ? ratios_[slot] : 1; }
  [[nodiscard]] double per_spacing(std::size_t slot) const {
    return graded() ? per_spacing_ / ratios_[slot] : per_spacing_;
  }
  [[nodiscard]] const Geometry<Domain>& geometry() const { return geometry_; }

  /// The pairs of sorted particles that share a bucket. A query around each costs a few times that.
  [[nodiscard]] double close_pairs() const {
    std::uint64_t pairs = 0;
    for (std::size_t bucket = 0; bucket < bucket_count(); ++bucket) {
      const std::uint64_t count = by_bucket_.starts[bucket + 1] - by_bucket_.starts[bucket];
      pairs += count * count;
    }
    return static_cast<double>(pairs);
  }

  [[nodiscard]] Point<> offset(std::size_t from, Point<> to) const {
    Point<> d{to.x - x_[from], to.y - y_[from]};
    to_offset(geometry_, d.x, d.y, per_spacing(from));
    return d;
  }

  /// Finds every particle in the ring around one.
  void find_around(std::size_t slot, Ring ring, Neighbours& found) const {
    find_at(position(slot), ratio(slot), ring, found);
  }

  /// The same around any wrapped position, given the ratio of spacings there.
  void find_at(Point<> centre, double local, Ring ring, Neighbours& found) const {
    graded() ? find_in_levels(centre, local, ring, found) : find(centre, ring, found);
  }

  /// For a grid with one spacing.
  VORTLET_INLINE void find(Point<> centre, Ring ring, Neighbours& found) const {
    const double reach = physical(ring.outer);
    search({centre, per_spacing_, ring}, found, [this, centre, reach, &found](auto visit) {
      buckets_.cover(centre, reach, found.runs, visit);
    });
  }

  // For searches of other kinds, which do not see added particles.
  [[nodiscard]] SortedParticles sorted_particles() const {
    return {x_.data(), y_.data(), by_bucket_.starts.data()};
  }

  /// Calls visit(first, end) for runs of buckets that hold the ring around a particle.
  template <std::invocable<std::size_t, std::size_t> Visit>
  VORTLET_INLINE void cover(std::size_t slot, Ring ring, std::vector<BucketRun>& runs,
                            Visit visit) const {
    graded() ? cover_levels(position(slot), ratios_[slot], ring, runs, visit)
             : buckets_.cover(position(slot), physical(ring.outer), runs, visit);
  }

 private:
  [[nodiscard]] double physical(double radius) const {
    return radius * spacing_ * (1 + Ring::slack);
  }

  [[nodiscard]] std::size_t bucket_count() const {
    return graded() ? levels_.size() : buckets_.size();
  }

  VORTLET_NOINLINE void sort_into_levels() {
    resize(given_ratios_, size());
    resize(ratios_, size());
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

  VORTLET_NOINLINE void find_in_levels(Point<> centre, double local, Ring ring,
                                       Neighbours& found) const {
    search({centre, per_spacing_ / local, ring}, found,
           [&](auto visit) { cover_levels(centre, local, ring, found.runs, visit); });
  }

  template <std::invocable<std::size_t, std::size_t> Visit>
  VORTLET_INLINE void cover_levels(Point<> centre, double local, Ring ring,
                                   std::vector<BucketRun>& runs, Visit visit) const {
    const double reach = physical(ring.outer) * local, change = grading_->change_over(reach);
    levels_.cover(centre, reach, local - change, local + change, runs, visit);
  }

  /// Turns the buckets held in slot_ into slots, keeping the particles' order within a bucket.
  void sort() {
    by_bucket_.run(
        sorted_, bucket_count(), [buckets = slot_.data()](std::size_t i) { return buckets[i]; },
        slot_.data());
  }

  template <std::copy_constructible Cover>
  VORTLET_INLINE void search(const RingQuery& query, Neighbours& found, const Cover& cover) const {
    with_simd(
        [&](auto simd) { scan_buckets(simd, geometry_, sorted_particles(), query, cover, found); });
    if (size() > sorted_) [[unlikely]]
      find_added(query, found, cover);
  }

  template <std::copy_constructible Cover>
  VORTLET_NOINLINE void find_added(const RingQuery& query, Neighbours& found,
                                   const Cover& cover) const {
    cover([&](std::size_t first, std::size_t end) { scan_added(first, end, query, found); });
  }

  void scan_added(std::size_t first, std::size_t end, const RingQuery& query,
                  Neighbours& found) const {
    for (const Index latest : std::span(latest_added_).subspan(first, end - first)) {
      for (Index slot = latest; slot != no_index; slot = earlier_added_[slot - sorted_]) {
        Point<> d{x_[slot] - query.centre.x, y_[slot] - query.centre.y};
        to_offset(geometry_, d.x, d.y, query.per_spacing);
        const double squared = d.x * d.x + d.y * d.y;
        if (squared > query.ring.squared_floor() && squared < query.ring.squared_ceiling())
          found.add(d, slot);
      }
    }
  }

  Geometry<Domain> geometry_;
  double spacing_;
  double per_spacing_;
  double reach_;
  Buckets<Domain> buckets_;
  std::size_t sorted_ = 0;
  std::vector<double> x_, y_;
  std::vector<Index> slot_;
  CountingSort by_bucket_;
  std::vector<Index> latest_added_, earlier_added_;  // A linked list for each bucket.

  // With a grading, in place of buckets_.
  SharedGrading grading_;
  BucketLevels levels_;
  std::vector<Point<>> given_;
  std::vector<double> given_ratios_, ratios_;  // By particle, and by slot.
};

/// A grid and two values for each slot, which their owner does not need for now. Operators that
/// take turns lend them to each other, to save memory.
template <DomainPolicy Domain>
using GridStorage = std::tuple<CellGrid<Domain>&, std::vector<double>&, std::vector<double>&>;

/// The period leaves room for widened neighbourhoods to see each particle once.
template <DomainPolicy Domain>
CellGrid<Domain> grid_for(double spacing, const Period& period, Ring ring,
                          SharedGrading grading = {}) {
  return {Geometry<Domain>(period, 4 * ring.outer * spacing), spacing, ring.outer,
          std::move(grading)};
}

template <DomainPolicy Domain>
CellGrid<Domain> grid_for(const Settings& settings) {
  return grid_for<Domain>(settings.spacing, settings.period, settings.ring, settings.grading);
}

}  // namespace vortlet::detail
