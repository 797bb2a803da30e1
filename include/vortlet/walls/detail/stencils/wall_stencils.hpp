#pragma once

// The rows of F near a wall. They meet the moment equations on the visible neighbours and their
// mirror images, so they give the Laplacian of functions with no normal derivative at the wall. The
// vorticity does have one. The no-slip condition supplies it, as the circulation that wall
// particles gain.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>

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
  using Builder = StencilBuilder<Order, Plane>;

 public:
  struct Worker {
    explicit Worker(const StencilRules& rules) : insertion(rules) {}
    Insertion<Order, Plane> insertion;
    MirrorImages images;
  };

  explicit WallStencils(const StencilRules& rules) : rules_(rules) {
    require("outer_radius", rules.ring.outer, widening * rules.ring.outer <= Surface::close_reach,
            "at most ", rounded(Surface::close_reach / widening), " with walls");
  }

  /// Builds the stencils of the particles whose ring meets a wall, and has `builder` do the others.
  void solve_without_insertion(const Geometry& geometry, const Grid& grid,
                               Span<const std::uint8_t> diffused, Builder& builder) {
    const Surface& surface = layout_of(geometry).surface();
    const std::size_t in_zones = sort_out(surface, grid, diffused, builder);
    builder.solve_without_insertion(grid, others_);
    solved_.resize(mirrored_.size());
    constexpr std::size_t chunk = 16;
    scratch_.run(chunk_count(mirrored_.size(), chunk), [&](std::size_t task, Scratch& scratch) {
      const std::size_t end = std::min(mirrored_.size(), (task + 1) * chunk);
      std::size_t next = task * chunk;
      Buffer<Point<>> none;
      const auto solved = [&](Index slot, const Stencil<Order>& stencil) {
        builder.put(slot, folded(slot, stencil));
        solved_[next++] = true;
      };
      for (std::size_t k = task * chunk; k < end; ++k) {
        scratch.batch.add(mirrored_[k],
                          gather(surface, {grid, none}, mirrored_[k], rules_.ring, scratch.images));
        if (scratch.batch.full() || k + 1 == end)
          scratch.batch.solve(rules_.least_error, solved, [&](Index) { solved_[next++] = false; });
      }
    });
    unsolved_.clear();
    for (std::size_t k = 0; k < mirrored_.size(); ++k) {
      if (!solved_[k]) unsolved_.push_back(grid.particle(mirrored_[k]));
    }
    builder.counts().complete += in_zones + mirrored_.size() - unsolved_.size();
    builder.add_waiting(unsolved_);
  }

  /// That of the lattice. If the order of insertion changed from step to step, the forces would
  /// jump.
  [[nodiscard]] std::optional<ColouredSquares::Frame> frame(const Geometry& geometry) const {
    const Placement frame = layout_of(geometry).lattice_frame();
    return ColouredSquares::Frame{frame.to, frame.axis};
  }

  void insert_for(const Geometry& geometry, ExtendedGrid<Plane>& grid, Index particle,
                  Builder& builder, Worker& worker, StencilCounts& counts) const {
    const Index slot = grid.base().slot(particle);
    if (!wall_point_of(slot)) return builder.insert_for(grid, particle, worker.insertion, counts);
    MirroredNeighbourhood around{*this, layout_of(geometry).surface(), grid, slot, worker.images};
    const auto stencil = worker.insertion.search(around, slot, counts);
    builder.put(slot, stencil ? folded(slot, *stencil) : crevice_stencil(slot, worker.images));
  }

  /// A correction needs the stencils of the neighbours, and those in a refined zone have none. So
  /// it fades out before one.
  void finish(const Geometry& geometry, const Grid& grid, Builder& builder) const {
    const Refinement& refinement = layout_of(geometry).refinement();
    // In spacings beyond a zone.  A correction reaches about one spacing for each of its two terms.
    constexpr double none_within = 1, whole_beyond = 2.5;
    for (Index slot = 0; !refinement.empty() && slot < grid.size(); ++slot) {
      const double share = (refinement.nearest(grid.position(slot)).beyond - none_within) /
                           (whole_beyond - none_within);
      if (share >= 1) continue;
      Stencil<Order> stencil = builder.stencils()[slot];
      stencil.fourth_moment *= static_cast<float>(std::max(share, 0.0));
      builder.put(slot, stencil);
    }
  }

  /// `stencils` and `amounts` are by slot.
  void list_moments(const Grid& grid, Span<const Stencil<Order>> stencils,
                    Span<const double> amounts, Buffer<WallStencilMoments>& moments) const {
    moments.clear();
    for (const auto& [slot, wall] : near_.entries()) {
      const Stencil<Order>& stencil = stencils[slot];
      if (stencil.outflow() == 0) continue;
      Vector first;
      double second = 0;
      for (std::size_t k = 0; k < stencil.weights.size(); ++k) {
        const Vector offset =
            grid.ratio(slot) * Vector(grid.offset(slot, grid.position(stencil.targets[k])));
        first += stencil.weights[k] / grid.spacing() * offset;
        second += stencil.weights[k] * offset.dot(offset);
      }
      moments.push_back({wall.body, grid.position(slot), amounts[slot], first, second});
    }
  }

 private:
  /// How far beyond the ring a kept support may reach.
  static constexpr double strained = 1.25;

  struct NearWall {
    Index slot;
    WallPoint wall;
  };

  struct Scratch {
    MirrorImages images;
    StencilBatch<Order> batch;
  };

  /// An InsertionNeighbourhood that takes new particles only into fluid that its centre can see.
  struct MirroredNeighbourhood {
    static constexpr bool has_walls = true;

    const WallStencils& owner;
    const Surface& surface;
    ExtendedGrid<Plane>& grid;
    Index slot;
    MirrorImages& images;

    [[nodiscard]] bool may_have_stencil() const { return true; }
    const Neighbours& in_ring() {
      return owner.gather(surface, grid, slot, owner.rules_.ring, images);
    }
    const Neighbours& in_wide_ring() {
      const Ring& ring = owner.rules_.ring;
      return owner.gather(surface, grid, slot, {ring.inner, widening * ring.outer}, images);
    }
    const Neighbours& surroundings() {
      in_wide_ring();
      return images.all();
    }

    bool insert(Point<> offset) {
      const double spacing = grid.base().ratio(slot) * grid.spacing();
      Vector p = Vector(grid.position(slot)) + spacing * Vector(offset);
      if (owner.rules_.single_precision) p = {as_float(p.x), as_float(p.y)};
      // Nearer than 0.2h to the wall, it would crowd its own image.
      const auto wall = surface.nearest_point(p);
      if ((wall && wall->distance < 0.2 * spacing) || !images.visibility().sees(p)) return false;
      grid.add(p);
      return true;
    }
  };

  /// Fills in near_, and splits the diffused particles into mirrored_ and others_. Returns how many
  /// of them it leaves to the refined zones.
  std::size_t sort_out(const Surface& surface, const Grid& grid, Span<const std::uint8_t> diffused,
                       Builder& builder) {
    near_.build(grid.size(), [&](Index slot) -> std::optional<NearWall> {
      const auto wall = surface.nearest_point(grid.position(slot), widening * rules_.ring.outer);
      return wall ? std::optional(NearWall{slot, *wall}) : std::nullopt;
    });
    entry_.resize(grid.size());
    std::fill(entry_.begin(), entry_.end(), no_index);
    others_.clear();
    others_.append(diffused);
    std::size_t in_zones = 0;
    // Those in a refined zone have stencils of another kind: see edges/zone_diffusion.hpp.
    for (std::size_t i = 0; !surface.refinement().empty() && i < diffused.size(); ++i) {
      if (grid.ratio(grid.slot(i)) < 1) in_zones += std::exchange(others_[i], false);
    }
    mirrored_.clear();
    for (Index k = 0; const auto& [slot, wall] : near_.entries()) {
      entry_[slot] = k++;
      const Index particle = grid.particle(slot);
      if (particle >= diffused.size()) continue;
      builder.forget_widened(particle);  // Such a support may reach through the wall.
      const double ratio = grid.ratio(slot), spacing = ratio * grid.spacing();
      if (!others_[particle] || wall.distance > 1.001 * rules_.ring.outer * spacing) continue;
      // From the second row of nodes on, no image is in the ring, and a kept support is faster.
      if (rules_.on_lattice && wall.distance > 1.5 * spacing &&
          is_one_sided(surface, grid.position(slot), wall.normal,
                       ratio * strained * rules_.ring.outer))
        continue;
      others_[particle] = false;
      mirrored_.push_back(slot);
    }
    return in_zones;
  }

  [[nodiscard]] const WallPoint* wall_point_of(Index slot) const {
    return slot < entry_.size() && entry_[slot] != no_index ? &near_.entries()[entry_[slot]].wall
                                                            : nullptr;
  }

  const Neighbours& gather(const Surface& surface, const ExtendedGrid<Plane>& grid, Index slot,
                           Ring ring, MirrorImages& images) const {
    return images.gather(surface, grid, slot, ring,
                         [&](Index other) { return wall_point_of(other); });
  }

  /// Adds the weight of each image to that of its original. A particle's own image drops out.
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
  /// sign, and diffuse at the right rate in one dimension: Σ f |r|² = 2.
  [[nodiscard]] Stencil<Order> crevice_stencil(Index slot, const MirrorImages& images) const {
    const Neighbours& all = images.all();
    Stencil<Order> stencil = Stencil<Order>::none(slot);
    std::size_t count = 0;
    double second_moment = 0;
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
      second_moment += std::max(least, 1.0);  // Closer neighbours would shorten the step.
    }
    std::fill_n(stencil.weights.begin(), count, count > 0 ? 2 / second_moment : 0);
    return stencil;
  }

  StencilRules rules_;

  ParallelFilter<NearWall> near_;  // All whose widened ring could meet a wall.
  Buffer<Index> entry_;            // By slot: the place in near_.
  Buffer<Index> mirrored_, unsolved_;
  Buffer<std::uint8_t> others_, solved_;
  PerThread<Scratch> scratch_;
};

template <>
struct WallVisibility<SolidWalls> {
  static bool is_wall_particle(const Geometry& geometry, Point<> p) {
    return layout_of(geometry).site_at(p) != no_index;
  }

  static void drop_hidden(const Geometry& geometry, const CellGrid<Plane>& grid, Index slot,
                          Neighbours& found) {
    const Surface& surface = layout_of(geometry).surface();
    const Span<const Index> facets = surface.facets_around(grid.position(slot));
    if (facets.empty()) return;
    for (std::size_t k = 0, size = std::exchange(found.size, 0); k < size; ++k) {
      if (found.slot(k) == slot ||
          !surface.hides(grid.position(slot), grid.position(found.slot(k)), facets))
        found.add({found.dx[k], found.dy[k]}, found.slot(k));
    }
  }
};

}  // namespace vortlet::detail
