#pragma once

// The rows of F near a wall. They meet the moment equations on neighbours and mirror images, so
// they give the Laplacian of functions with no normal derivative there.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/filter.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/diffusion/detail/wall_hooks.hpp"
#include "vortlet/walls/detail/solid_walls.hpp"
#include "vortlet/walls/detail/stencils/mirror_images.hpp"

namespace vortlet::detail {

template <int Order>
class WallStencils<SolidWalls, Order, Plane> {
  using Grid = CellGrid<Plane>;
  using Extended = ExtendedGrid<Plane>;
  using Builder = StencilBuilder<Order, Plane>;

 public:
  struct Worker {
    explicit Worker(const StencilRules& rules) : insertion(rules), sites(rules.ring) {}
    Insertion<Order, Plane> insertion;
    InsertionCandidates sites;
    MirrorImages images;
    StencilBatch<Order> batch;
  };

  struct Near {
    Index slot;
    WallPoint nearest_point;
  };

  WallStencils(const Settings& settings, const StencilRules& rules)
      : layout_(settings.walls), rules_(rules) {
    require("outer_radius", rules.ring.outer, widening * rules.ring.outer <= Surface::close_reach,
            "at most ", rounded(Surface::close_reach / widening), " with walls");
  }

  void relocate(const Settings& settings) { layout_ = settings.walls; }

  /// That of the lattice. Another order of insertion in each step would show in the forces.
  [[nodiscard]] std::optional<ColouredSquares::Frame> frame() const {
    return ColouredSquares::Frame{layout_->frame().moved({}), layout_->frame().axis};
  }

  /// All the particles that a widened neighbourhood could take to a wall.
  [[nodiscard]] Span<const Near> band() const { return band_.entries(); }

  void solve_without_insertion(const Grid& grid, Span<const std::uint8_t> diffused,
                               Builder& builder) {
    claim(grid, diffused, builder);
    builder.solve_without_insertion(grid, others_);
    solved_.resize(claimed_.size());
    constexpr std::size_t chunk = 16;
    scratch_.run(chunk_count(claimed_.size(), chunk), [&](std::size_t task, Scratch& scratch) {
      const std::size_t end = std::min(claimed_.size(), (task + 1) * chunk);
      std::size_t next = task * chunk;
      Buffer<Point<>> none;
      const auto solved = [&](Index slot, const Stencil<Order>& stencil) {
        builder.put(slot, folded(slot, stencil));
        solved_[next++] = true;
      };
      for (std::size_t k = task * chunk; k < end; ++k) {
        scratch.batch.add(claimed_[k],
                          gather(scratch.images, Extended(grid, none), claimed_[k], rules_.ring));
        if (scratch.batch.full() || k + 1 == end)
          scratch.batch.solve(rules_.least_error, solved, [&](Index) { solved_[next++] = false; });
      }
    });
    unsolved_.clear();
    for (std::size_t k = 0; k < claimed_.size(); ++k) {
      if (!solved_[k]) unsolved_.push_back(grid.particle(claimed_[k]));
    }
    builder.counts().complete += claimed_.size() - unsolved_.size();
    builder.add_waiting(unsolved_);
  }

  /// `stencils` and `amounts` are by slot.
  Span<const WallStencilMoments> moments(const Grid& grid, Span<const Stencil<Order>> stencils,
                                         Span<const double> amounts) {
    moments_.clear();
    for (const auto& [slot, nearest_point] : band()) {
      const Stencil<Order>& stencil = stencils[slot];
      if (stencil.outflow() == 0) continue;
      Vector drift;
      double spread = 0;
      for (std::size_t k = 0; k < stencil.weights.size(); ++k) {
        const Vector offset = grid.offset(slot, grid.position(stencil.targets[k]));
        drift += stencil.weights[k] / layout_->spacing() * offset;
        spread += stencil.weights[k] * offset.dot(offset);
      }
      moments_.push_back({nearest_point.body, grid.position(slot), amounts[slot], drift, spread});
    }
    return moments_;
  }

  /// As Ladder, but only into fluid that the particle sees.
  void insert_for(Extended& grid, Index particle, Builder& builder, Worker& own,
                  StencilCounts& counts) const {
    const Index slot = grid.base().slot(particle);
    if (!wall_point_of(slot)) return builder.insert_for(grid, particle, own.insertion, counts);
    const std::size_t size_before = grid.size();
    const Ring wide{rules_.ring.inner, widening * rules_.ring.outer};
    bool solved = solve(grid, slot, rules_.ring, builder, own);
    if (!solved) {
      gather(own.images, grid, slot, wide);
      own.sites.survey(own.images.all());
    }
    for (auto site = own.sites.emptiest(); !solved && site && own.sites.has_room(*site);
         site = own.sites.emptiest()) {
      if (insert(grid, slot, *site, own)) solved = solve(grid, slot, rules_.ring, builder, own);
    }

    if (solved) {
      ++(grid.size() > size_before ? counts.filled : counts.complete);
    } else if (solve(grid, slot, wide, builder, own)) {
      ++counts.widened;
    } else {
      builder.put(slot, crevice_stencil(slot, own.images));
    }
  }

 private:
  struct Scratch {
    MirrorImages images;
    StencilBatch<Order> batch;
  };

  /// Takes the particles whose ring meets a wall away from the builder.
  void claim(const Grid& grid, Span<const std::uint8_t> diffused, Builder& builder) {
    band_.build(grid.size(), [&](Index slot) -> std::optional<Near> {
      const auto nearest_point =
          layout_->surface().nearest_point(grid.position(slot), widening * rules_.ring.outer);
      return nearest_point ? std::optional(Near{slot, *nearest_point}) : std::nullopt;
    });
    entry_.resize(grid.size());
    std::fill(entry_.begin(), entry_.end(), no_index);
    others_.clear();
    others_.append(diffused);
    claimed_.clear();
    for (Index k = 0; k < band().size(); ++k) {
      entry_[band()[k].slot] = k;
      const Index particle = grid.particle(band()[k].slot);
      if (particle >= diffused.size()) continue;
      builder.forget_widened(particle);
      if (!diffused[particle] ||
          band()[k].nearest_point.distance > 1.001 * rules_.ring.outer * grid.spacing())
        continue;
      others_[particle] = false;
      claimed_.push_back(band()[k].slot);
    }
  }

  [[nodiscard]] const WallPoint* wall_point_of(Index slot) const {
    return slot < entry_.size() && entry_[slot] != no_index ? &band()[entry_[slot]].nearest_point
                                                            : nullptr;
  }

  const Neighbours& gather(MirrorImages& images, const Extended& grid, Index slot,
                           Ring ring) const {
    return images.gather(layout_->surface(), grid, slot, ring,
                         [&](Index other) { return wall_point_of(other); });
  }

  bool solve(const Extended& grid, Index slot, Ring ring, Builder& builder, Worker& own) const {
    const auto stencil =
        own.batch.solve_one(slot, gather(own.images, grid, slot, ring), rules_.least_error, true);
    if (stencil) builder.put(slot, folded(slot, *stencil));
    return stencil.has_value();
  }

  bool insert(Extended& grid, Index slot, InsertionCandidates::Candidate site, Worker& own) const {
    Vector p = Vector(grid.position(slot)) + grid.spacing() * Vector(own.sites.offset(site));
    if (rules_.single_precision) p = {as_float(p.x), as_float(p.y)};
    const auto nearest_point = layout_->surface().nearest_point(p);
    if ((nearest_point && nearest_point->distance < 0.2 * grid.spacing()) ||
        !own.images.visibility().sees(p)) {
      own.sites.pass_over(site);
      return false;
    }
    own.sites.take(site);
    grid.add(p);
    return true;
  }

  /// Joins the weights of a particle and its images.
  static Stencil<Order> folded(Index slot, Stencil<Order> stencil) {
    for (std::size_t k = 0; k < Stencil<Order>::size; ++k) {
      const auto first = static_cast<std::size_t>(
          std::find(stencil.targets.begin(), stencil.targets.end(), stencil.targets[k]) -
          stencil.targets.begin());
      if (first == k && stencil.targets[k] != slot) continue;
      if (stencil.targets[k] != slot) stencil.weights[first] += stencil.weights[k];
      stencil.weights[k] = 0;
      stencil.targets[k] = slot;
    }
    return stencil;
  }

  /// Where no stencil fits, equal weights on the nearest neighbours in sight keep the sum and the
  /// sign, and spread at the rate of diffusion in one dimension: Σ f |r|² = 2.
  [[nodiscard]] Stencil<Order> crevice_stencil(Index slot, const MirrorImages& images) const {
    const Neighbours& all = images.all();
    Stencil<Order> stencil = Stencil<Order>::none(slot);
    std::size_t count = 0;
    double spread = 0;
    for (; count < Stencil<Order>::size; ++count) {
      double least = rules_.ring.squared_ceiling();
      Index nearest = slot;
      for (std::size_t k = 0; k < images.seen(); ++k) {
        // Unused targets are the particle itself, so this leaves it out too.
        const bool taken =
            std::count(stencil.targets.begin(), stencil.targets.end(), all.slot(k)) > 0;
        if (taken || all.squared_distance(k) > least) continue;
        least = all.squared_distance(k);
        nearest = all.slot(k);
      }
      if (nearest == slot) break;
      stencil.targets[count] = nearest;
      spread += std::max(least, 1.0);  // Closer neighbours would shorten the step.
    }
    std::fill_n(stencil.weights.begin(), count, count > 0 ? 2 / spread : 0);
    return stencil;
  }

  SharedLayout layout_;
  StencilRules rules_;

  ParallelFilter<Near> band_;
  Buffer<Index> entry_;  // By slot: the place in the band.
  Buffer<Index> claimed_, unsolved_;
  Buffer<std::uint8_t> others_, solved_;
  Buffer<WallStencilMoments> moments_;
  PerThread<Scratch> scratch_;
};

template <>
class WallVisibility<SolidWalls> {
 public:
  explicit WallVisibility(const Settings& settings) : layout_(settings.walls) {}

  void relocate(const Settings& settings) { layout_ = settings.walls; }

  [[nodiscard]] bool is_wall_particle(Point<> p) const { return layout_->site_at(p) != no_index; }

  void drop_hidden(const CellGrid<Plane>& grid, Index slot, Neighbours& found) const {
    const Span<const Index> facets = layout_->surface().facets_around(grid.position(slot));
    if (facets.empty()) return;
    for (std::size_t k = 0, size = std::exchange(found.size, 0); k < size; ++k) {
      if (found.slot(k) == slot ||
          !layout_->surface().hides(grid.position(slot), grid.position(found.slot(k)), facets))
        found.add({found.dx[k], found.dy[k]}, found.slot(k));
    }
  }

 private:
  SharedLayout layout_;
};

}  // namespace vortlet::detail
