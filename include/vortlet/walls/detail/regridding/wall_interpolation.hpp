#pragma once

// Regridding within 12h of a wall, where the usual weights would reach into the solid. A particle
// goes to the wall particles and the nodes that it can see, with the weights of least norm that
// keep its moments up to degree 4 (stencil/detail/least_norm.hpp). Where the fluid is too narrow
// for that, the degree is lower. Around a refined zone, its fine nodes (fine_nodes.hpp) are
// recipients too. In a channel with coarse walls, all particles are regridded in this way.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/filter.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/geometry/detail/visibility.hpp"
#include "vortlet/regridding/detail/hooks.hpp"
#include "vortlet/walls/detail/regridding/wall_lattice.hpp"
#include "vortlet/walls/detail/regridding/wall_weights.hpp"
#include "vortlet/walls/detail/solid_walls.hpp"

namespace vortlet::detail {

template <TeamPolicy Team>
class WallInterpolation<SolidWalls, Team> {
 public:
  WallInterpolation(const Geometry& start, const HexagonalLattice& lattice, const Team& team)
      : team_(team),
        plain_(placed(lattice, layout_of(start))),
        fine_(layout_of(start)),
        lattice_(layout_of(start), plain_, fine_, known_reach) {
    if (layout_of(start).bodies().size() == 1 && layout_of(start).moving_bodies() == 1)
      at_start_ = lattice_;
  }

  /// The lattice moves with the first body, so that its nodes keep their places beside that wall.
  HexagonalLattice fit_lattice(const Geometry& geometry) {
    const WallLayout& layout = layout_of(geometry);
    if (layout.moving_bodies() == 0) return plain_;
    const HexagonalLattice lattice = placed(plain_, layout);
    fine_.place(layout);
    lattice_ = at_start_ ? WallLattice(*at_start_, lattice, layout.frame())
                         : WallLattice(layout, lattice, fine_, known_reach);
    return lattice;
  }

  void take_near_walls(const Geometry& geometry, FieldParticles& particles) {
    const WallLayout& layout = layout_of(geometry);
    const std::size_t fields = particles.amounts.size();
    indices_.build(particles.size(), [&](Index i) {
      const Vector p = particles.positions[i];
      return layout.surface().has_coarse_walls() || layout.surface().is_near_wall(p) ||
                     layout.refinement().nearest(p).edge
                 ? std::optional(i)
                 : std::nullopt;
    });
    near_walls_.resize(0, fields);
    on_body_nodes_.assign((layout.sites().size() + fine_.size()) * (fields + 1), 0);
    for (const Index i : indices_.entries()) {
      const Index site = body_node_at(layout, particles.positions[i]);
      if (site == no_index) {
        near_walls_.add(particles, i);
        continue;
      }
      for (std::size_t field = 0; field < fields; ++field)
        on_body_node(site, field) += particles.amounts[field][i];
      on_body_node(site, fields) = 1;
    }
    particles.erase(indices_.entries());
  }

  void interpolate(const Geometry& geometry, Span<const double> negligible, Tiles& tiles,
                   FieldParticles& result) {
    const WallLayout& layout = layout_of(geometry);
    team_.together([&] {
      on_nodes_.assign(first_body_node() * tiles.fields(), 0);
      // In rounds, which bounds the memory. One task deposits the last round while the others find
      // the weights of the next.
      batches_.make_room(2 * round);
      const std::size_t batches = chunk_count(near_walls_.size(), lanes);
      for (std::size_t first = 0; first < batches + round; first += round) {
        parallel_tasks(1 + std::min(round, batches - std::min(first, batches)),
                       [&](std::size_t task, std::size_t) {
                         if (task > 0)
                           return find_weights(layout, negligible, (first + task - 1) * lanes,
                                               batch_at(first + task - 1));
                         for (std::size_t k = first - std::min(first, round);
                              k < std::min(first, batches); ++k)
                           deposit(k * lanes, batch_at(k), result);
                       });
      }
      add_nodes_to(tiles);
    });
    add_body_nodes(layout, result);
  }

  void keep_needed_nodes(Tiles& tiles) const {
    for (std::size_t patch = 0; team_.rank() == 0 && patch < lattice_.patches(); ++patch) {
      const std::uint64_t needed = lattice_.patch(lattice_.corner(patch))->needed;
      if (needed != 0) tiles.kept(tiles.insert(lattice_.corner(patch))) |= needed;
    }
  }

  /// Where the nodes of a tile are, or null if they are where the lattice has them.
  [[nodiscard]] const Vector* positions_in(Node corner) const {
    const WallLattice::Patch* const patch = lattice_.patch(corner);
    return patch ? patch->positions.data() : nullptr;
  }

 private:
  static constexpr std::size_t lanes = widest_pack, round = 32;
  /// How far recipients may be, in spacings. It is about the farthest that Surface finds walls.
  /// Half of such a disc holds some 28 nodes, for 15 moments.
  static constexpr double reach = 4.2;

  /// From 1.5 spacings off a wall, the 30 nodes within this take all but about 1e-5 of a particle.
  static constexpr double open_reach = 3.1;
  static constexpr double known_reach = Surface::far_reach + reach + 1;

  /// Recipients are numbered: first the nodes of the lattice, and then the body nodes. Those are
  /// the sites, followed by the fine nodes.
  struct Batch : WeightsBatch {
    Visibility visibility;
    Neighbours found;
  };

  static HexagonalLattice placed(const HexagonalLattice& lattice, const WallLayout& layout) {
    return lattice.placed(layout.lattice_frame().to, layout.lattice_frame().axis);
  }

  Batch& batch_at(std::size_t number) { return batches_[number % (2 * round)]; }

  [[nodiscard]] std::size_t first_body_node() const { return lattice_.patches() * tile_size; }

  /// The last field says whether this member of the team has the particle.
  double& on_body_node(std::size_t site, std::size_t field) {
    return on_body_nodes_[site * (near_walls_.amounts.size() + 1) + field];
  }

  /// The number of the body node that p is on, or no_index.
  Index body_node_at(const WallLayout& layout, Vector p) {
    Index number = layout.site_at(p);
    if (number != no_index || !layout.refinement().is_fixed(p)) return number;
    fine_.for_each_near(p, layout.standoff() / layout.spacing(), found_, [&](Index node) {
      number = static_cast<Index>(layout.sites().size() + node);
    });
    return number;
  }

  /// Their offsets are in local spacings.
  void list_recipients(const WallLayout& layout, Vector p, Batch& batch,
                       Neighbours& recipients) const {
    const Refinement::Nearest zone = layout.refinement().nearest(p);
    const double ratio = layout.node_ratio(p), spacing = ratio * layout.spacing();
    const double within = layout.surface().nearest_point(p, 1.5 * zone.ratio) ? reach : open_reach;
    lattice_.find(p, ratio, within, recipients);
    const auto add = [&](Vector position, std::size_t body_node) {
      const Vector offset = 1 / spacing * (position - p);
      if (offset.dot(offset) < within * within)
        recipients.add(offset, static_cast<Index>(first_body_node() + body_node));
    };
    Visibility& visibility = batch.visibility;
    visibility.look(layout.surface(), p, ratio * within);
    for (const Index facet : visibility.facets()) {
      if (const Index site = layout.site_on(facet); site != no_index)
        add(layout.sites()[site].position, site);
    }
    if (zone.beyond < Refinement::fixed_margin + within || layout.surface().has_coarse_walls())
      fine_.for_each_near(p, ratio * within, batch.found, [&](Index node) {
        add(fine_.position(node), layout.sites().size() + node);
      });
    if (visibility.sees_all()) return;
    for (std::size_t k = 0, size = std::exchange(recipients.size, 0); k < size; ++k) {
      const Vector offset{recipients.dx[k], recipients.dy[k]};
      if (visibility.sees(p + spacing * offset)) recipients.add(offset, recipients.slot(k));
    }
  }

  [[nodiscard]] bool is_negligible(std::size_t i, Span<const double> negligible) const {
    for (std::size_t field = 0; field < negligible.size(); ++field) {
      if (std::abs(near_walls_.amounts[field][i]) > negligible[field]) return false;
    }
    return true;
  }

  void find_weights(const WallLayout& layout, Span<const double> negligible, std::size_t first,
                    Batch& batch) const {
    unsigned open = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      batch.recipients[lane].size = 0;
      if (first + lane >= near_walls_.size()) continue;
      list_recipients(layout, near_walls_.positions[first + lane], batch, batch.recipients[lane]);

      open |= unsigned{!is_negligible(first + lane, negligible)} << lane;
    }
    batch.solve(4, reach, open);
    // What is left goes to the nearest recipient. That is a rounding error, or all of a negligible
    // particle, which would otherwise widen the cloud.
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Neighbours& recipients = batch.recipients[lane];
      if (recipients.size == 0) continue;
      std::size_t nearest = 0;
      double left = 1, least = unbounded;
      for (std::size_t k = 0; k < recipients.size; ++k) {
        left -= batch.weights[lane][k];
        nearest = recipients.squared_distance(k) < least ? k : nearest;
        least = std::min(least, recipients.squared_distance(k));
      }
      batch.weights[lane][nearest] += left;
    }
  }

  void deposit(std::size_t first, const Batch& batch, FieldParticles& result) {
    for (std::size_t i = first; i < std::min(first + lanes, near_walls_.size()); ++i) {
      const Neighbours& recipients = batch.recipients[i - first];
      if (recipients.size == 0) result.add(near_walls_, i);
      for (std::size_t field = 0; field < near_walls_.amounts.size(); ++field) {
        const double amount = near_walls_.amounts[field][i];
        const std::size_t nodes = first_body_node();
        for (std::size_t k = 0; k < recipients.size; ++k) {
          const std::size_t recipient = recipients.slot(k);
          (recipient < nodes ? on_nodes_[field * nodes + recipient]
                             : on_body_node(recipient - nodes, field)) +=
              batch.weights[i - first][k] * amount;
        }
      }
    }
  }

  void add_nodes_to(Tiles& tiles) const {
    for (std::size_t patch = 0; patch < lattice_.patches(); ++patch) {
      for (std::size_t field = 0; field < tiles.fields(); ++field) {
        const auto amounts =
            Span(on_nodes_).subspan(field * first_body_node() + patch * tile_size, tile_size);
        if (std::all_of(amounts.begin(), amounts.end(), [](double amount) { return amount == 0; }))
          continue;
        const Index tile = tiles.insert(lattice_.corner(patch));
        // A hole in the rows, where the vorticity changes its sign, would make the force jump.
        const WallLattice::Patch& nodes = *lattice_.patch(lattice_.corner(patch));
        tiles.kept(tile) = nodes.moved | nodes.needed;
        double* const values = tiles.values(tile, field);
        for (std::size_t place = 0; place < tile_size; ++place) values[place] += amounts[place];
      }
    }
  }

  /// Each stays with the member that had it. The first member takes those that are new.
  void add_body_nodes(const WallLayout& layout, FieldParticles& result) {
    const std::size_t fields = near_walls_.amounts.size();
    own_.clear();
    const std::size_t sites = layout.sites().size();
    for (std::size_t site = 0; site < sites + fine_.size(); ++site)
      own_.push_back(on_body_node(site, fields) > 0);
    team_.sum(on_body_nodes_);
    for (std::size_t site = 0; site < own_.size(); ++site) {
      const Span<const double> amounts(&on_body_node(site, 0), fields);
      const bool has_amounts =
          std::any_of(amounts.begin(), amounts.end(), [](double amount) { return amount != 0; });
      const double holders = on_body_node(site, fields);
      if (holders == 1 ? !own_[site]
                       : team_.rank() > 0 || (holders == 0 && !has_amounts && site < sites))
        continue;
      result.positions.push_back(site < sites ? layout.sites()[site].position
                                              : fine_.position(site - sites));
      for (std::size_t field = 0; field < fields; ++field)
        result.amounts[field].push_back(amounts[field]);
    }
  }

  Team team_;
  HexagonalLattice plain_;
  FineNodes fine_;
  WallLattice lattice_;
  std::optional<WallLattice> at_start_;  // Of a lone body that moves.
  ParallelFilter<Index> indices_;
  FieldParticles near_walls_;
  Buffer<double> on_body_nodes_, on_nodes_;
  Buffer<bool> own_;
  Neighbours found_;
  PerTask<Batch> batches_;
};

}  // namespace vortlet::detail
