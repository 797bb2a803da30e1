#pragma once

// The changes of the wall particles that cancel given slips, on any bodies. The fixed ones make one
// block, and each moving one its own. The blocks answer each other in turn until they agree.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/velocity/detail/multipole_sum.hpp"
#include "vortlet/walls/detail/no_slip/panel_system.hpp"

namespace vortlet::detail {

/// The matrices take 24 bytes times the square of this.
inline constexpr std::size_t most_wall_particles = 12'000;

template <Real T>
class GaussSeidel {
 public:
  VORTLET_COLD explicit GaussSeidel(const WallLayout& layout)
      : probes_(checked(layout)), sum_({.tolerance = 1e-5}) {
    Buffer<Index> fixed;
    for (Index body = 0; body < layout.bodies().size(); ++body) {
      if (layout.bodies()[body].moves())
        blocks_.emplace_back(layout, probes_, Buffer<Index>{body});
      else
        fixed.push_back(body);
    }
    if (!fixed.empty()) blocks_.emplace_back(layout, probes_, std::move(fixed));
  }

  [[nodiscard]] const PanelQuadrature<T>& probes() const { return probes_; }

  void relocate(const WallLayout& layout) { probes_ = PanelQuadrature<T>(layout); }

  /// `totals` are what the changes on each body must sum to.
  VORTLET_NOINLINE void solve(Span<const double> slips, Span<const double> totals,
                              Span<double> changes) {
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
          if (blocks_.size() > 1) updates_.add(probes_.source(site), more);
        }
        if (blocks_.size() > 1) pass_on(block);
      }
      if (blocks_.size() <= 1 || update <= tolerance * size) return;
    }
    throw RunError(
        "the no-slip condition does not converge: bodies that move are too close along too much of "
        "their walls");
  }

 private:
  /// What is left is a slip that the next solve sees.
  static constexpr double tolerance = 1e-4;
  static constexpr int most_sweeps = 2000;

  static const WallLayout& checked(const WallLayout& layout) {
    const std::size_t sites = layout.sites().size();
    if (sites <= most_wall_particles) return layout;
    throw ParameterError(
        message("the walls need ", sites, " particles, more than the limit of ",
                most_wall_particles, ": use a spacing of at least ",
                rounded(1.01 * layout.spacing() * static_cast<double>(sites) / most_wall_particles),
                ", or scale the bodies down"));
  }

  /// Adds the slips of the updates to the other blocks. From a spacing away they have no ripple, so
  /// one probe in three does.
  void pass_on(const PanelSystem<T>& from) {
    const auto for_each_other_panel = [&](auto visit) {
      for (const PanelSystem<T>& block : blocks_) {
        for (std::size_t k = 0; &block != &from && k < block.sites().size(); ++k)
          visit(block.sites()[k]);
      }
    };
    constexpr std::size_t a_panel = PanelQuadrature<T>::a_panel;
    points_.resize(0);
    for_each_other_panel([&](std::size_t panel) {
      for (std::size_t k = 1; k < a_panel; k += 3)
        points_.add(Vector(probes_.points().position(a_panel * panel + k)), 0);
    });
    velocities_.resize(points_.size());
    const Targets<double> targets{points_.x(), points_.y(), velocities_.x(), velocities_.y()};
    sum_.sum(updates_, {&targets, 1});
    std::size_t first = 0;
    for_each_other_panel([&](std::size_t panel) {
      probes_.integrate(
          panel, [&](std::size_t k) { return velocities_.position(first + k % a_panel / 3); },
          &slips_[2 * panel]);
      first += a_panel / 3;
    });
  }

  PanelQuadrature<T> probes_;
  std::vector<PanelSystem<T>> blocks_;
  MultipoleSum<Singular> sum_;
  Buffer<double> slips_;
  Cloud<> updates_, points_, velocities_;
};

}  // namespace vortlet::detail
