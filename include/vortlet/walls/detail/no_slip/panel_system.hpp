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
#include <new>
#include <numbers>
#include <numeric>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/simd/dense.hpp"
#include "vortlet/walls/detail/no_slip/panel_quadrature.hpp"

namespace vortlet::detail {

template <Real T>
class PanelSystem {
 public:
  VORTLET_COLD PanelSystem(const WallLayout& layout, const PanelQuadrature<T>& panels,
                           Buffer<Index> bodies)
      : bodies_(std::move(bodies)), excess_(bodies_.size()) {
    for (const Index body : bodies_) {
      for (std::size_t site = layout.first_site(body); site < layout.first_site(body + 1); ++site)
        sites_.push_back(site);
      firsts_.push_back(size());
    }
    rhs_ = DenseMatrix(2 * size(), 1);
    changes_.resize(size());
    try {
      fill_influence(panels);
      factorise();
    } catch (const std::bad_alloc&) {
      throw OutOfMemory(message("out of memory for the matrix of the no-slip condition: for ",
                                size(), " wall particles it takes ",
                                rounded(24e-9 * static_cast<double>(size() * size())),
                                " GB, and a quarter of that at twice the spacing"));
    }
  }

  [[nodiscard]] Span<const Index> bodies() const { return bodies_; }
  [[nodiscard]] Span<const std::size_t> sites() const { return sites_; }

  /// Takes the slips of all panels and the totals of all bodies, and returns a change for each of
  /// sites().
  VORTLET_NOINLINE Span<const double> solve(Span<const double> slips, Span<const double> totals) {
    for (std::size_t k = 0; k < 2 * size(); ++k) rhs_(k, 0) = -slips[2 * sites_[k / 2] + k % 2];
    influence_.transposed_product(rhs_, changes_);
    normal_.solve(changes_);
    // The multipliers take the sum on each body to its total.
    for (std::size_t body = 0; body < bodies_.size(); ++body)
      excess_[body] = sum_on(body, changes_.data()) - totals[bodies_[body]];
    coupling_.solve(excess_);
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      for (std::size_t k = 0; k < size(); ++k) changes_[k] -= excess_[body] * responses_(k, body);
    }
    return changes_;
  }

 private:
  [[nodiscard]] std::size_t size() const { return sites_.size(); }

  void fill_influence(const PanelQuadrature<T>& panels) {
    influence_ = DenseMatrix(2 * size(), size());
    parallel_tasks(size(), [&](std::size_t column, std::size_t) {
      const auto velocity = [&, source = panels.source(sites_[column])](std::size_t k) {
        const Vector d = Vector(panels.points().position(k)) - source;
        return d.dot(d) > 0 ? 1 / (2 * std::numbers::pi * d.dot(d)) * d.left() : d;
      };
      for (std::size_t k = 0; k < size(); ++k)
        panels.integrate(sites_[k], velocity, &influence_(2 * k, column));
    });
  }

  void factorise() {
    DenseMatrix normal = influence_.normal_matrix();
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      const auto count = static_cast<double>(firsts_[body + 1] - firsts_[body]);
      for (std::size_t j = firsts_[body]; j < firsts_[body + 1]; ++j) {
        // Tikhonov regularisation, for wall particles that almost coincide in a crevice.
        normal(j, j) += 1e-9;
        // A sheet of pure circulation induces almost no velocity on the body beneath it, so AᵀA is
        // nearly singular. This adds (Σ ΔΓ)²/n to the sum of squares. That sum is fixed, so the
        // solution stays the same.
        for (std::size_t i = firsts_[body]; i <= j; ++i) normal(i, j) += 1 / count;
      }
    }
    normal_ = Cholesky(std::move(normal));
    if (!normal_.positive_definite())
      throw ParameterError(
          "the no-slip condition cannot be solved on these outlines: use a smaller spacing");
    responses_ = DenseMatrix(size(), bodies_.size());
    DenseMatrix sums(bodies_.size(), bodies_.size());
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      for (std::size_t k = firsts_[body]; k < firsts_[body + 1]; ++k) responses_(k, body) = 1;
      normal_.solve({responses_.column(body), size()});
      for (std::size_t other = 0; other <= body; ++other)
        sums(other, body) = sum_on(other, responses_.column(body));
    }
    // It is positive definite, since the normal matrix is.
    coupling_ = Cholesky(std::move(sums));
  }

  [[nodiscard]] double sum_on(std::size_t body, const double* values) const {
    return std::accumulate(values + firsts_[body], values + firsts_[body + 1], 0.0);
  }

  Buffer<Index> bodies_;
  Buffer<std::size_t> sites_;
  Buffer<std::size_t> firsts_ = {0};  // Of each body's sites, then the end.
  DenseMatrix influence_;             // The slips from a unit circulation at each site.
  Cholesky normal_;                   // Of its normal equations.
  DenseMatrix responses_;             // The changes from a unit of each body's multiplier.
  Cholesky coupling_;                 // Of their sums on each body.
  DenseMatrix rhs_;
  Buffer<double> excess_, changes_;
};

}  // namespace vortlet::detail
