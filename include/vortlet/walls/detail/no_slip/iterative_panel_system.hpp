#pragma once

// The least-squares problem of panel_system.hpp, in O(n) time and memory, for long walls. With P
// taking out the mean on each body, and x₀ any circulations that have the right totals, GCR solves
//   P AᵀA x = −P Aᵀ (b + A x₀),   ΔΓ = x₀ + x.
// Both products are sums of point vortices, by the FMM. A is a boundary integral operator of the
// second kind, so the number of iterations hardly grows with n. The members of a team each take a
// part of the panels.

#include <cstddef>
#include <utility>

#include "vortlet/core/detail/gcr.hpp"
#include "vortlet/velocity/detail/fast_sum.hpp"
#include "vortlet/walls/detail/no_slip/panel_quadrature.hpp"
#include "vortlet/walls/detail/no_slip/rigid_group.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class IterativePanelSystem {
 public:
  /// The slips are the same in any rigid frame, so it keeps the `panels` as they are now.
  VORTLET_COLD IterativePanelSystem(const PanelQuadrature<T>& panels, RigidGroup group,
                                    const Team& team)
      : team_(team), group_(std::move(group)) {
    for (const std::size_t site : group_.sites) sources_.add(panels.source(site), 0);
    for (const std::size_t panel : own_panels()) {
      for (std::size_t k = per_panel * panel; k < per_panel * (panel + 1); ++k) {
        points_.add(Vector(panels.points().position(k)), 0);
        elements_.push_back(panels.element(k));
      }
    }
  }

  /// Those whose slips this member of the team reads.
  [[nodiscard]] Span<const std::size_t> own_panels() const {
    const auto first = [&](int rank) {
      return group_.size() * static_cast<std::size_t>(rank) /
             static_cast<std::size_t>(team_.size());
    };
    return Span(group_.sites)
        .subspan(first(team_.rank()), first(team_.rank() + 1) - first(team_.rank()));
  }

  /// As that of PanelSystem. It is collective.
  VORTLET_NOINLINE Span<const double> solve(Span<const double> slips, Span<const double> totals) {
    start_.clear();
    for (std::size_t k = 0; k < group_.bodies.size(); ++k) {
      const std::size_t end = group_.firsts[k + 1];
      start_.resize(end, totals[group_.bodies[k]] / static_cast<double>(end - group_.firsts[k]));
    }
    find_slips(start_);
    for (std::size_t k = 0; k < slips_.size(); ++k)
      slips_[k] = -slips_[k] - slips[2 * own_panels()[k / 2] + k % 2];
    rhs_.resize(group_.size());
    multiply_transposed(rhs_);

    const auto expand = [&](Span<const double> residual, Span<double> product, Span<double> x) {
      precondition(residual, x);
      find_slips(x);
      multiply_transposed(product);
    };
    changes_.resize(group_.size());
    gcr_.forget();
    if (!gcr_.solve(expand, rhs_, tolerance, most_iterations, changes_))
      throw RunError(
          "the no-slip condition does not converge: walls are too close along too much of their "
          "length");
    for (std::size_t k = 0; k < changes_.size(); ++k) changes_[k] += start_[k];
    return changes_;
  }

 private:
  static constexpr std::size_t per_panel = PanelQuadrature<T>::points_per_panel;

  /// The error does not pile up, since the next stage measures the slip anew.
  static constexpr double tolerance = 1e-5;
  static constexpr std::size_t most_iterations = 1000;

  /// Writes slips_ = A x.
  void find_slips(Span<const double> x) {
    std::copy(x.begin(), x.end(), sources_.gamma().begin());
    sum(sources_, points_);
    slips_.assign(2 * own_panels().size(), 0);
    for (std::size_t k = 0; k < points_.size(); ++k) {
      const Vector u = velocities_.position(k);
      slips_[2 * (k / per_panel)] += u.dot(elements_[k]);
      slips_[2 * (k / per_panel) + 1] += u.cross(elements_[k]);
    }
  }

  /// Writes P Aᵀ slips_. An entry of Aᵀ s is Σ_k w_k·u(x_k), where u is the velocity of a unit
  /// vortex at the site, and w = s_t t ds + s_n n ds. That is minus the velocity at the site of
  /// vortices at the x_k, once for each component of w.
  void multiply_transposed(Span<double> result) {
    std::fill(result.begin(), result.end(), 0);
    for (const Vector axis : {Vector(1, 0), Vector(0, 1)}) {
      for (std::size_t k = 0; k < points_.size(); ++k) {
        const double* const slip = &slips_[2 * (k / per_panel)];
        points_.gamma()[k] = axis.dot(slip[0] * elements_[k] + slip[1] * elements_[k].right());
      }
      sum(points_, sources_);
      for (std::size_t k = 0; k < result.size(); ++k)
        result[k] -= axis.dot(velocities_.position(k));
    }
    team_.sum(result);
    remove_means(result);
  }

  /// The shifts and the panels' means weaken short waves. On a straight wall this filter is about
  /// the inverse of AᵀA.
  void precondition(Span<const double> residual, Span<double> x) const {
    for (std::size_t body = 0; body < group_.bodies.size(); ++body) {
      const std::size_t first = group_.firsts[body], last = group_.firsts[body + 1] - 1;
      for (std::size_t k = first; k <= last; ++k)
        x[k] = residual[k] -
               0.35 * (residual[k > first ? k - 1 : last] + residual[k < last ? k + 1 : first]);
    }
    remove_means(x);
  }

  void remove_means(Span<double> values) const {
    for (std::size_t body = 0; body < group_.bodies.size(); ++body) {
      const std::size_t first = group_.firsts[body], end = group_.firsts[body + 1];
      const double mean = group_.sum_on(body, values.data()) / static_cast<double>(end - first);
      for (std::size_t k = first; k < end; ++k) values[k] -= mean;
    }
  }

  void sum(const Cloud<>& vortices, const Cloud<>& at) {
    velocities_.resize(at.size());
    const Targets<double> targets{at.x(), at.y(), velocities_.x(), velocities_.y()};
    sum_.sum(vortices, {&targets, 1});
  }

  Team team_;
  RigidGroup group_;
  Cloud<> sources_, points_, velocities_;
  Buffer<Vector> elements_;
  FastSum<Singular> sum_{{.tolerance = tolerance}};
  Gcr gcr_;
  Buffer<double> start_, slips_, rhs_, changes_;
};

}  // namespace vortlet::detail
