#pragma once

// The changes ΔΓ of the wall particles that bring the fluid inside the solids to rest. On each
// panel between two sites, the circulation and the flux of the velocity along its inner side should
// both vanish. That is two equations an unknown, met by least squares with Σ ΔΓ = 0 on each wall.
// Either alone cannot tell apart the two sides of a thin body.

#include <cmath>
#include <cstddef>
#include <numbers>
#include <numeric>
#include <span>
#include <vector>

#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/detail/loops.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/walls/detail/offset.hpp"

// After eigen.hpp, which silences the warnings of its core.
#include <Eigen/Cholesky>

namespace vortlet::detail {

/// The matrices take 24 bytes times the square of this.
inline constexpr std::size_t most_wall_particles = 12'000;

template <Real T>
class SlipSolver {
  // Types that depend on T, so that only programs with walls compile Eigen's dense solver.
  using Scalar = std::common_type_t<T, double>;
  using Matrix = Eigen::MatrixX<Scalar>;
  using Column = Eigen::VectorX<Scalar>;

 public:
  explicit SlipSolver(const WallLayout& layout)
      : sites_(static_cast<Eigen::Index>(layout.sites().size())) {
    if (layout.sites().size() > most_wall_particles) {
      throw ParameterError(message(
          "the walls need ", sites_, " particles, more than the limit of ", most_wall_particles,
          ": use a spacing of at least ",
          rounded(1.01 * layout.spacing() * static_cast<double>(sites_) / most_wall_particles)));
    }
    place_probes(layout);
    fill_influence(layout);
    factorise(layout);
  }

  /// Where the velocity is needed.
  [[nodiscard]] const Cloud<T>& probes() const { return probes_; }

  /// From the velocities at the probes, the circulation and the flux along each panel.
  template <PositionOf VelocityAt>
  void integrate(VelocityAt velocity, std::span<double> slips) const {
    for (std::size_t panel = 0; 2 * panel < slips.size(); ++panel) {
      slips[2 * panel] = slips[2 * panel + 1] = 0;
      for (std::size_t k = probes_a_panel * panel; k < probes_a_panel * (panel + 1); ++k) {
        const Vector u = velocity(k);
        slips[2 * panel] += u.dot(strides_[k]);
        slips[2 * panel + 1] += u.cross(strides_[k]);
      }
    }
  }

  void solve(std::span<const double> slips, std::span<double> changes) {
    const Eigen::Map<const Column> given(slips.data(), 2 * sites_);
    Eigen::Map<Column> result(changes.data(), sites_);
    parallel_tasks(chunk_count(changes.size(), chunk), [&](std::size_t task, std::size_t) {
      const auto first = static_cast<Eigen::Index>(task * chunk);
      const Eigen::Index count = std::min<Eigen::Index>(chunk, sites_ - first);
      result.segment(first, count).noalias() =
          -influence_.middleCols(first, count).transpose() * given;
    });
    solve_normal(result);
    // Each wall's multiplier takes its sum back to zero.
    for (Eigen::Index body = 0; body < sums_.size(); ++body) sums_[body] = sum_on(body, result);
    result.noalias() -= rebalancing_ * sums_;
  }

 private:
  /// The row of wall particles puts a ripple on the velocity. Its harmonics below this number
  /// average out, and the others are a slip of first order in h.
  static constexpr std::size_t probes_a_panel = 6;
  static constexpr std::size_t chunk = 128;

  void place_probes(const WallLayout& layout) {
    for (std::size_t site = 0; site < layout.sites().size(); ++site) {
      const WallSite& from = layout.sites()[site];
      const double stride = layout.gap_after(site) / probes_a_panel;
      const auto at = [&](double strides) {
        return layout.point_at(from.body, from.arc + strides * stride);
      };
      for (double k = 0; k < probes_a_panel; ++k) {
        probes_.add(narrow<T>(at(k + 0.5)), 0);
        strides_.push_back(at(k + 1) - at(k));
      }
    }
  }

  void fill_influence(const WallLayout& layout) {
    influence_.resize(2 * sites_, sites_);
    parallel_tasks(layout.sites().size(), [&](std::size_t site, std::size_t) {
      const Vector on_wall = layout.sites()[site].position;
      const Vector source = narrow<T>(on_wall + offset_of(layout, 0, on_wall).value().shift);
      const auto velocity = [&](std::size_t k) -> Point<> {
        const Vector d = Vector(probes_.position(k)) - source;
        return d.dot(d) > 0 ? 1 / (2 * std::numbers::pi * d.dot(d)) * d.left() : d;
      };
      integrate(velocity, {influence_.col(static_cast<Eigen::Index>(site)).data(),
                           2 * layout.sites().size()});
    });
  }

  /// Uses none of Eigen's threaded products, whose bits depend on the number of threads.
  void factorise(const WallLayout& layout) {
    // The ridge settles particles that crowd in a crevice.
    normal_ = 1e-9 * Matrix::Identity(sites_, sites_);
    normal_.template selfadjointView<Eigen::Lower>().rankUpdate(influence_.transpose());
    const auto bodies = static_cast<Eigen::Index>(layout.bodies().size());
    firsts_.resize(bodies + 1);
    for (Eigen::Index body = 0; body <= bodies; ++body)
      firsts_[body] = static_cast<Eigen::Index>(layout.first_site(static_cast<std::size_t>(body)));
    // A body can hold any circulation with no slip. Its sum is fixed, so this term changes no
    // result.
    for (Eigen::Index body = 0; body < bodies; ++body) {
      const Eigen::Index count = firsts_[body + 1] - firsts_[body];
      normal_.block(firsts_[body], firsts_[body], count, count).array() +=
          1.0 / static_cast<double>(count);
    }
    if (Eigen::LLT<Eigen::Ref<Matrix>>(normal_).info() != Eigen::Success)
      throw ParameterError(
          "the no-slip condition cannot be solved on these outlines: use a smaller spacing");

    rebalancing_ = Matrix::Zero(sites_, bodies);
    Matrix sums(bodies, bodies);
    for (Eigen::Index body = 0; body < bodies; ++body) {
      Eigen::Map<Column> response(rebalancing_.col(body).data(), sites_);
      response.segment(firsts_[body], firsts_[body + 1] - firsts_[body]).setOnes();
      solve_normal(response);
      for (Eigen::Index other = 0; other < bodies; ++other)
        sums(other, body) = sum_on(other, response);
    }
    const Eigen::LLT<Eigen::Ref<Matrix>> coupling(sums);
    for (Eigen::Index site = 0; site < sites_; ++site)
      rebalancing_.row(site) = coupling.solve(Column(rebalancing_.row(site)));
    sums_.resize(bodies);
  }

  /// The bits of Eigen's sum would depend on the address.
  [[nodiscard]] double sum_on(Eigen::Index body, const Eigen::Map<Column>& values) const {
    return std::accumulate(values.data() + firsts_[body], values.data() + firsts_[body + 1], 0.0);
  }

  void solve_normal(Eigen::Map<Column>& values) const {
    normal_.template triangularView<Eigen::Lower>().solveInPlace(values);
    normal_.template triangularView<Eigen::Lower>().transpose().solveInPlace(values);
  }

  Eigen::Index sites_;
  Cloud<T> probes_;
  std::vector<Vector> strides_;  // The piece of wall that each probe stands for.
  Matrix influence_;             // The slips from a unit circulation at each site.
  Matrix normal_;                // The Cholesky factor of its normal equations.
  Matrix rebalancing_;
  Column sums_;
  Eigen::VectorX<Eigen::Index> firsts_;
};

}  // namespace vortlet::detail
