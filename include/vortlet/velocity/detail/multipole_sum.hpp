#pragma once

// The Biot-Savart law by the FMM or, where that is faster, pair by pair. It trusts its input.

#include <cstddef>
#include <utility>

#include "vortlet/velocity/detail/fmm_engine.hpp"
#include "vortlet/velocity/detail/pairwise_sum.hpp"

namespace vortlet::detail {

template <KernelPolicy Kernel>
class MultipoleSum {
 public:
  /// Larger leaves pay where the targets are few.
  explicit MultipoleSum(const VelocityParameters& parameters,
                        std::size_t sources_a_leaf = FmmEngine<Kernel>::leaf_size)
      : engine_(parameters, sources_a_leaf), pairs_(parameters) {}

  void regrade(const SharedGrading& grading) {
    engine_.regrade(grading);
    pairs_.regrade(grading);
  }

  /// All the sets share one tree of the sources.
  template <Particles Storage>
  VORTLET_NOINLINE void sum(const Storage& sources, TargetSets<ScalarIn<Storage>> sets) {
    const std::size_t size = size_of(sources);
    bool loaded = false;
    bool planted = false;
    for (const auto& targets : sets) {
      if (!engine_.images().periodic() &&
          size * targets.size() <= break_even * (size + targets.size())) {
        if (!std::exchange(loaded, true)) pairs_.load(sources);
        pairs_.evaluate(targets);
      } else {
        if (!std::exchange(planted, true)) {
          engine_.fit_images(sources, Solo{});
          engine_.plant(sources, largest_gamma(sources));
        }
        if (const Tree* tree = engine_.tree_of(targets, sources)) engine_.evaluate(*tree, targets);
      }
    }
  }

 private:
  /// A source or a target costs the FMM about as much as this many pairs cost the direct sum.
  static constexpr std::size_t break_even = Kernel::smoothed ? 64 : 256;

  FmmEngine<Kernel> engine_;
  PairwiseSum<Kernel> pairs_;
};

}  // namespace vortlet::detail
