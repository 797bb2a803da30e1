#pragma once

// The no-slip system of all bodies. The fixed bodies make one block, and each moving body another.
// Let y hold the circulations to add, and any changes of free velocities. Let y₀ solve each block
// as if it were alone, and let K y solve each for the slips that y causes from the other blocks.
// Then
//   (I − K) y = y₀,
// which is the system with a block Jacobi preconditioner. GCR solves it. A product with K takes one
// FMM and a small solve for each block, so it costs O(n). The members of a team share the blocks.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <optional>
#include <vector>

#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/walls/detail/no_slip/iterative_panel_system.hpp"
#include "vortlet/walls/detail/no_slip/panel_system.hpp"

namespace vortlet::detail {

/// How free bodies take part in a solve. In y, three entries for each body follow those of the
/// sites.
struct FreeMotion {
  /// respond(body, is_first, y) writes a body's three entries, once its block is solved, and adds
  /// the circulation that they create. Only the first call for a body has a right-hand side.
  FunctionRef<void, Index, bool, Span<double>> respond;

  /// induce(y, targets, bodies) adds the velocity that those entries induce. It leaves out that of
  /// the body which each target lies on.
  FunctionRef<void, Span<const double>, const Targets<double>&, Span<const Index>> induce;
};

template <Real T, TeamPolicy Team>
class BlockJacobi {
 public:
  VORTLET_COLD BlockJacobi(const WallLayout& start, const Team& team)
      : team_(team), block_of_(start.bodies().size()), no_totals_(block_of_.size()) {
    for (const bool moving : {true, false}) {
      const std::size_t first = blocks_.size();
      for (Index body = 0; body < block_of_.size(); ++body) {
        if (start.bodies()[body].moves() != moving) continue;
        if (moving || blocks_.size() == first) blocks_.emplace_back();
        blocks_.back().group.add(start, body);
        block_of_[body] = static_cast<Index>(blocks_.size() - 1);
      }
    }
    for (const WallSite& site : start.sites()) body_of_.push_back(site.body);
    team_.together([&] { make_systems(PanelQuadrature<T>(start)); });
  }

  /// Writes the y that cancels the `slips`, and whose circulations sum to the `totals` on each
  /// body. `panels` are where the bodies are now. It is collective.
  VORTLET_NOINLINE void solve(const PanelQuadrature<T>& panels, Span<const double> slips,
                              Span<const double> totals, Span<double> y,
                              const FreeMotion* free = nullptr) {
    solve_blocks(slips, totals, free, true, y);
    if (blocks_.size() <= 1) return;

    // The unknown of GCR is y − y₀. It lies in the range of K, so the totals and the momenta are
    // exact at any tolerance.
    const auto multiply = [&](Span<const double> x, Span<double> product) {
      find_slips_from_others(panels, x, free);
      solve_blocks(slips_, no_totals_, free, false, product);
    };
    const auto expand = [&](Span<const double> residual, Span<double> product, Span<double> x) {
      std::copy(residual.begin(), residual.end(), x.begin());
      multiply(x, product);
      for (std::size_t k = 0; k < x.size(); ++k) product[k] = x[k] - product[k];
    };
    rhs_.resize(y.size());
    multiply(y, rhs_);
    const double goal = tolerance * norm(y), size = norm(rhs_);
    rest_ = rhs_;
    gcr_.forget();
    if (size > goal && !gcr_.solve(expand, rhs_, goal / size, most_iterations, rest_))
      throw RunError(
          "the no-slip condition does not converge: bodies that move are too close along too much "
          "of their walls");
    for (std::size_t k = 0; k < y.size(); ++k) y[k] += rest_[k];
  }

  /// Whether this member of the team works on the block of a body.
  [[nodiscard]] bool works_on(Index body) const {
    const Block& block = blocks_[block_of_[body]];
    return block.dense || block.iterative;
  }

  /// Of those that work on it, one member writes what is to be summed over the team.
  [[nodiscard]] bool owns(Index body) const {
    return blocks_[block_of_[body]].owner == team_.rank();
  }

  /// The same solve for the block of one body, as if it were alone. It reads and writes only the
  /// entries of that block. All members that work on it must call it.
  void solve_alone(Index body, Span<const double> slips, Span<const double> totals,
                   Span<double> y) {
    Block& block = blocks_[block_of_[body]];
    const Span<const double> found = block.dense ? block.dense->solve(slips, totals)
                                                 : block.iterative.value().solve(slips, totals);
    for (std::size_t k = 0; k < found.size(); ++k) y[block.group.sites[k]] = found[k];
  }

 private:
  /// Of the residual, relative to |y₀|. The error does not pile up, since the next stage measures
  /// the slip anew.
  static constexpr double tolerance = 1e-4;
  static constexpr std::size_t most_iterations = 1000;

  struct Block {
    RigidGroup group;
    int owner = 0;
    // A member that works on the block has one of the two.
    std::optional<PanelSystem<T>> dense;
    std::optional<IterativePanelSystem<T, Team>> iterative;

    [[nodiscard]] Span<const std::size_t> own_panels() const {
      if (iterative) return iterative->own_panels();
      return Span(group.sites).first(dense ? group.size() : 0);
    }
  };

  static double norm(Span<const double> x) {
    return std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0));
  }

  /// A dense block of m sites is faster, but takes 24 m² bytes. These limits keep all of them
  /// within 100 MB, or 5 kB a site.
  [[nodiscard]] bool may_be_dense(const RigidGroup& group) const {
    return group.size() <= 200 || group.size() * body_of_.size() <= 4'000'000;
  }

  void make_systems(const PanelQuadrature<T>& panels) {
    std::size_t earlier = 0;
    for (Block& block : blocks_) {
      block.owner =
          static_cast<int>(earlier * static_cast<std::size_t>(team_.size()) / body_of_.size());
      earlier += block.group.size();
      if (!may_be_dense(block.group)) {
        block.iterative.emplace(panels, block.group, team_);
      } else if (block.owner == team_.rank() || blocks_.size() == 1) {
        block.dense.emplace(panels, block.group);
      }
    }
  }

  void solve_blocks(Span<const double> slips, Span<const double> totals, const FreeMotion* free,
                    bool is_first, Span<double> y) {
    std::fill(y.begin(), y.end(), 0);
    for (const Block& block : blocks_) {
      const Index body = block.group.bodies[0];
      if (!works_on(body)) continue;
      solve_alone(body, slips, totals, y);
      if (free) free->respond(body, is_first, y);
      if (owns(body) || blocks_.size() == 1) continue;
      for (const std::size_t site : block.group.sites) y[site] = 0;
      if (free) std::fill_n(&y[body_of_.size() + 3 * std::size_t{body}], 3, 0);
    }
    if (blocks_.size() > 1) team_.sum(y);
  }

  /// Writes slips_ on this member's panels. Other blocks are at least a spacing away, where the
  /// velocity is smooth, so it is found at every third point only.
  void find_slips_from_others(const PanelQuadrature<T>& panels, Span<const double> y,
                              const FreeMotion* free) {
    constexpr std::size_t per_panel = PanelQuadrature<T>::points_per_panel;
    static_assert(per_panel == 6);
    points_.resize(0);
    on_body_.clear();
    for (const Block& block : blocks_) {
      for (const std::size_t panel : block.own_panels()) {
        for (const std::size_t k : {1U, 4U})
          points_.add(Vector(panels.points().position(per_panel * panel + k)), 0);
        on_body_.resize(points_.size(), body_of_[panel]);
      }
    }

    // With many blocks it is faster to sum all sites at once, and then to take out each block's
    // own.
    const bool at_once = blocks_.size() > 4;
    const auto add_sources = [&](const Block& block, double sign) {
      for (const std::size_t site : block.group.sites)
        sources_.add(panels.source(site), sign * y[site]);
    };
    sources_.resize(0);
    for (std::size_t k = 0; at_once && k < blocks_.size(); ++k) add_sources(blocks_[k], 1);
    const Targets<double> all = sum_at(0, points_.size(), from_all_);
    if (free) free->induce(y, all, on_body_);

    slips_.assign(2 * panels.size(), 0);
    for (std::size_t first = 0; const Block& block : blocks_) {
      if (block.own_panels().empty()) continue;
      sources_.resize(0);
      if (at_once) add_sources(block, -1);
      for (std::size_t k = 0; !at_once && k < blocks_.size(); ++k) {
        if (&blocks_[k] != &block) add_sources(blocks_[k], 1);
      }
      sum_at(first, 2 * block.own_panels().size(), from_some_);
      for (std::size_t own = 0; const std::size_t panel : block.own_panels()) {
        const auto velocity = [&](std::size_t k) {
          const std::size_t point = own + k % per_panel / 3;
          return Vector(from_all_.position(first + point)) + from_some_.position(point);
        };
        panels.integrate(panel, velocity, &slips_[2 * panel]);
        own += 2;
      }
      first += from_some_.size();
    }
  }

  /// Sums sources_ at some of points_.
  Targets<double> sum_at(std::size_t first, std::size_t count, Cloud<>& velocities) {
    velocities.resize(count);
    const Targets<double> targets{points_.x().subspan(first, count),
                                  points_.y().subspan(first, count), velocities.x(),
                                  velocities.y()};
    sum_.sum(sources_, {&targets, 1});
    return targets;
  }

  Team team_;
  std::vector<Block> blocks_;
  Buffer<Index> block_of_, body_of_;  // By body, and by site.
  FastSum<Singular> sum_{{.tolerance = tolerance / 10}};
  Gcr gcr_;
  Buffer<double> no_totals_, slips_, rhs_, rest_;
  Cloud<> sources_, points_, from_all_, from_some_;
  Buffer<Index> on_body_;  // By point.
};

}  // namespace vortlet::detail
