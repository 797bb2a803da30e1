#pragma once

// Regridding from start to end: share, trim, fold a periodic box, trade between ranks, and turn the
// nodes into particles. It trusts its input, which Regridding and Engine check.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "vortlet/core/detail/settings.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/regridding/detail/blur.hpp"
#include "vortlet/regridding/detail/hooks.hpp"
#include "vortlet/regridding/detail/scatter.hpp"
#include "vortlet/regridding/detail/trim.hpp"

namespace vortlet::detail {

template <DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class Regridder {
 public:
  Regridder(const Settings& settings, const Team& team)
      : settings_(settings),
        team_(team),
        geometry_(settings.period, 4 * settings.spacing),
        lattice_(settings.spacing, settings.period),
        trade_(team, settings.period),
        walls_(settings, lattice_, team) {}

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const Team& team() const { return team_; }
  [[nodiscard]] const LadenParticles& result() const { return result_; }

  /// `given_spacing` is that of the particles, if it is another than the lattice's.
  template <Particles Storage, Field... Fields>
  void plan(std::optional<double> given_spacing, const Storage& particles,
            const Fields&... fields) {
    team_.together([&] {
      given_.resize(size_of(particles), 1 + sizeof...(fields));
      parallel_for(given_.size(), [&](std::size_t i) {
        given_.positions[i] = geometry_.wrap(positions_of(particles)(i));
        std::size_t field = 0;
        for (const double amount : {amounts_of(particles)(i), amounts_of(fields)(i)...})
          given_.amounts[field++][i] = amount;
      });
    });
    regrid(given_spacing);
  }

  template <Real T>
  void write(Cloud<T>& cloud) const {
    cloud.resize(result_.size());
    parallel_for(cloud.size(), [&](std::size_t i) {
      cloud.x()[i] = static_cast<T>(result_.positions[i].x);
      cloud.y()[i] = static_cast<T>(result_.positions[i].y);
      cloud.gamma()[i] = static_cast<T>(result_.amounts[0][i]);
    });
  }

  /// Fields count from 0, without the circulation.
  template <Real T>
  void write(std::size_t field, std::vector<T>& values) const {
    resize(values, result_.size());
    parallel_for(values.size(),
                 [&](std::size_t i) { values[i] = static_cast<T>(result_.amounts[field + 1][i]); });
  }

 private:
  void regrid(std::optional<double> given_spacing) {
    find_negligible(given_spacing ? std::min(std::pow(settings_.spacing / *given_spacing, 2), 1.0)
                                  : 1);
    result_.resize(0, given_.amounts.size());
    tiles_.reset(given_.amounts.size());
    const Box own = bounding_box(given_.size(), [&](std::size_t i) { return given_.positions[i]; });
    team_.together([&] {
      walls_.set_aside(given_);
      if (given_spacing) {
        Blur().run(lattice_, given_, 1.6 * std::max(*given_spacing, settings_.spacing), tiles_);
      } else {
        scatter_.run(lattice_, given_, negligible_, tiles_, result_);
      }
    });
    walls_.share(negligible_, tiles_, result_);
    team_.together([&] {
      trim_.run(tiles_, negligible_);
      if constexpr (Geometry<Domain>::periodic) fold();
    });
    trade_.trade(lattice_, own, tiles_);
    require_within_limit(team_, result_.size() + order_tiles(), settings_.max_particles);
    team_.together([&] { add_nodes(); });
  }

  /// A tenth of the undiffused share leaves the particles that diffuse a ring of neighbours.
  void find_negligible(double dilution) {
    negligible_.clear();
    for (const std::vector<double>& amounts : given_.amounts) {
      const double largest = team_.max(
          parallel_max(amounts.size(), [&](std::size_t i) { return std::abs(amounts[i]); }));
      negligible_.push_back(std::min(settings_.undiffused_share / 10, 1e-6) * dilution * largest);
    }
  }

  /// Adds the nodes outside the box to their images in it.
  void fold() {
    for (std::size_t tile = 0, tiles = tiles_.size(); tile < tiles; ++tile) {
      const Node corner = tiles_.corner(tile);
      const Node last = node_at(corner, tile_size - 1);
      if (lattice_.wrap(corner) == corner && lattice_.wrap(last) == last) continue;
      for_each_place(tiles_.kept(tile), [&](std::size_t place) {
        const Node node = node_at(corner, place);
        if (lattice_.wrap(node) == node) return;
        tiles_.add(lattice_.wrap(node),
                   [&](std::size_t field) { return tiles_.values(tile, field)[place]; });
        tiles_.kept(tile) &= ~(std::uint64_t{1} << place);
      });
    }
  }

  /// Sorts the tiles by rows, so that neighbours are near in memory, and returns how many nodes are
  /// kept.
  std::size_t order_tiles() {
    resize(order_, tiles_.size());
    std::iota(order_.begin(), order_.end(), Index{0});
    const auto key = [&](Index tile) {
      return std::pair(tiles_.corner(tile).row, tiles_.corner(tile).column);
    };
    std::sort(order_.begin(), order_.end(), [&](Index a, Index b) { return key(a) < key(b); });
    resize(firsts_, order_.size() + 1);
    for (std::size_t k = 0; k < order_.size(); ++k)
      firsts_[k + 1] = firsts_[k] + static_cast<std::size_t>(std::popcount(tiles_.kept(order_[k])));
    return firsts_.back();
  }

  void add_nodes() {
    const std::size_t left_alone = result_.size();
    result_.resize(left_alone + firsts_.back(), tiles_.fields());
    parallel_for_tiles(order_.size(), [&](std::size_t k) {
      const Index tile = order_[k];
      const auto* const moved = walls_.positions_in(tiles_.corner(tile));
      std::size_t i = left_alone + firsts_[k];
      for_each_place(tiles_.kept(tile), [&](std::size_t place) {
        result_.positions[i] =
            moved ? Point<>(moved[place]) : lattice_.position(node_at(tiles_.corner(tile), place));
        for (std::size_t field = 0; field < tiles_.fields(); ++field)
          result_.amounts[field][i] = tiles_.values(tile, field)[place];
        ++i;
      });
    });
  }

  Settings settings_;
  Team team_;
  Geometry<Domain> geometry_;
  HexagonalLattice lattice_;
  TileTrade<Team> trade_;
  WallShares<Walls, Team> walls_;
  LadenParticles given_, result_;
  std::vector<double> negligible_;  // By field.
  Tiles tiles_;
  Scatter scatter_;
  Trim trim_;
  std::vector<Index> order_;
  std::vector<std::size_t> firsts_;  // How many nodes come before each tile in that order.
};

}  // namespace vortlet::detail
