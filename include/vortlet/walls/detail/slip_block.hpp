#pragma once

// The changes ΔΓ of the wall particles that cancel given slips, on bodies that keep their places to
// each other. There are two equations an unknown, met by least squares with a given Σ ΔΓ on each
// wall. Slips are the same in any frame, so the matrix is factorised once.

#include <algorithm>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <type_traits>
#include <utility>

#include "vortlet/core/detail/buffer.hpp"
#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/detail/loops.hpp"
#include "vortlet/walls/detail/wall_probes.hpp"

// After eigen.hpp, which silences the warnings of its core.
#include <Eigen/Cholesky>

namespace vortlet::detail {

template <Real T>
class SlipBlock {
  // Types that depend on T, so that only programs with walls compile Eigen's dense solver.
  using Scalar = std::common_type_t<T, double>;
  using Matrix = Eigen::MatrixX<Scalar>;
  using Column = Eigen::VectorX<Scalar>;

 public:
  VORTLET_COLD SlipBlock(const WallLayout& layout, const WallProbes<T>& probes,
                         Buffer<Index> bodies)
      : bodies_(std::move(bodies)) {
    for (const Index body : bodies_) {
      for (std::size_t site = layout.first_site(body); site < layout.first_site(body + 1); ++site)
        sites_.push_back(site);
      firsts_.push_back(size());
    }
    given_.resize(2 * size());
    changes_.resize(sites_.size());
    sums_.resize(static_cast<Eigen::Index>(bodies_.size()));
    fill_influence(probes);
    factorise();
  }

  [[nodiscard]] Span<const Index> bodies() const { return bodies_; }
  [[nodiscard]] Span<const std::size_t> sites() const { return sites_; }

  /// Takes the slips of all panels and the totals of all bodies, and returns a change for each of
  /// sites().
  VORTLET_NOINLINE Span<const double> solve(Span<const double> slips, Span<const double> totals) {
    for (std::size_t k = 0; k < 2 * sites_.size(); ++k)
      entry(given_, k) = slips[2 * sites_[k / 2] + k % 2];
    Eigen::Map<Column> result(changes_.data(), size());
    parallel_tasks(chunk_count(sites_.size(), chunk), [&](std::size_t task, std::size_t) {
      const auto first = static_cast<Eigen::Index>(task * chunk);
      const Eigen::Index count = std::min<Eigen::Index>(chunk, size() - first);
      result.segment(first, count).noalias() =
          -influence_.middleCols(first, count).transpose() * given_;
    });
    solve_normal(result);
    // Each wall's multiplier takes its sum to its total.
    for (std::size_t body = 0; body < bodies_.size(); ++body)
      entry(sums_, body) = sum_on(body, result) - totals[bodies_[body]];
    result.noalias() -= rebalancing_ * sums_;
    return changes_;
  }

 private:
  static constexpr std::size_t chunk = 32;

  [[nodiscard]] Eigen::Index size() const { return static_cast<Eigen::Index>(sites_.size()); }

  void fill_influence(const WallProbes<T>& probes) {
    influence_ = Matrix::Zero(2 * size(), size());
    parallel_tasks(sites_.size(), [&](std::size_t column, std::size_t) {
      const auto velocity = [&, source = probes.source(sites_[column])](std::size_t k) {
        const Vector d = Vector(probes.points().position(k)) - source;
        return d.dot(d) > 0 ? 1 / (2 * std::numbers::pi * d.dot(d)) * d.left() : d;
      };
      for (std::size_t k = 0; k < sites_.size(); ++k)
        probes.integrate(sites_[k], velocity,
                         influence_.col(static_cast<Eigen::Index>(column)).data() + 2 * k);
    });
  }

  /// Uses none of Eigen's threaded products, whose bits depend on the number of threads.
  void factorise() {
    // The ridge settles particles that crowd in a crevice.
    normal_ = 1e-9 * Matrix::Identity(size(), size());
    normal_.template selfadjointView<Eigen::Lower>().rankUpdate(influence_.transpose());
    // A body can hold any circulation with no slip. Its sum is fixed, so this term changes no
    // result.
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      const Eigen::Index count = firsts_[body + 1] - firsts_[body];
      normal_.block(firsts_[body], firsts_[body], count, count).array() +=
          1.0 / static_cast<double>(count);
    }
    if (Eigen::LLT<Eigen::Ref<Matrix>>(normal_).info() != Eigen::Success)
      throw ParameterError(
          "the no-slip condition cannot be solved on these outlines: use a smaller spacing");
    rebalancing_ = Matrix::Zero(size(), sums_.size());
    Matrix sums(sums_.size(), sums_.size());
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      const auto column = static_cast<Eigen::Index>(body);
      Eigen::Map<Column> response(rebalancing_.col(column).data(), size());
      response.segment(firsts_[body], firsts_[body + 1] - firsts_[body]).setOnes();
      solve_normal(response);
      for (std::size_t other = 0; other < bodies_.size(); ++other)
        sums(static_cast<Eigen::Index>(other), column) = sum_on(other, response);
    }
    const Eigen::LLT<Eigen::Ref<Matrix>> coupling(sums);
    for (Eigen::Index site = 0; site < size(); ++site)
      rebalancing_.row(site) = coupling.solve(Column(rebalancing_.row(site)));
  }

  /// The bits of Eigen's sum would depend on the address.
  [[nodiscard]] double sum_on(std::size_t body, const Eigen::Map<Column>& values) const {
    return std::accumulate(values.data() + firsts_[body], values.data() + firsts_[body + 1], 0.0);
  }

  void solve_normal(Eigen::Map<Column>& values) const {
    normal_.template triangularView<Eigen::Lower>().solveInPlace(values);
    normal_.template triangularView<Eigen::Lower>().transpose().solveInPlace(values);
  }

  Buffer<Index> bodies_;
  Buffer<std::size_t> sites_;
  Buffer<Eigen::Index> firsts_ = {0};  // Of each body's sites, then the end.
  Matrix influence_;                   // The slips from a unit circulation at each site.
  Matrix normal_;                      // The Cholesky factor of its normal equations.
  Matrix rebalancing_;
  Column given_, sums_;
  Buffer<double> changes_;
};

}  // namespace vortlet::detail
