#pragma once

// The FMM's downward pass: cells act through series if their radii sum to less than θ·distance.

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/velocity/detail/forest.hpp"

namespace vortlet::detail {

/// What one evaluation of the FMM reads.
struct FmmProblem {
  const FmmAccuracy& accuracy;
  const Expansions& expansions;
  const Images& images;
  const Forest& sources;
  const Tree& targets;
  const Series& far_images;  ///< On the root of the targets.
  bool graded;
};

/// One thread's dual tree traversal, in Dehnen's manner but driven by the targets: each velocity
/// is summed by one thread in a fixed order, and local series live only on the stack.
template <KernelPolicy Kernel>
class Traversal {
 public:
  Traversal() {
    pending_.reserve(4096);
    for (auto* list : {&open_, &separated_, &close_}) list->resize(2048);
    far_.resize(512);
  }

  /// Calls done(leaf, u, v) with 2π times the velocities of each leaf below the cell `subtree`.
  template <std::invocable<const Cell&, const double*, const double*> Done>
  void run(const FmmProblem& problem, const Cell& subtree, Done done) {
    pending_.clear();
    for (const Index root : problem.sources.roots) {
      for (Index image = 0; image < problem.images.shifts().size(); ++image)
        pending_.push_back({root, image});
    }
    Series local = problem.far_images;
    descend(problem, problem.targets.cells[0], 0, local, subtree, done);
  }

 private:
  struct Source {
    Index cell;
    Index image;
  };

  /// The sources that `target` has yet to take in are pending_[first...].
  template <std::invocable<const Cell&, const double*, const double*> Done>
  void descend(const FmmProblem& problem, const Cell& target, std::size_t first, Series& local,
               const Cell& subtree, Done& done) {
    const std::size_t handed_on = pending_.size();
    problem.expansions.multipoles_to_local(sort_sources(problem, target, first), local,
                                           target.disc);
    if (target.leaf()) {
      evaluate_leaf(problem, target, local, std::span(pending_).subspan(handed_on));
      done(target, u_.data(), v_.data());
    } else {
      for (const Cell& child : std::span(problem.targets.cells).subspan(target.children, 2)) {
        if (child.end <= subtree.begin || child.begin >= subtree.end) continue;
        Series inherited;
        problem.expansions.local_to_local(local, target.disc, inherited, child.disc);
        descend(problem, child, handed_on, inherited, subtree, done);
      }
    }
    pending_.resize(handed_on);
  }

  static FarSource far_source(const FmmProblem& problem, Source source) {
    const Disc& disc = problem.sources.tree.cells[source.cell].disc;
    const Point<> shift = problem.images.shifts()[source.image];
    return {{{disc.centre.x + shift.x, disc.centre.y + shift.y}, disc.radius},
            &problem.sources.multipoles[source.cell * problem.expansions.terms()]};
  }

  /// Returns the separated sources, opens those larger than the target, and hands on the rest.
  std::span<const FarSource> sort_sources(const FmmProblem& problem, const Cell& target,
                                          std::size_t first) {
    const double squared_angle = problem.accuracy.opening_angle * problem.accuracy.opening_angle;
    const double squared_reach = problem.accuracy.reach * problem.accuracy.reach * target.widest;
    const double opening_radius = target.leaf() ? 0 : target.disc.radius;
    std::size_t open = pending_.size() - first;
    make_room(open_, open);
    std::copy_n(pending_.begin() + static_cast<std::ptrdiff_t>(first), open, open_.begin());
    std::size_t separated = 0;
    std::size_t close = 0;
    for (std::size_t next = 0; next < open;) {
      for (auto* list : {&open_, &separated_, &close_}) make_room(*list, 3 * open);
      // No branch could predict the outcome, so each source is written to every list and only the
      // right one grows.
      for (const std::size_t end = open; next < end; ++next) {
        const Source source = open_[next];
        const Cell& cell = problem.sources.tree.cells[source.cell];
        const Point<> shift = problem.images.shifts()[source.image];
        const double dx = cell.disc.centre.x + shift.x - target.disc.centre.x;
        const double dy = cell.disc.centre.y + shift.y - target.disc.centre.y;
        const double radii = cell.disc.radius + target.disc.radius;
        std::size_t is_far = radii * radii < squared_angle * (dx * dx + dy * dy);
        if (Kernel::smoothed)
          is_far &= cell.box.shifted(shift).squared_gap(target.box) >=
                    (may_vary<Kernel> ? squared_reach * cell.widest : squared_reach);
        const std::size_t opens = !is_far & !cell.leaf() & (cell.disc.radius >= opening_radius);
        separated_[separated] = close_[close] = source;
        open_[open] = {cell.children, source.image};
        open_[open + 1] = {cell.children + 1, source.image};
        separated += is_far;
        open += 2 * opens;
        close += 1 - is_far - opens;
      }
    }
    pending_.insert(pending_.end(), close_.data(), close_.data() + close);
    make_room(far_, separated);
    for (std::size_t k = 0; k < separated; ++k) far_[k] = far_source(problem, separated_[k]);
    return {far_.data(), separated};
  }

  void evaluate_leaf(const FmmProblem& problem, const Cell& leaf, const Series& local,
                     std::span<const Source> nearby) {
    make_room(u_, leaf.size() + 2 * simd_width<double> + 64);
    make_room(v_, leaf.size() + 2 * simd_width<double> + 64);
    problem.expansions.local_to_particles(local, problem.targets.particles, leaf, u_.data(),
                                          v_.data());
    const double core_radius = problem.accuracy.core_radius * leaf.widest;
    if constexpr (Kernel::smoothed) {
      // Float must resolve ε across the leaf, and must not overflow on the sources.
      const auto compact = [&](Source source) {
        return problem.sources.tree.cells[source.cell].disc.radius < 1e6 * core_radius;
      };
      if (problem.accuracy.single_precision && leaf.disc.radius < 4 * core_radius &&
          std::all_of(nearby.begin(), nearby.end(), compact)) {
        return add_pairs(single_pairs_, core_radius, problem, leaf, nearby);
      }
    }
    const double extent =
        std::max(problem.targets.cells[0].disc.radius, problem.sources.tree.cells[0].disc.radius);
    add_pairs(double_pairs_, Kernel::smoothed ? core_radius : extent, problem, leaf, nearby);
  }

  template <Real Work>
  void add_pairs(PairSum<Kernel, Work>& pairs, double length, const FmmProblem& problem,
                 const Cell& leaf, std::span<const Source> nearby) {
    const SourceArrays& targets = problem.targets.particles;
    pairs.start(leaf.disc.centre, length,
                problem.graded ? std::optional<double>(leaf.widest) : std::nullopt);
    for (const Source source : nearby) {
      const Cell& cell = problem.sources.tree.cells[source.cell];
      if (cell.size() > 0) [[likely]] {
        pairs.add(problem.sources.tree.particles, cell.begin, cell.end,
                  problem.images.shifts()[source.image]);
      } else {
        problem.expansions.multipole_to_particles(far_source(problem, source), targets, leaf,
                                                  u_.data(), v_.data());
      }
    }
    pairs.finish();
    pairs.evaluate({leaf.size(), &targets.x[leaf.begin], &targets.y[leaf.begin],
                    problem.graded ? &targets.sharpness[leaf.begin] : nullptr, u_.data(),
                    v_.data()});
  }

  std::vector<Source> pending_, open_, separated_, close_;
  std::vector<FarSource> far_;
  std::vector<double> u_, v_;
  PairSum<Kernel, float> single_pairs_;
  PairSum<Kernel, double> double_pairs_;
};

}  // namespace vortlet::detail
