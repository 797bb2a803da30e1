#pragma once

// The neighbourhoods {j : rh ≤ |x_j − x_i| ≤ Rh} of section 2, from a grid of cells.

#include <array>
#include <bit>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/lanes.hpp"
#include "vortlet/core/detail/loops.hpp"
#include "vortlet/core/detail/settings.hpp"
#include "vortlet/core/domain.hpp"
#include "vortlet/search/detail/bucket_levels.hpp"
#include "vortlet/search/detail/buckets.hpp"

namespace vortlet::detail {

/// What a query found: offsets from its centre in units of the spacing, and grid slots. Each array
/// has a pack of slack at its end. Slots are doubles so that they travel in the same packs.
struct Neighbours {
  std::size_t size = 0;
  std::vector<double, WithinPage<double>> dx, dy, slots;
  std::vector<std::pair<std::size_t, std::size_t>> runs;

  Neighbours() { reserve(64); }

  [[nodiscard]] Index slot(std::size_t k) const { return static_cast<Index>(slots[k]); }
  [[nodiscard]] double squared_distance(std::size_t k) const {
    return dx[k] * dx[k] + dy[k] * dy[k];
  }

  void reserve(std::size_t count) {
    if (count + simd_width < double >> dx.size()) [[unlikely]]
      grow(count);
  }

  VORTLET_NOINLINE void grow(std::size_t count) {
    for (auto* values : {&dx, &dy, &slots}) make_room(*values, count + simd_width<double>);
  }

  void add(Point<> offset, Index slot) {
    reserve(size + 1);
    dx[size] = offset.x;
    dy[size] = offset.y;
    slots[size++] = slot;
  }
};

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
    resize(particle_, size);
    resize(x_, size + 2 * simd_width<double>);
    resize(y_, size + 2 * simd_width<double>);
    earlier_added_.clear();
    if (graded()) {
      resize(given_, size);
      for (std::size_t i = 0; i < size; ++i) given_[i] = position(i);
      return sort_into_levels();
    }
    Box box = size == 0 || geometry_.periodic_in_y() ? Box{{}, {}} : bounding_box(size, position);
    if (Geometry<Domain>::periodic) box.low.x = -(box.high.x = geometry_.period().x / 2);
    if (geometry_.periodic_in_y()) box.low.y = -(box.high.y = geometry_.period().y / 2);
    buckets_ = {box, physical(reach_), size, geometry_.periodic_in_y()};
    parallel_for(size, [&](std::size_t i) {
      slot_[i] = static_cast<Index>(buckets_.of(geometry_.wrap(position(i))));
    });
    counting_sort();
    parallel_for(size, [&](std::size_t slot) {
      const Point<> p = geometry_.wrap(position(particle_[slot]));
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
    particle_.push_back(slot);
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
  [[nodiscard]] Index particle(std::size_t slot) const { return particle_[slot]; }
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
      const std::uint64_t count = start_[bucket + 1] - start_[bucket];
      pairs += count * count;
    }
    return static_cast<double>(pairs);
  }

  /// Turns a difference of positions into an offset, given the inverse of the spacing.
  template <Lanes V>
  VORTLET_INLINE void to_offset(V& dx, V& dy, V per_spacing) const {
    geometry_.shorten(dx, dy);
    dx *= per_spacing;
    dy *= per_spacing;
  }

  [[nodiscard]] Point<> offset(std::size_t from, Point<> to) const {
    Point<> d{to.x - x_[from], to.y - y_[from]};
    to_offset(d.x, d.y, per_spacing(from));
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
  VORTLET_FLATTEN VORTLET_NOINLINE void find(Point<> centre, Ring ring, Neighbours& found) const {
    found.size = 0;
    const double reach = physical(ring.outer);
    buckets_.cover(centre, reach, found.runs, [&](std::size_t first, std::size_t end) {
      scan(start_[first], start_[end], {centre, per_spacing_, ring}, found);
    });
    if (size() > sorted_) [[unlikely]]
      find_added(centre, ring, found);
  }

 private:
  struct Query {
    Point<> centre;
    double per_spacing;
    Ring ring;
  };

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
    for (std::size_t i = 0; i < size(); ++i)
      slot_[i] = static_cast<Index>(levels_.of(given_[i], given_ratios_[i]));
    counting_sort();
    for (std::size_t i = 0; i < size(); ++i) {
      x_[slot_[i]] = given_[i].x;
      y_[slot_[i]] = given_[i].y;
      ratios_[slot_[i]] = given_ratios_[i];
    }
  }

  VORTLET_NOINLINE void find_in_levels(Point<> centre, double local, Ring ring,
                                       Neighbours& found) const {
    found.size = 0;
    const Query query{centre, per_spacing_ / local, ring};
    const double reach = physical(ring.outer) * local, change = grading_->change_over(reach);
    levels_.cover(query.centre, reach, local - change, local + change, found.runs,
                  [&](std::size_t first, std::size_t end) {
                    scan(start_[first], start_[end], query, found);
                    if (size() > sorted_) scan_added(first, end, query, found);
                  });
  }

  /// Turns the buckets held in slot_ into slots, keeping the particles' order within a bucket.
  void counting_sort() {
    resize(start_, bucket_count() + 2);
    std::fill(start_.begin(), start_.end(), 0);
    for (const Index bucket : slot_) ++start_[bucket + 2];
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    for (Index i = 0; i < sorted_; ++i) {
      slot_[i] = start_[slot_[i] + 1]++;
      particle_[slot_[i]] = i;
    }
  }

  VORTLET_INLINE void scan(std::size_t begin, std::size_t end, Query query,
                           Neighbours& found) const {
    using V = Pack<double>;
    const auto [centre, per_spacing, ring] = query;
    found.reserve(found.size + end - begin);
    const V floor = splat<V>(ring.squared_floor());
    const V ceiling = splat<V>(ring.squared_ceiling());
    const double* const x = x_.data();
    const double* const y = y_.data();
    double* const out_x = found.dx.data();
    double* const out_y = found.dy.data();
    double* const out_slot = found.slots.data();
    const V last = splat<V>(static_cast<Index>(end));
    std::size_t count = found.size;
    V slots = lane_numbers<V>() + static_cast<double>(static_cast<Index>(begin));
    // Two packs cover most runs, which makes the length of this loop predictable.
    for (std::size_t at = begin; at < end;) {
      VORTLET_UNROLL
      for (int half = 0; half < 2; ++half, at += width_of<V>, slots += double{width_of<V>}) {
        V dx = load(x + at) - centre.x;
        V dy = load(y + at) - centre.y;
        to_offset(dx, dy, splat<V>(per_spacing));
        const V squared = dx * dx + dy * dy;
        const unsigned inside =
            bits_below(V{}, min(min(squared - floor, ceiling - squared), last - slots));
        store_selected(out_x + count, dx, inside);
        store_selected(out_y + count, dy, inside);
        store_selected(out_slot + count, slots, inside);
        count += static_cast<std::size_t>(std::popcount(inside));
      }
    }
    found.size = count;
  }

  VORTLET_NOINLINE void find_added(Point<> centre, Ring ring, Neighbours& found) const {
    buckets_.cover(centre, physical(ring.outer), found.runs,
                   [&](std::size_t first, std::size_t end) {
                     scan_added(first, end, {centre, per_spacing_, ring}, found);
                   });
  }

  void scan_added(std::size_t first, std::size_t end, const Query& query, Neighbours& found) const {
    for (const Index latest : std::span(latest_added_).subspan(first, end - first)) {
      for (Index slot = latest; slot != no_index; slot = earlier_added_[slot - sorted_]) {
        Point<> d{x_[slot] - query.centre.x, y_[slot] - query.centre.y};
        to_offset(d.x, d.y, query.per_spacing);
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
  std::vector<Index> slot_, particle_;
  std::vector<Index> start_ = {0, 0};
  std::vector<Index> latest_added_, earlier_added_;  // A linked list for each bucket.

  // With a grading, in place of buckets_.
  SharedGrading grading_;
  BucketLevels levels_;
  std::vector<Point<>> given_;
  std::vector<double> given_ratios_, ratios_;  // By particle, and by slot.
};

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
