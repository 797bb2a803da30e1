#pragma once

// The FMM on a cloud that is spread over ranks.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <type_traits>
#include <vector>

#include "vortlet/mpi/detail/halo.hpp"
#include "vortlet/velocity/detail/fmm_engine.hpp"
#include "vortlet/velocity/detail/induction.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"

namespace vortlet::detail {

/// The FMM across ranks. Each sends every other the part of its tree that the other's targets
/// need: multipoles down to where they suffice, and particles only from the leaves that are near.
template <KernelPolicy Kernel>
class DistributedFmm {
 public:
  DistributedFmm(const VelocityParameters& parameters, const mpi::Communicator& team)
      : parameters_(parameters),
        team_(team),
        engine_(parameters),
        cells_(team),
        multipoles_(team),
        particles_(team) {}

  template <Real T>
  void evaluate(const Cloud<T>& sources, std::span<const T> x, std::span<const T> y, std::span<T> u,
                std::span<T> v) {
    const Targets<T> targets{x, y, u, v};
    team_.together([&] { targets.require_valid_with(sources); });
    sum(sources, {&targets, 1});
  }

  /// It trusts its input, and all the sets share one tree of the sources.
  template <Real T>
  VORTLET_NOINLINE void sum(const Cloud<T>& sources, std::type_identity_t<TargetSets<T>> sets) {
    const double largest = team_.max(largest_gamma(sources));
    for (const Targets<T>& targets : sets) {
      const Tree* tree = nullptr;
      team_.together([&] {
        if (&targets == sets.data()) engine_.plant(sources, largest);
        engine_.forest().shed_grafts();
        tree = engine_.tree_of(targets, sources);
      });
      trade(tree, sources.empty());
      team_.together([&] {
        for (std::size_t rank = 0; rank < cells_.in.size(); ++rank) graft(rank);
        if (tree) engine_.evaluate(*tree, targets);
      });
    }
  }

  [[nodiscard]] const VelocityParameters& parameters() const { return parameters_; }
  [[nodiscard]] const mpi::Communicator& team() const { return team_; }

  void regrade(const SharedGrading& grading) { engine_.regrade(grading); }

  template <Real T>
  requires BlobKernel<Kernel>
  [[nodiscard]] std::vector<T> vorticity_at(const Cloud<T>& sources,
                                            std::span<const Point<T>> points) const {
    return detail::vorticity_at<Kernel>(sources, points, parameters_, team_);
  }

 private:
  /// Boxes that hold all the targets of a rank. The unused ones are empty.
  struct Part {
    Box box;
    double widest = 1;
  };
  using Cover = std::array<Part, 8>;

  /// Sends the others what their targets need, and receives what those of `tree` do.
  void trade(const Tree* tree, bool no_sources) {
    const std::vector<Cover> covers = gather_all(team_, cover_of(tree));
    cells_.clear();
    multipoles_.clear();
    particles_.clear();
    for (std::size_t rank = 0; rank < covers.size() && !no_sources; ++rank) {
      if (static_cast<int>(rank) != team_.rank() && !covers[rank][0].box.empty())
        prune(covers[rank], rank);
    }
    cells_.exchange(team_);
    for (std::size_t rank = 0; rank < covers.size(); ++rank) {
      const std::vector<Cell>& cells = cells_.in[rank];
      multipoles_.in[rank].resize(cells.size() * engine_.accuracy().terms);
      particles_.in[rank].resize(cells.empty() ? 0 : cells.back().end);
    }
    multipoles_.exchange_sized(team_);
    particles_.exchange_sized(team_);
  }

  static Cover cover_of(const Tree* tree) {
    Cover cover;
    std::vector<Index> cells(tree ? 1 : 0, 0);
    while (tree && cells.size() < cover.size()) {
      const auto width = [&](Index c) {
        return tree->cells[c].leaf() ? 0 : tree->cells[c].disc.radius;
      };
      Index& widest = *std::max_element(cells.begin(), cells.end(),
                                        [&](Index a, Index b) { return width(a) < width(b); });
      if (tree->cells[widest].leaf()) break;
      widest = tree->cells[widest].children;
      cells.push_back(widest + 1);
    }
    for (std::size_t k = 0; k < cells.size(); ++k)
      cover[k] = {tree->cells[cells[k]].box, tree->cells[cells[k]].widest};
    return cover;
  }

  [[nodiscard]] bool multipole_suffices(const Cell& cell, const Cover& cover) const {
    const FmmAccuracy& accuracy = engine_.accuracy();
    const Box centre{cell.disc.centre, cell.disc.centre};
    return std::none_of(cover.begin(), cover.end(), [&](const Part& targets) {
      return come_within(centre, targets.box, cell.disc.radius / accuracy.opening_angle,
                         parameters_.period) ||
             come_within(cell.box, targets.box,
                         accuracy.reach * std::sqrt(cell.widest * targets.widest),
                         parameters_.period);
    });
  }

  /// Copies the local tree level by level, stopping where a multipole suffices.
  void prune(const Cover& cover, std::size_t rank) {
    const Forest& forest = engine_.forest();
    const SourceArrays& own = forest.tree.particles;
    const std::size_t terms = engine_.accuracy().terms;
    auto& particles = particles_.out[rank];
    queue_.assign(1, 0);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      const Cell& cell = forest.tree.cells[queue_[next]];
      const auto multipole = std::span(forest.multipoles).subspan(queue_[next] * terms, terms);
      multipoles_.out[rank].insert(multipoles_.out[rank].end(), multipole.begin(), multipole.end());
      Cell copy{cell.box, cell.disc, static_cast<Index>(particles.size())};
      copy.widest = cell.widest;
      const bool open = !multipole_suffices(cell, cover);
      if (open && !cell.leaf()) {
        copy.children = static_cast<Index>(queue_.size());
        queue_.insert(queue_.end(), {cell.children, cell.children + 1});
      }
      for (Index k = cell.begin; open && cell.leaf() && k < cell.end; ++k) {
        particles.push_back({{own.x[k], own.y[k]}, own.gamma[k]});
      }
      copy.end = static_cast<Index>(particles.size());
      cells_.out[rank].push_back(copy);
    }
  }

  void graft(std::size_t rank) {
    if (cells_.in[rank].empty()) return;
    Forest& forest = engine_.forest();
    SourceArrays& all = forest.tree.particles;
    const auto first_cell = static_cast<Index>(forest.tree.cells.size());
    const auto first_particle = static_cast<Index>(all.size());
    forest.roots.push_back(first_cell);
    for (Cell cell : cells_.in[rank]) {
      cell.begin += first_particle;
      cell.end += first_particle;
      if (!cell.leaf()) cell.children += first_cell;
      forest.tree.cells.push_back(cell);
    }
    forest.multipoles.insert(forest.multipoles.end(), multipoles_.in[rank].begin(),
                             multipoles_.in[rank].end());
    all.resize(first_particle + particles_.in[rank].size());
    for (std::size_t k = first_particle; const Packed<double>& particle : particles_.in[rank]) {
      all.x[k] = particle.position.x;
      all.y[k] = particle.position.y;
      all.gamma[k++] = particle.gamma;
    }
    if (engine_.grading()) all.grade(*engine_.grading(), first_particle);
  }

  VelocityParameters parameters_;
  mpi::Communicator team_;
  FmmEngine<Kernel> engine_;
  Mail<Cell> cells_;
  Mail<Coefficient> multipoles_;
  Mail<Packed<double>> particles_;
  std::vector<Index> queue_;
};

template <KernelPolicy Kernel, bool Graded>
auto induction_of(DistributedFmm<Kernel> fmm, std::bool_constant<Graded> /*graded*/) {
  using Sum = DistributedFmm<KernelFor<Kernel, Graded>>;
  return KernelInduction<Kernel, Sum>(fmm.parameters(), Sum(fmm.parameters(), fmm.team()));
}

}  // namespace vortlet::detail
