#pragma once

// Regridding, or remeshing, from start to end:
//   1. assign the particles to lattices of their local spacing (levels.hpp);
//   2. interpolate them onto the nodes (interpolation.hpp, and walls/ near a wall);
//   3. drop the negligible nodes (trim.hpp);
//   4. add periodic images, and the tiles of other ranks, to their owners;
//   5. turn the nodes into particles.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/sorting.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/regridding/detail/hooks.hpp"
#include "vortlet/regridding/detail/interpolation.hpp"
#include "vortlet/regridding/detail/levels.hpp"
#include "vortlet/regridding/detail/regridder.hpp"
#include "vortlet/regridding/detail/smoothing.hpp"
#include "vortlet/regridding/detail/trim.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls, bool MayVary>
class LatticeRegridder final : public Regridder<T, Team> {
 public:
  VORTLET_COLD explicit LatticeRegridder(const typename Regridder<T, Team>::Setup& setup)
      : settings_(setup.settings),
        team_(setup.team),
        metric_(settings_.period, 4 * settings_.spacing),
        levels_(1, Level{{settings_.spacing, settings_.period}}),
        exchange_(team_, settings_.period),
        walls_(*settings_.geometry, levels_[0].lattice, team_) {}

  [[nodiscard]] const Settings& settings() const override { return settings_; }
  [[nodiscard]] const Team& team() const override { return team_; }
  [[nodiscard]] const FieldParticles& result() const override { return result_; }

  void require_valid(const Cloud<T>& particles, FieldSpans fields) const override {
    require_valid_input<Walls>(settings_, particles, fields);
  }

  void plan(const Geometry& geometry, std::optional<double> given_spacing,
            const Cloud<T>& particles, FieldSpans fields) override {
    HexagonalLattice lattice = walls_.fit_lattice(geometry);
    for (Level& level : levels_) level.lattice = std::exchange(lattice, lattice.doubled());
    team_.together([&] {
      FieldParticles& given = levels_[0].given;
      given.resize(particles.size(), 1 + fields.size());
      parallel_for(given.size(), [&](std::size_t i) {
        given.positions[i] = metric_.wrap(positions_of(particles)(i));
        given.amounts[0][i] = particles.gamma()[i];
        for (std::size_t field = 0; field < fields.size(); ++field)
          given.amounts[field + 1][i] = fields[field][i];
      });
    });
    regrid(geometry, given_spacing);
  }

  void write(Cloud<T>& cloud) const override {
    cloud.resize(result_.size());
    parallel_for(cloud.size(), [&](std::size_t i) {
      cloud.x()[i] = static_cast<T>(result_.positions[i].x);
      cloud.y()[i] = static_cast<T>(result_.positions[i].y);
      cloud.gamma()[i] = static_cast<T>(result_.amounts[0][i]);
    });
  }

 private:
  void regrid(const Geometry& geometry, std::optional<double> given_spacing) {
    const bool graded = MayVary && geometry.grading;
    if (graded) provide_levels(*geometry.grading);
    FieldParticles& given = levels_[0].given;
    const Box own = bounding_box(given.size(), [&](std::size_t i) { return given.positions[i]; });
    result_.resize(0, given.amounts.size());
    find_negligible(
        graded, given_spacing ? std::min(std::pow(settings_.spacing / *given_spacing, 2), 1.0) : 1);
    team_.together([&] {
      walls_.take_near_walls(geometry, given);
      if (graded) assignment_.assign(*geometry.grading, levels_);
      for (Level& level : levels_) interpolate(level, given_spacing);
    });
    walls_.interpolate(geometry, levels_[0].negligible, levels_[0].tiles, result_);
    team_.together([&] {
      for (Level& level : levels_) trim_.run(level.tiles, level.negligible);
      walls_.keep_needed_nodes(levels_[0].tiles);
      if constexpr (Metric<Domain>::periodic) fold(levels_[0].lattice, levels_[0].tiles);
    });
    std::size_t size = result_.size();
    for (Level& level : levels_) exchange_.exchange(level.lattice, own, level.tiles);
    if (graded) merge_levels(levels_);
    for (const Level& level : levels_) size += level.tiles.kept_nodes();
    require_within_limit(team_, size, settings_.max_particles);
    team_.together([&] {
      for (const Level& level : levels_) add_nodes(level);
    });
  }

  /// Every member of the team has the same levels.
  void provide_levels(const Grading& grading) {
    const Buffer<Point<>>& positions = levels_[0].given.positions;
    ratios_.resize(positions.size());
    team_.together([&] {
      for_each_ratio(
          grading, positions.size(), [&](std::size_t i) { return positions[i]; },
          [&](std::size_t i, double ratio) { ratios_[i] = ratio; });
    });
    const double widest =
        team_.max(parallel_max(ratios_.size(), [&](std::size_t i) { return ratios_[i]; }));
    while (levels_.size() < LevelAssignment::levels_for(widest))
      levels_.push_back({levels_.back().lattice.doubled()});
  }

  /// Nodes compete by their amounts per area, as in the reduction. But a far wake is weak by that
  /// measure and still holds most of the impulse, so no node that has 0.3% of the largest amount is
  /// negligible. `dilution` is the area of a node over that of a given particle, at most 1.
  void find_negligible(bool graded, double dilution) {
    for (Level& level : levels_) level.negligible.clear();
    for (const Buffer<double>& amounts : levels_[0].given.amounts) {
      const double largest = team_.max(
          parallel_max(amounts.size(), [&](std::size_t i) { return std::abs(amounts[i]); }));
      const double densest =
          !graded ? largest : team_.max(parallel_max(amounts.size(), [&](std::size_t i) {
            return std::abs(amounts[i]) / std::max(ratios_[i] * ratios_[i], 1.0);
          }));
      double negligible = settings_.negligible_share * dilution * densest;
      for (Level& level : levels_)
        level.negligible.push_back(
            std::min(std::exchange(negligible, 4 * negligible), 3e-3 * largest));
    }
  }

  void interpolate(Level& level, std::optional<double> given_spacing) {
    level.tiles.reset(level.negligible.size());
    if (given_spacing) {
      // Blobs of 1.6 spacings pass under 1e-7 of the ripple from a lattice of that spacing.
      SmoothingInterpolation().run(level.lattice, level.given,
                                   1.6 * std::max(*given_spacing, settings_.spacing), level.tiles);
    } else {
      interpolation_.run(level.lattice, level.given, level.negligible, level.tiles, result_,
                         level.more_damping);
    }
  }

  /// Adds the nodes outside the box to their images in it.
  static void fold(const HexagonalLattice& lattice, Tiles& tiles) {
    for (std::size_t tile = 0, count = tiles.size(); tile < count; ++tile) {
      const Node corner = tiles.corner(tile);
      const Node last = node_at(corner, tile_size - 1);
      if (lattice.wrap(corner) == corner && lattice.wrap(last) == last) continue;
      for_each_place(tiles.kept(tile), [&](std::size_t place) {
        const Node node = node_at(corner, place);
        if (lattice.wrap(node) == node) return;
        tiles.add(lattice.wrap(node),
                  [&](std::size_t field) { return tiles.values(tile, field)[place]; });
        tiles.kept(tile) &= ~(std::uint64_t{1} << place);
      });
    }
  }

  /// Sorts the tiles by rows, so that neighbours are near in memory.
  void order(const Tiles& tiles) {
    order_.resize(tiles.size());
    std::iota(order_.begin(), order_.end(), Index{0});
    merge_sort(order_, unsorted_, [&](Index a, Index b) {
      const Node first = tiles.corner(a), second = tiles.corner(b);
      return first.row != second.row ? first.row < second.row : first.column < second.column;
    });
    firsts_.resize(order_.size() + 1);
    for (std::size_t k = 0; k < order_.size(); ++k)
      firsts_[k + 1] = firsts_[k] + static_cast<std::size_t>(std::popcount(tiles.kept(order_[k])));
  }

  void add_nodes(const Level& level) {
    const Tiles& tiles = level.tiles;
    order(tiles);
    const std::size_t earlier = result_.size();
    result_.resize(earlier + firsts_.back(), tiles.fields());
    parallel_for_tiles(order_.size(), [&](std::size_t k) {
      const Index tile = order_[k];
      const auto* const moved =
          &level == levels_.data() ? walls_.positions_in(tiles.corner(tile)) : nullptr;
      std::size_t i = earlier + firsts_[k];
      for_each_place(tiles.kept(tile), [&](std::size_t place) {
        result_.positions[i] = moved ? Point<>(moved[place])
                                     : level.lattice.position(node_at(tiles.corner(tile), place));
        for (std::size_t field = 0; field < tiles.fields(); ++field)
          result_.amounts[field][i] = tiles.values(tile, field)[place];
        ++i;
      });
    });
  }

  Settings settings_;
  Team team_;
  Metric<Domain> metric_;
  std::vector<Level> levels_;
  TileExchange<Team> exchange_;
  WallInterpolation<Walls, Team> walls_;
  FieldParticles result_;
  Buffer<double> ratios_;
  LevelAssignment assignment_;
  Interpolation interpolation_;
  Trim trim_;
  Buffer<Index> order_, unsorted_;
  Buffer<std::size_t> firsts_;  // How many nodes come before each tile in that order.
};

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS struct VORTLET_API
    Factory<Regridder<double, Solo>, LatticeRegridder<double, Plane, Solo, NoWalls, false>>;
VORTLET_IN_WALLS struct VORTLET_API
    Factory<Regridder<double, Solo>, LatticeRegridder<double, Plane, Solo, NoWalls, true>>;
VORTLET_IN_WALLS struct VORTLET_API
    Factory<Regridder<double, Solo>, LatticeRegridder<double, Periodic, Solo, NoWalls, false>>;
#endif

}  // namespace vortlet::detail
