#pragma once

// The particle-mesh method for u = K_ε ∗ Σ_j Γ_j δ(x − x_j): spread onto a mesh, convolve by
// Fourier transforms with zero padding, and interpolate back. Gaussian blobs have no short waves,
// so a mesh of about half their radius holds their velocity to the tolerance, and no pairs are left
// to sum.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/velocity/detail/evaluation.hpp"
#include "vortlet/velocity/detail/mesh/sorted_points.hpp"

namespace vortlet::detail {

template <int Order>
class MeshSum {
 public:
  /// The window cannot meet tighter tolerances, and whoever sets the terms wants the FMM.
  static bool serves(const VelocityParameters& parameters) {
    return !parameters.period && !parameters.terms && parameters.tolerance >= 2e-7;
  }

  /// The margins are for tight clumps, which feel the gradient of the error. They are empirical,
  /// and tests/velocity/mesh_test.cpp checks them against plain sums.
  static double window_tolerance(double tolerance) {
    return std::min(tolerance, 1e-3) / (Order == 6 ? 0.7 : 3) / (tolerance < 1e-6 ? 4 : 1);
  }

  VORTLET_COLD explicit MeshSum(const VelocityParameters& parameters)
      : window_(Order, window_tolerance(parameters.tolerance)),
        core_radius_(parameters.core_radius),
        per_cell_(1 / (window_.cell() * core_radius_)),
        tight_(parameters.tolerance < 1e-6) {}

  void set_core_radius(double radius) {
    core_radius_ = radius;
    per_cell_ = 1 / (window_.cell() * radius);
  }

  /// Returns whether the sources fill their bounding box so well that a mesh beats the FMM.
  template <Particles Storage>
  bool cover(const Storage& sources) {
    const Box box = bounding_box(size_of(sources), positions_of(sources));
    const auto size = static_cast<double>(size_of(sources));
    // The second bound is on memory. With tight tolerances the FMM is slower.
    const double most = tight_ ? 20 * size : std::min(12 * size, 1e6 + 2.8 * size);
    const Point<> nodes{std::max(box.sides().x * per_cell_ + window_.seam(), 16.0),
                        std::max(box.sides().y * per_cell_ + window_.seam(), 16.0)};
    // Within a few cells velocities are small, but the mesh's errors are not.
    if (!(nodes.x * nodes.y < most) || std::max(box.sides().x, box.sides().y) * per_cell_ < 8)
      return false;
    const auto length = [](double half) {
      return FourierPlan::length_from(static_cast<std::size_t>(2 * half) + 2);
    };
    lengths_ = {length(nodes.x), length(nodes.y)};
    centre_ = box.centre();
    return true;
  }

  /// After cover.
  template <Real T>
  [[nodiscard]] bool holds(const Targets<T>& targets) const {
    const Box box = bounding_box(targets.size(), targets.positions());
    const Point<> low = on_mesh(box.low), high = on_mesh(box.high);
    return std::min({low.x, low.y, static_cast<double>(lengths_[0]) / 2 - high.x,
                     static_cast<double>(lengths_[1]) / 2 - high.y}) >= window_.seam() / 2;
  }

  /// For the sources that were covered.
  template <Particles Storage>
  void solve(const Storage& sources) {
    if (lengths_ != tabulated_) tabulate();
    gamma_scale_ = exact_scale(largest_gamma(sources));
    sources_.sort(
        mesh_, size_of(sources), [&](std::size_t i) { return on_mesh(positions_of(sources)(i)); },
        [&, scale = 1 / gamma_scale_](std::size_t i) {
          return flush_negligible<double>(amounts_of(sources)(i) * scale);
        });
    spread();
    with_simd([&](auto simd) { convolve(simd, mesh_, scratch_); });
  }

  /// `sorted` says that the targets are the sources, which were sorted by solve.
  template <Real T>
  void evaluate(const Targets<T>& targets, bool sorted) {
    evaluate(targets, sorted, [](const SortedPoints&, Span<Point<>>) {});
  }

  /// add(points, sums) may add to the sums of the sorted targets. Those are 2πε times the
  /// velocities from the circulations in sources().
  template <Real T, Callable<const SortedPoints&, Span<Point<>>> Add>
  void evaluate(const Targets<T>& targets, bool sorted, Add add) {
    if (!sorted)
      others_.sort(
          mesh_, targets.size(), [&](std::size_t i) { return on_mesh(targets.positions()(i)); },
          [](std::size_t) { return 0.0; });
    const SortedPoints& own = sorted ? sources_ : others_;
    interpolate(own);
    add(own, Span(sums_));
    parallel_for(targets.size(),
                 [&, per_radius = 1 / core_radius_, scale = gamma_scale_](std::size_t i) {
                   const Point<> sum = sums_[own.number(i)];
                   targets.write(i, {sum.x * per_radius, sum.y * per_radius}, scale);
                 });
  }

  [[nodiscard]] const SortedPoints& sources() const { return sources_; }
  [[nodiscard]] double cell() const { return 1 / per_cell_; }

  /// After cover: in cells from the first node.
  [[nodiscard]] Point<> on_mesh(Point<> p) const {
    const auto middle = [&](std::size_t axis) { return static_cast<Index>(lengths_[axis] / 4); };
    return {(p.x - centre_.x) * per_cell_ + middle(0), (p.y - centre_.y) * per_cell_ + middle(1)};
  }

 private:
  VORTLET_COLD void tabulate() {
    tabulated_ = {};
    mesh_.cell = window_.cell();
    mesh_.lay_out({lengths_[0], window_, true}, {lengths_[1], window_, true}, tight_);
    with_simd([&](auto simd) { tabulate_kernel<Order>(simd, mesh_, scratch_); });
    tabulated_ = lengths_;
  }

  /// Even bands, then odd ones, so that no thread count changes the order of a sum.
  void spread() {
    parallel_tasks(mesh_.y.nodes, [&](std::size_t row, std::size_t) {
      std::fill_n(mesh_.at(Mesh::source_plane, row), mesh_.pitch, 0);
    });
    for (std::size_t parity = 0; parity < 2; ++parity) {
      parallel_tasks((sources_.bands() + 1 - parity) / 2, [&](std::size_t task, std::size_t) {
        MeshPoints points;
        for (auto left = sources_.in_band(2 * task + parity); !left.empty();
             left = left.subspan(points.size)) {
          SortedPoints::take(left, points);
          with_simd([&](auto simd) { spread_onto(simd, mesh_, window_, points); });
        }
      });
    }
  }

  void interpolate(const SortedPoints& at) {
    sums_.resize_for_overwrite(at.entries().size());
    parallel_tasks(chunk_count(sums_.size(), MeshPoints::capacity),
                   [&](std::size_t task, std::size_t) {
                     const std::size_t first = task * MeshPoints::capacity;
                     MeshPoints points;
                     SortedPoints::take(at.entries().subspan(first), points);
                     with_simd([&](auto simd) { interpolate_from(simd, mesh_, window_, points); });
                     for (std::size_t k = 0; k < points.size; ++k)
                       sums_[first + k] = {points.first[k], points.second[k]};
                   });
  }

  MeshWindow window_;
  double core_radius_, per_cell_;
  bool tight_;
  Point<> centre_;
  std::array<std::size_t, 2> lengths_{}, tabulated_{};
  double gamma_scale_ = 1;
  Mesh mesh_;
  SortedPoints sources_, others_;
  Buffer<Point<>> sums_;
  PerThread<KernelScratch> scratch_;
};

}  // namespace vortlet::detail
