#pragma once

// The no-slip system of all bodies, by the block Gauss-Seidel method. The fixed bodies make one
// block, and each moving body another. A sweep solves the PanelSystem of each block in turn, and
// adds the slips from its update to the right-hand sides of the others. With one block, one sweep
// is exact.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/velocity/detail/fast_sum.hpp"
#include "vortlet/walls/detail/no_slip/panel_system.hpp"

namespace vortlet::detail {

/// The matrices take 24 bytes times the square of this, which is 3.5 GB.
inline constexpr std::size_t most_wall_particles = 12'000;

template <Real T>
class GaussSeidel {
 public:
  VORTLET_COLD explicit GaussSeidel(const WallLayout& start) : sum_({.tolerance = 1e-5}) {
    require_within_memory(start);
    const PanelQuadrature<T> panels(start);
    Buffer<Index> fixed;
    for (Index body = 0; body < start.bodies().size(); ++body) {
      if (start.bodies()[body].moves())
        blocks_.emplace_back(start, panels, Buffer<Index>{body});
      else
        fixed.push_back(body);
    }
    if (!fixed.empty()) blocks_.emplace_back(start, panels, std::move(fixed));
  }

  /// Writes the ΔΓ of each site that cancel the `slips`, and sum to the `totals` on each body.
  /// `panels` are where the bodies are now.
  VORTLET_NOINLINE void solve(const PanelQuadrature<T>& panels, Span<const double> slips,
                              Span<const double> totals, Span<double> changes) {
    std::fill(changes.begin(), changes.end(), 0);
    slips_.clear();
    slips_.append(slips);
    for (int sweep = 0; sweep < most_sweeps; ++sweep) {
      double size = 0, update = 0;
      for (PanelSystem<T>& block : blocks_) {
        const Span<const double> found = block.solve(slips_, totals);
        updates_.resize(0);
        for (std::size_t k = 0; const std::size_t site : block.sites()) {
          const double more = found[k] - std::exchange(changes[site], found[k]);
          size += std::abs(found[k++]);
          update += std::abs(more);
          if (blocks_.size() > 1) updates_.add(panels.source(site), more);
        }
        if (blocks_.size() > 1) add_slips_on_others(panels, block);
      }
      if (blocks_.size() <= 1 || update <= tolerance * size) return;
    }
    throw RunError(
        "the no-slip condition does not converge: bodies that move are too close along too much of "
        "their walls");
  }

 private:
  /// Of a sweep's update, relative to Σ|ΔΓ|. The error does not pile up, since the next stage
  /// measures the slip anew.
  static constexpr double tolerance = 1e-4;
  static constexpr int most_sweeps = 2000;

  static void require_within_memory(const WallLayout& layout) {
    const std::size_t sites = layout.sites().size();
    if (sites <= most_wall_particles) return;
    throw ParameterError(
        message("the walls need ", sites, " particles, more than the limit of ",
                most_wall_particles, ": use a spacing of at least ",
                rounded(1.01 * layout.spacing() * static_cast<double>(sites) / most_wall_particles),
                ", or scale the bodies down"));
  }

  /// Adds the slips from updates_ to the panels of the other blocks. Those are at least a spacing
  /// away, where the velocity is smooth, so it is found at every third point only.
  void add_slips_on_others(const PanelQuadrature<T>& panels, const PanelSystem<T>& from) {
    const auto for_each_other_panel = [&](auto visit) {
      for (const PanelSystem<T>& block : blocks_) {
        for (std::size_t k = 0; &block != &from && k < block.sites().size(); ++k)
          visit(block.sites()[k]);
      }
    };
    constexpr std::size_t per_panel = PanelQuadrature<T>::points_per_panel;
    static_assert(per_panel % 3 == 0);
    points_.resize(0);
    for_each_other_panel([&](std::size_t panel) {
      for (std::size_t k = 1; k < per_panel; k += 3)
        points_.add(Vector(panels.points().position(per_panel * panel + k)), 0);
    });
    velocities_.resize(points_.size());
    const Targets<double> targets{points_.x(), points_.y(), velocities_.x(), velocities_.y()};
    sum_.sum(updates_, {&targets, 1});
    std::size_t first = 0;
    for_each_other_panel([&](std::size_t panel) {
      panels.integrate(
          panel, [&](std::size_t k) { return velocities_.position(first + k % per_panel / 3); },
          &slips_[2 * panel]);
      first += per_panel / 3;
    });
  }

  std::vector<PanelSystem<T>> blocks_;
  FastSum<Singular> sum_;
  Buffer<double> slips_;
  Cloud<> updates_, points_, velocities_;
};

}  // namespace vortlet::detail
