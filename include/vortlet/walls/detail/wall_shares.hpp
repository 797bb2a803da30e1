#pragma once

// Regridding where a wall cuts a particle's footprint. Its heirs are the wall particles and the
// nodes in sight, and its shares keep the moments up to degree 4, or less where the fluid is too
// narrow.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "vortlet/geometry/detail/view.hpp"
#include "vortlet/regridding/detail/hooks.hpp"
#include "vortlet/walls/detail/band.hpp"
#include "vortlet/walls/detail/least_norm.hpp"
#include "vortlet/walls/detail/solid_walls.hpp"
#include "vortlet/walls/detail/wall_lattice.hpp"

namespace vortlet::detail {

template <TeamPolicy Team>
class WallShares<SolidWalls, Team> {
 public:
  WallShares(const Settings& settings, const HexagonalLattice& lattice, const Team& team)
      : layout_(settings.walls),
        team_(team),
        lattice_(*layout_, lattice, Surface::far_reach + reach + 1) {}

  void set_aside(LadenParticles& particles) {
    const std::size_t fields = particles.amounts.size();
    band_.survey(particles.size(), [&](Index i) {
      return layout_->surface().is_within(particles.positions[i]) ? std::optional(i) : std::nullopt;
    });
    aside_.resize(0, fields);
    on_sites_.assign(layout_->sites().size() * (fields + 1), 0);
    for (const Index i : band_.entries()) {
      const Index site = layout_->site_at(particles.positions[i]);
      if (site == no_index) {
        aside_.add(particles, i);
        continue;
      }
      for (std::size_t field = 0; field < fields; ++field)
        on_site(site, field) += particles.amounts[field][i];
      on_site(site, fields) = 1;
    }
    particles.erase(band_.entries());
  }

  void share(std::span<const double> negligible, Tiles& tiles, LadenParticles& result) {
    team_.together([&] {
      // In rounds, which bounds the memory for the shares.
      for (std::size_t first = 0; first < aside_.size(); first += batches_.size() * lanes) {
        const std::size_t count =
            chunk_count(std::min(aside_.size() - first, batches_.size() * lanes), lanes);
        parallel_tasks(count, [&](std::size_t k, std::size_t) {
          plan(negligible, first + k * lanes, batches_[k]);
        });
        for (std::size_t k = 0; k < count; ++k)
          deposit(first + k * lanes, batches_[k], tiles, result);
      }
    });
    add_wall_particles(result);
  }

  /// Where the nodes of a tile are, or null if they are where the lattice has them.
  [[nodiscard]] const Vector* positions_in(Node corner) const {
    const WallLattice::Patch* const patch = lattice_.patch(corner);
    return patch ? patch->positions.data() : nullptr;
  }

 private:
  using V = Pack<double>;
  static constexpr std::size_t lanes = width_of<V>;
  /// How far heirs may be, in spacings.
  static constexpr double reach = 4.2;

  struct Heir {
    Node node;
    Index site;  ///< no_index for a node.
    Vector offset;
    double share;
  };

  struct Batch {
    std::array<std::vector<Heir>, lanes> heirs;
    std::vector<HeirLanes> packed;
    View view;
  };

  /// The last field says whether this member of the team has the particle.
  double& on_site(std::size_t site, std::size_t field) {
    return on_sites_[site * (aside_.amounts.size() + 1) + field];
  }

  void list_heirs(Vector p, View& view, std::vector<Heir>& heirs) const {
    view.look(layout_->surface(), p, reach);
    const double scale = 1 / layout_->spacing();
    const auto offer = [&](Node node, Index site, Vector position) {
      const Vector offset = scale * (position - p);
      if (offset.dot(offset) < reach * reach && view.sees(position))
        heirs.push_back({node, site, offset, 0});
    };
    for (const Index facet : view.facets()) {
      if (const Index site = layout_->site_on(facet); site != no_index)
        offer({}, site, layout_->sites()[site].position);
    }
    lattice_.for_each_around(p, reach,
                             [&](Node node, const WallLattice::Patch& patch, std::size_t place) {
                               if (patch.in_fluid >> place & 1)
                                 offer(node, no_index, patch.positions[place]);
                             });
  }

  [[nodiscard]] bool is_negligible(std::size_t i, std::span<const double> negligible) const {
    for (std::size_t field = 0; field < negligible.size(); ++field) {
      if (std::abs(aside_.amounts[field][i]) > negligible[field]) return false;
    }
    return true;
  }

  void plan(std::span<const double> negligible, std::size_t first, Batch& batch) const {
    unsigned open = 0;
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      batch.heirs[lane].clear();
      if (first + lane >= aside_.size()) continue;
      list_heirs(aside_.positions[first + lane], batch.view, batch.heirs[lane]);
      open |= unsigned{!is_negligible(first + lane, negligible)} << lane;
    }
    unsigned lumped = first_lanes(lanes) & ~open;
    pack(batch);
    if (open != 0) take(LeastNorm<4>::share(batch.packed), open, batch);
    if (open != 0) take(LeastNorm<2>::share(batch.packed), open, batch);
    if (open != 0) take(LeastNorm<1>::share(batch.packed), open, batch);
    lumped |= open;
    // A negligible particle goes to its nearest heir, so that it does not spread.
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      std::vector<Heir>& heirs = batch.heirs[lane];
      if (heirs.empty()) continue;
      const auto nearest =
          std::min_element(heirs.begin(), heirs.end(), [](const Heir& a, const Heir& b) {
            return a.offset.dot(a.offset) < b.offset.dot(b.offset);
          });
      double total = 0;
      for (const Heir& heir : heirs) total += heir.share;
      nearest->share += 1 - total;
      if (lumped >> lane & 1) heirs = {*nearest};
    }
  }

  static void pack(Batch& batch) {
    std::size_t most = 0;
    for (const std::vector<Heir>& heirs : batch.heirs) most = std::max(most, heirs.size());
    batch.packed.resize(most);
    for (std::size_t k = 0; k < most; ++k) {
      const auto offset = [&](std::size_t lane) {
        return k < batch.heirs[lane].size() ? batch.heirs[lane][k].offset : Vector(reach, 0);
      };
      const V x = generate<V>([&](std::size_t lane) { return offset(lane).x / reach; });
      const V y = generate<V>([&](std::size_t lane) { return offset(lane).y / reach; });
      // It fades out at the reach, and a particle that is on a node all but stays there.
      const V fading = (1.0 - x * x - y * y) * (1.0 - x * x - y * y);
      const V faded = fading * fading * fading;
      batch.packed[k] = {x, y, faded / (x * x + y * y + 1e-5), V{}};
    }
  }

  static void take(unsigned solved, unsigned& open, Batch& batch) {
    for (std::size_t i = 0; i < lanes; ++i) {
      if (!((solved & open) >> i & 1)) continue;
      for (std::size_t k = 0; k < batch.heirs[i].size(); ++k)
        batch.heirs[i][k].share = lane(batch.packed[k].share, i);
    }
    open &= ~solved;
  }

  void deposit(std::size_t first, const Batch& batch, Tiles& tiles, LadenParticles& result) {
    for (std::size_t i = first; i < std::min(first + lanes, aside_.size()); ++i) {
      if (batch.heirs[i - first].empty()) result.add(aside_, i);
      for (const Heir& heir : batch.heirs[i - first]) {
        const auto amount = [&](std::size_t field) {
          return heir.share * aside_.amounts[field][i];
        };
        if (heir.site == no_index) tiles.add(heir.node, amount);
        for (std::size_t field = 0; heir.site != no_index && field < tiles.fields(); ++field)
          on_site(heir.site, field) += amount(field);
      }
    }
  }

  /// Each stays with the member that had it. The first member takes those that are new.
  void add_wall_particles(LadenParticles& result) {
    const std::size_t fields = aside_.amounts.size();
    own_.clear();
    for (std::size_t site = 0; site < layout_->sites().size(); ++site)
      own_.push_back(on_site(site, fields) > 0);
    team_.sum(on_sites_);
    for (std::size_t site = 0; site < own_.size(); ++site) {
      const std::span<const double> amounts(&on_site(site, 0), fields);
      const bool laden =
          std::any_of(amounts.begin(), amounts.end(), [](double amount) { return amount != 0; });
      const double holders = on_site(site, fields);
      if (holders == 1 ? !own_[site] : team_.rank() > 0 || (holders == 0 && !laden)) continue;
      result.positions.push_back(layout_->sites()[site].position);
      for (std::size_t field = 0; field < fields; ++field)
        result.amounts[field].push_back(amounts[field]);
    }
  }

  SharedLayout layout_;
  Team team_;
  WallLattice lattice_;
  Band<Index> band_;
  LadenParticles aside_;
  std::vector<double> on_sites_;
  std::vector<bool> own_;
  std::vector<Batch> batches_ = std::vector<Batch>(512 / lanes);
};

}  // namespace vortlet::detail
