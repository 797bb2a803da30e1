#pragma once

// The locally essential tree of each rank (Warren and Salmon). Every rank gets the root multipole
// of every other, in one gathering. Only ranks that are too near for that send each other more:
// multipoles down to where they suffice, and the particles of near leaves.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/mpi/communicator.hpp"
#include "vortlet/mpi/detail/exchange.hpp"
#include "vortlet/velocity/detail/fmm/tree_exchange.hpp"

namespace vortlet::detail {

template <>
class TreeExchange<mpi::Communicator> {
 public:
  TreeExchange(const mpi::Communicator& team, const Period& period)
      : team_(team), period_(period), cells_(team), multipoles_(team), particles_(team) {}

  VORTLET_NOINLINE void complete(const FmmAccuracy& accuracy, const Grading* grading,
                                 const Tree* targets, Forest& forest) {
    trade(accuracy, forest, targets);
    team_.together([&] {
      for (std::size_t rank = 0; rank < cells_.in.size(); ++rank)
        add_remote_tree(forest, grading, rank);
    });
  }

 private:
  struct TargetBox {
    Box box;
    double max_ratio = 1;  ///< Of the spacing at its targets to the finest.
  };
  /// Boxes that hold all the targets of a rank. The unused ones are empty.
  using Cover = std::array<TargetBox, 8>;

  struct Summary {
    Cover targets;
    Cell root;  ///< Of the sources. Its box is empty if there are none.
  };

  /// Sends the others what their targets need, and receives what those of `tree` do.
  void trade(const FmmAccuracy& accuracy, const Forest& forest, const Tree* tree) {
    const std::vector<Summary> all = gather_all(
        team_, Summary{cover_of(tree), forest.roots.empty() ? Cell{} : forest.tree.cells[0]});
    const auto own = static_cast<std::size_t>(team_.rank());
    cells_.clear();
    multipoles_.clear();
    particles_.clear();
    partners_.clear();
    for (std::size_t rank = 0; rank < all.size(); ++rank) {
      if (rank == own || (multipole_suffices(accuracy, all[own].root, all[rank].targets) &&
                          multipole_suffices(accuracy, all[rank].root, all[own].targets)))
        continue;
      partners_.push_back(rank);
      if (!forest.roots.empty() && !all[rank].targets[0].box.empty())
        prune(accuracy, forest, all[rank].targets, rank);
    }
    cells_.exchange(team_, partners_);
    for (std::size_t rank = 0; rank < all.size(); ++rank) {
      const std::vector<Cell>& cells = cells_.in[rank];
      multipoles_.in[rank].resize(cells.size() * accuracy.terms);
      particles_.in[rank].resize(cells.empty() ? 0 : cells.back().end);
    }
    multipoles_.exchange_sized(team_);
    particles_.exchange_sized(team_);
    add_far_roots(all, forest, accuracy.terms);
  }

  /// For the ranks that have sent nothing.
  void add_far_roots(std::span<const Summary> all, const Forest& forest, std::size_t terms) {
    const Series none{};
    roots_.resize(all.size() * terms);
    static_cast<const Channel&>(team_).gather(
        std::span(forest.roots.empty() ? none.data() : forest.multipoles.data(), terms),
        std::span(roots_));
    for (std::size_t rank = 0; rank < all.size(); ++rank) {
      const Cell& root = all[rank].root;
      if (static_cast<int>(rank) == team_.rank() || root.box.empty() || !cells_.in[rank].empty())
        continue;
      cells_.in[rank].push_back({.box = root.box, .disc = root.disc, .max_ratio = root.max_ratio});
      multipoles_.in[rank].assign(roots_.data() + rank * terms, roots_.data() + (rank + 1) * terms);
    }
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
      cover[k] = {tree->cells[cells[k]].box, tree->cells[cells[k]].max_ratio};
    return cover;
  }

  /// Not inlined, so that both ranks of a pair get the same bits.
  [[nodiscard]] VORTLET_NOINLINE bool multipole_suffices(const FmmAccuracy& accuracy,
                                                         const Cell& cell,
                                                         const Cover& cover) const {
    const Box centre{cell.disc.centre, cell.disc.centre};
    return cell.box.empty() ||
           std::none_of(cover.begin(), cover.end(), [&](const TargetBox& targets) {
             return come_within(centre, targets.box, cell.disc.radius / accuracy.opening_angle,
                                period_) ||
                    come_within(cell.box, targets.box,
                                accuracy.reach * std::sqrt(cell.max_ratio * targets.max_ratio),
                                period_);
           });
  }

  /// Copies the local tree level by level, stopping where a multipole suffices.
  void prune(const FmmAccuracy& accuracy, const Forest& forest, const Cover& cover,
             std::size_t rank) {
    const SourceArrays& own = forest.tree.particles;
    const std::size_t terms = accuracy.terms;
    auto& particles = particles_.out[rank];
    queue_.assign(1, 0);
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      const Cell& cell = forest.tree.cells[queue_[next]];
      const auto multipole = std::span(forest.multipoles.data() + queue_[next] * terms, terms);
      multipoles_.out[rank].insert(multipoles_.out[rank].end(), multipole.begin(), multipole.end());
      Cell copy{cell.box, cell.disc, static_cast<Index>(particles.size())};
      copy.max_ratio = cell.max_ratio;
      const bool open = !multipole_suffices(accuracy, cell, cover);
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

  void add_remote_tree(Forest& forest, const Grading* grading, std::size_t rank) {
    if (cells_.in[rank].empty()) return;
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
    forest.multipoles.append(multipoles_.in[rank]);
    all.resize(first_particle + particles_.in[rank].size());
    for (std::size_t k = first_particle; const Packed<double>& particle : particles_.in[rank]) {
      all.x[k] = particle.position.x;
      all.y[k] = particle.position.y;
      all.gamma[k++] = particle.gamma;
    }
    if (grading) all.grade(*grading, first_particle);
  }

  mpi::Communicator team_;
  Period period_;
  Mail<Cell> cells_;
  Mail<Coefficient> multipoles_;
  Mail<Packed<double>> particles_;
  std::vector<Index> queue_;
  std::vector<std::size_t> partners_;
  std::vector<Coefficient> roots_;
};

}  // namespace vortlet::detail
