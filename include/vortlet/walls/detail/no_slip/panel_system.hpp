#pragma once

// The linear system of the no-slip condition, for bodies that do not move relative to each other.
// Column j of the matrix A holds the slips on all n panels from a unit point vortex at the source
// of site j. For given slips b, the circulations ΔΓ to add to the n wall particles solve
//   min |A ΔΓ + b|²   subject to   Σ ΔΓ = a given total, on each body.
// That is 2n equations for n unknowns. Either component of the slip alone would do on a thick body,
// but cannot tell apart the two sides of a thin one.
//
// The method is that of the normal equations, with a Lagrange multiplier for each body. A is the
// same in any rigid frame, so AᵀA is factorised once. Within 4h of another body the shifts change a
// little, which A leaves out. The next stage sees the slip that this leaves.

#include <cstddef>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/simd/dense.hpp"
#include "vortlet/walls/detail/no_slip/panel_quadrature.hpp"
#include "vortlet/walls/detail/no_slip/rigid_group.hpp"

namespace vortlet::detail {

template <Real T>
class PanelSystem {
 public:
  VORTLET_COLD PanelSystem(const PanelQuadrature<T>& panels, RigidGroup group)
      : group_(std::move(group)),
        rhs_(2 * size(), 1),
        excess_(group_.bodies.size()),
        changes_(size()) {
    fill_influence(panels);
    factorise();
  }

  /// Takes the slips of all panels and the totals of all bodies, and returns a change for each of
  /// the group's sites.
  VORTLET_NOINLINE Span<const double> solve(Span<const double> slips, Span<const double> totals) {
    for (std::size_t k = 0; k < 2 * size(); ++k)
      rhs_(k, 0) = -slips[2 * group_.sites[k / 2] + k % 2];
    influence_.transposed_product(rhs_, changes_);
    normal_.solve(changes_);
    // The multipliers take the sum on each body to its total.
    for (std::size_t body = 0; body < group_.bodies.size(); ++body)
      excess_[body] = group_.sum_on(body, changes_.data()) - totals[group_.bodies[body]];
    coupling_.solve(excess_);
    for (std::size_t body = 0; body < group_.bodies.size(); ++body) {
      for (std::size_t k = 0; k < size(); ++k) changes_[k] -= excess_[body] * responses_(k, body);
    }
    return changes_;
  }

 private:
  [[nodiscard]] std::size_t size() const { return group_.sites.size(); }

  void fill_influence(const PanelQuadrature<T>& panels) {
    influence_ = DenseMatrix(2 * size(), size());
    parallel_tasks(size(), [&](std::size_t column, std::size_t) {
      const auto velocity = [&, source = panels.source(group_.sites[column])](std::size_t k) {
        const Vector d = Vector(panels.points().position(k)) - source;
        return d.dot(d) > 0 ? 1 / (2 * std::numbers::pi * d.dot(d)) * d.left() : d;
      };
      for (std::size_t k = 0; k < size(); ++k)
        panels.integrate(group_.sites[k], velocity, &influence_(2 * k, column));
    });
  }

  void factorise() {
    DenseMatrix normal = influence_.normal_matrix();
    for (std::size_t body = 0; body < group_.bodies.size(); ++body) {
      const auto count = static_cast<double>(group_.firsts[body + 1] - group_.firsts[body]);
      for (std::size_t j = group_.firsts[body]; j < group_.firsts[body + 1]; ++j) {
        // Tikhonov regularisation, for wall particles that almost coincide in a crevice.
        normal(j, j) += 1e-9;
        // A sheet of pure circulation induces almost no velocity on the body beneath it, so AᵀA is
        // nearly singular. This adds (Σ ΔΓ)²/n to the sum of squares. That sum is fixed, so the
        // solution stays the same.
        for (std::size_t i = group_.firsts[body]; i <= j; ++i) normal(i, j) += 1 / count;
      }
    }
    normal_ = Cholesky(std::move(normal));
    if (!normal_.positive_definite())
      throw ParameterError(
          "the no-slip condition cannot be solved on these outlines: use a smaller spacing");
    responses_ = DenseMatrix(size(), group_.bodies.size());
    DenseMatrix sums(group_.bodies.size(), group_.bodies.size());
    for (std::size_t body = 0; body < group_.bodies.size(); ++body) {
      for (std::size_t k = group_.firsts[body]; k < group_.firsts[body + 1]; ++k)
        responses_(k, body) = 1;
      normal_.solve({responses_.column(body), size()});
      for (std::size_t other = 0; other <= body; ++other)
        sums(other, body) = group_.sum_on(other, responses_.column(body));
    }
    // It is positive definite, since the normal matrix is.
    coupling_ = Cholesky(std::move(sums));
  }

  RigidGroup group_;
  DenseMatrix influence_;  // The slips from a unit circulation at each site.
  Cholesky normal_;        // Of its normal equations.
  DenseMatrix responses_;  // The changes from a unit of each body's multiplier.
  Cholesky coupling_;      // Of their sums on each body.
  DenseMatrix rhs_;
  Buffer<double> excess_, changes_;
};

}  // namespace vortlet::detail
