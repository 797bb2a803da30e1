#pragma once

// The Biot-Savart law by whichever is fastest: the FMM, one mesh or two, or pair by pair. It trusts
// its input.

#include <cstddef>
#include <optional>
#include <utility>

#include "vortlet/velocity/detail/fmm/fmm_engine.hpp"
#include "vortlet/velocity/detail/mesh/two_level_sum.hpp"
#include "vortlet/velocity/detail/pairwise_sum.hpp"

namespace vortlet::detail {

template <KernelPolicy Kernel>
class FastSum {
 public:
  /// Larger leaves pay where the targets are few.
  VORTLET_COLD explicit FastSum(const VelocityParameters& parameters,
                                std::size_t sources_a_leaf = FmmEngine<Kernel>::leaf_size)
      : engine_(parameters, sources_a_leaf), pairs_(parameters) {
    if (has_mesh && Mesh::serves(parameters)) {
      mesh_.emplace(parameters);
      two_levels_.emplace(parameters);
    }
  }

  /// All the sets share one tree of the sources.
  template <Particles Storage>
  VORTLET_NOINLINE void sum(const Storage& sources, TargetSets<ScalarIn<Storage>> sets,
                            const Grading* grading = nullptr) {
    const std::size_t size = size_of(sources);
    bool loaded = false, built = false, solved = false;
    std::optional<bool> covered;
    for (const auto& targets : sets) {
      if (!engine_.images().periodic() &&
          size * targets.size() <= break_even * (size + targets.size())) {
        if (!std::exchange(loaded, true)) pairs_.load(sources, grading);
        pairs_.evaluate(targets);
        continue;
      }
      if constexpr (has_mesh) {
        const bool may_mesh = mesh_ && !(may_vary<Kernel> && grading);
        if (!covered) covered = may_mesh && mesh_->cover(sources);
        if (*covered && (targets.are(sources) || mesh_->holds(targets))) {
          if (!std::exchange(solved, true)) mesh_->solve(sources);
          mesh_->evaluate(targets, targets.are(sources));
          continue;
        }
        if (may_mesh && !*covered && two_levels_->sum(sources, targets)) continue;
      }
      if (!std::exchange(built, true)) {
        engine_.fit_images(sources, Solo{});
        engine_.build(sources, largest_gamma(sources), grading);
      }
      if (const Tree* tree = engine_.tree_of(targets, sources)) engine_.evaluate(*tree, targets);
    }
  }

 private:
  /// A source or a target costs the FMM about as much as this many pairs cost the direct sum.
  static constexpr std::size_t break_even = Kernel::smoothed ? 64 : 256;

  static constexpr bool has_mesh = gaussian_order<Kernel> > 0;
  using Mesh = MeshSum<gaussian_order<Kernel>>;

  FmmEngine<Kernel> engine_;
  std::optional<Mesh> mesh_;
  std::optional<TwoLevelSum<gaussian_order<Kernel>>> two_levels_;
  PairwiseSum<Kernel> pairs_;
};

}  // namespace vortlet::detail
