#pragma once

// Regridding where the spacing varies. Level l is a lattice of spacing 2^l h, whose nodes are among
// those of level l − 1. As the local spacing nears that of the next level, a particle is split
// between the two by a smooth step, so there is no seam.
//
// Particles that return from a coarser level leave a spike on every fourth node, which is the
// shortest wave of the finer lattice. So each level damps that wave as a lattice of the local
// spacing would.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/regridding/detail/field_particles.hpp"
#include "vortlet/regridding/detail/tiles.hpp"
#include "vortlet/regridding/detail/weights.hpp"

namespace vortlet::detail {

struct Level {
  HexagonalLattice lattice;
  FieldParticles given{};
  Buffer<double> more_damping{};  ///< By particle. Empty with one spacing.
  Buffer<double> negligible{};    ///< By field.
  Tiles tiles{};
};

/// Takes all particles from the first level, and gives each to its own one or two.
class LevelAssignment {
 public:
  /// The levels that a ratio needs.
  static std::size_t levels_for(double ratio) { return level_of(2 * ratio / blend_to) + 2; }

  void assign(const Grading& grading, Span<Level> levels) {
    std::swap(all_, levels[0].given);
    for (Level& level : levels) {
      level.given.resize(0, all_.amounts.size());
      level.more_damping.clear();
    }
    ratios_.resize(all_.size());
    grading.find_ratios(all_.positions, ratios_);
    for (std::size_t i = 0; i < all_.size(); ++i) {
      const double local = ratios_[i];
      const std::size_t finer = level_of(2 * local / blend_to);
      const double ratio = local / static_cast<double>(std::size_t{1} << finer);
      double share = coarse_share(ratio);
      // Negligible parts would be left alone, and double in number every time.
      if (share > 0 && is_negligible(i, std::min(share, 1 - share), levels[finer]))
        share = std::round(share);
      if (share < 1) add(i, 1 - share, ratio, levels[finer]);
      if (share > 0) add(i, share, ratio / 2, levels[finer + 1]);
    }
  }

 private:
  // The local spacing over a level's own, between which particles pass to the next level. They lie
  // on both sides of √2, where the two levels fit equally well.
  static constexpr double blend_from = 1.2, blend_to = 1.7;

  static double coarse_share(double ratio) {
    const double s = std::clamp((ratio - blend_from) / (blend_to - blend_from), 0.0, 1.0);
    return s * s * (3 - 2 * s);
  }

  [[nodiscard]] bool is_negligible(std::size_t i, double share, const Level& level) const {
    for (std::size_t field = 0; field < all_.amounts.size(); ++field) {
      if (share * std::abs(all_.amounts[field][i]) > level.negligible[field]) return false;
    }
    return true;
  }

  void add(std::size_t i, double share, double ratio, Level& level) const {
    level.given.add(all_, i);
    for (Buffer<double>& amounts : level.given.amounts) amounts.back() *= share;
    const double squared = ratio * ratio, fourth = squared * squared;
    level.more_damping.push_back(std::clamp(weight_damping * fourth * fourth, weight_damping, 1.0) -
                                 weight_damping);
  }

  FieldParticles all_;
  Buffer<double> ratios_;
};

/// Adds each node to the one of a finer level that is in its place, if that is kept.
inline void merge_levels(Span<Level> levels) {
  for (std::size_t coarse = 1; coarse < levels.size(); ++coarse) {
    Tiles& own = levels[coarse].tiles;
    for (std::size_t tile = 0; tile < own.size(); ++tile) {
      for_each_place(own.kept(tile), [&](std::size_t place) {
        Node node = node_at(own.corner(tile), place);
        for (std::size_t fine = coarse; fine-- > 0 && fine + 3 > coarse;) {
          node = HexagonalLattice::finer(node);
          Tiles& others = levels[fine].tiles;
          const Index other = others.find(corner_of(node));
          if (other == no_index || !(others.kept(other) >> place_of(node) & 1)) continue;
          for (std::size_t field = 0; field < own.fields(); ++field)
            others.values(other, field)[place_of(node)] += own.values(tile, field)[place];
          own.kept(tile) &= ~(std::uint64_t{1} << place);
          return;
        }
      });
    }
  }
}

}  // namespace vortlet::detail
