#pragma once

// The FMM: u(x) = Σ_j K_ε(x − x_j) Γ_j, from series where cells are far apart and pairs elsewhere.

#include <algorithm>
#include <cstddef>
#include <utility>

#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/velocity/detail/fmm/traversal.hpp"

namespace vortlet::detail {

/// The two halves of the FMM: from sources to a forest, and from a forest to velocities.
template <KernelPolicy Kernel>
class FmmEngine {
 public:
  /// It balances the time in pairs against that in series, as the benchmarks velocity/* measure it.
  static constexpr std::size_t leaf_size = 44;

  explicit FmmEngine(const VelocityParameters& parameters, std::size_t sources_a_leaf = leaf_size)
      : sources_a_leaf_(sources_a_leaf),
        accuracy_(FmmAccuracy::of<Kernel>(parameters)),
        expansions_(accuracy_.terms),
        images_(parameters.period) {}

  [[nodiscard]] const FmmAccuracy& accuracy() const { return accuracy_; }
  [[nodiscard]] const PeriodicImages& images() const { return images_; }
  [[nodiscard]] Forest& forest() { return forest_; }
  [[nodiscard]] const Grading* grading() const { return may_vary<Kernel> ? grading_ : nullptr; }

  [[nodiscard]] const Expansions& expansions() const { return expansions_; }
  /// What the circulations in the forest were divided by.
  [[nodiscard]] double gamma_scale() const { return gamma_scale_; }

  /// Collective. Call it before build.
  template <Particles Storage, TeamPolicy Team>
  void fit_images(const Storage& sources, const Team& team) {
    if (!images_.strip()) return;
    const Box box = bounding_box(size_of(sources), positions_of(sources));
    const double low = -team.max(-box.low.y);
    images_.fit(low, team.max(box.high.y));
  }

  /// That of all sources on the periodic box.
  [[nodiscard]] Series box_multipole() const {
    Series multipole{};
    for (const Index root : forest_.roots)
      expansions_.multipole_to_multipole(&forest_.multipoles[root * accuracy_.terms],
                                         forest_.tree.cells[root].disc, multipole.data(),
                                         images_.box());
    return multipole;
  }

  template <Particles Storage>
  void build(const Storage& sources, double largest_gamma, const Grading* source_grading) {
    grading_ = source_grading;
    gamma_scale_ = exact_scale(largest_gamma);
    forest_.build(sources, gamma_scale_, sources_a_leaf_, images_, expansions_);
    if (grading() && !forest_.roots.empty()) forest_.tree.grade(*grading());
  }

  /// Null if there are no targets. `sources` are those of the last build.
  template <Real T, Particles Storage>
  const Tree* tree_of(const Targets<T>& targets, const Storage& sources) {
    if (targets.size() == 0) return nullptr;
    if (targets.are(sources)) return &forest_.tree;
    points_.build(
        targets.size(), [&](std::size_t i) { return images_.wrap(targets.positions()(i)); },
        leaf_size);
    if (grading()) points_.grade(*grading());
    return &points_;
  }

  template <Real T>
  void evaluate(const Tree& tree, const Targets<T>& targets) {
    if (forest_.roots.empty()) {
      for (std::size_t i = 0; i < targets.size(); ++i) targets.write(i, {}, 1);
      return;
    }
    const Series box_multipole = images_.periodic() ? this->box_multipole() : Series{};
    Series far_images{};
    if (images_.periodic()) {
      expansions_.local_to_local(images_.far_field(box_multipole, expansions_), images_.box(),
                                 far_images, tree.cells[0].disc);
    }
    const auto write = [&](const Cell& leaf, const double* u, const double* v) {
      for (std::size_t k = 0; k < leaf.size(); ++k) {
        const std::size_t at = leaf.begin + k;
        const Point<> p{tree.particles.x[at], tree.particles.y[at]};
        const Point<> background =
            images_.periodic() ? images_.background(box_multipole, p) : Point<>{};
        targets.write(tree.index(at), {u[k] + background.x, v[k] + background.y}, gamma_scale_);
      }
    };
    const FmmProblem problem{accuracy_,  expansions_,         images_, forest_, tree,
                             far_images, grading() != nullptr};
    subtrees_.clear();
    collect_subtrees(tree, 0,
                     std::max<std::size_t>(thread_count() > 1 ? 400 : 4096, targets.size() / 64));
    traversals_.run(subtrees_.size(), [&](std::size_t task, KernelScratch& scratch) {
      with_simd_for<Kernel>([&](auto simd) {
        traverse<Kernel>(simd, problem, tree.cells[subtrees_[task]], scratch, write);
      });
    });
  }

 private:
  /// Each task repeats the few translations above its subtree, so that tasks share nothing.
  VORTLET_NOINLINE void collect_subtrees(const Tree& tree, Index cell, std::size_t largest) {
    if (tree.cells[cell].leaf() || tree.cells[cell].size() <= largest)
      return subtrees_.push_back(cell);
    collect_subtrees(tree, tree.cells[cell].children, largest);
    collect_subtrees(tree, tree.cells[cell].children + 1, largest);
  }

  std::size_t sources_a_leaf_;
  FmmAccuracy accuracy_;
  Expansions expansions_;
  PeriodicImages images_;
  const Grading* grading_ = nullptr;  // That of the forest.

  double gamma_scale_ = 1;
  Forest forest_;
  Tree points_;
  Buffer<Index> subtrees_;
  PerThread<KernelScratch> traversals_;
};

}  // namespace vortlet::detail
