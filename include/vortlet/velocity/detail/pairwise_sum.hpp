#pragma once

// The Biot-Savart law u(x) = Σ_j K_ε(x − x_j) Γ_j, pair by pair. It trusts its input.

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <utility>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/velocity/detail/evaluation.hpp"

namespace vortlet::detail {

template <KernelPolicy Kernel>
class PairwiseSum {
 public:
  explicit PairwiseSum(const VelocityParameters& parameters)
      : core_radius_(checked_core_radius<Kernel>(parameters)) {}

  template <Particles Storage>
  void sum(const Storage& sources, TargetSets<ScalarIn<Storage>> sets, const Grading* grading) {
    load(sources, grading);
    for (const auto& targets : sets) evaluate(targets);
  }

  template <Particles Storage>
  void load(const Storage& sources, const Grading* grading) {
    grading_ = grading;
    gamma_scale_ = exact_scale(largest_gamma(sources));
    const std::size_t size = size_of(sources);
    const auto position = positions_of(sources);
    arrays_.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
      arrays_.x[i] = position(i).x;
      arrays_.y[i] = position(i).y;
      arrays_.gamma[i] = amounts_of(sources)(i) / gamma_scale_;
    }
    const Point<> sides = bounding_box(size, position).sides();
    if (graded()) arrays_.grade(*grading_);
    with_simd_for<Kernel>([&](auto simd) {
      load_pairs<Kernel>(simd, arrays_,
                         Kernel::smoothed ? core_radius_ : std::max(sides.x, sides.y), graded(),
                         pairs_);
    });
  }

  /// Sums the sources of the last load.
  template <Real T>
  void evaluate(const Targets<T>& targets) {
    parallel_tasks(chunk_count(targets.size(), chunk), [&](std::size_t task, std::size_t) {
      const std::size_t begin = task * chunk;
      const std::size_t count = std::min(chunk, targets.size() - begin);
      std::array<double, chunk> at_x, at_y, inverse_ratio, sum_u{}, sum_v{};
      std::copy_n(&targets.x[begin], count, at_x.begin());
      std::copy_n(&targets.y[begin], count, at_y.begin());
      for (std::size_t k = 0; graded() && k < count; ++k)
        inverse_ratio[k] = 1 / grading_->ratio({at_x[k], at_y[k]});
      with_simd_for<Kernel>([&](auto simd) {
        sum_pairs<Kernel>(
            simd, pairs_,
            {count, at_x.data(), at_y.data(), inverse_ratio.data(), sum_u.data(), sum_v.data()});
      });
      for (std::size_t k = 0; k < count; ++k)
        targets.write(begin + k, {sum_u[k], sum_v[k]}, gamma_scale_);
    });
  }

 private:
  static constexpr std::size_t chunk = 64;

  [[nodiscard]] bool graded() const { return may_vary<Kernel> && grading_ != nullptr; }

  const Grading* grading_ = nullptr;  // That of the last load.

  double core_radius_;
  double gamma_scale_ = 1;
  SourceArrays arrays_;
  KernelScratch pairs_;
};

}  // namespace vortlet::detail
