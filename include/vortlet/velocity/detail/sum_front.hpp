#pragma once

// The functions of Fmm, GradedFmm and DirectSum, for any storage in either scalar type.

#include <cstddef>
#include <optional>
#include <span>
#include <utility>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/particles/detail/staging.hpp"
#include "vortlet/velocity/detail/biot_savart.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"

namespace vortlet::detail {

/// It makes the Sum at its first use, so a policy that only hands its parameters to a Simulation
/// compiles none. A sum holds no results, so a copy starts without one.
template <KernelPolicy Kernel, Class Sum>
class SumFront {
 public:
  [[nodiscard]] const VelocityParameters& parameters() const { return parameters_; }

  /// Writes the velocity that `sources` induce at the points (x, y). Passing a Cloud's own x() and
  /// y() saves building a second tree.
  template <Particles Storage>
  void evaluate(const Storage& sources, In<Storage> x, In<Storage> y, Out<Storage> u,
                Out<Storage> v) {
    using T = ScalarIn<Storage>;
    auto& [staging, sum] = (std::same_as<T, float> ? singles_ : doubles_).template as<Made<T>>();
    if (!sum) sum.emplace(typename BiotSavart<T, Solo>::Setup{parameters_, {}});
    const Cloud<T>& cloud = staging.cloud(sources);
    const Targets<T> targets{x, y, u, v};
    (*sum)->require_valid(cloud, targets);
    (*sum)->sum(cloud, {&targets, 1}, grading_.get());
  }

  /// The vorticity of `sources` at any points, with each particle a blob of the kernel.
  template <Particles Storage>
  requires BlobKernel<Kernel>
  [[nodiscard]] auto vorticity_at(const Storage& sources,
                                  std::span<const Point<ScalarIn<Storage>>> points) const {
    using T = ScalarIn<Storage>;
    require_gentle(grading_, points.size(), [&](std::size_t i) {
      return Point<>{points[i].x, points[i].y};
    });
    Staging<T> staging;
    return BlobSum<Kernel, T, Solo>::at(staging.cloud(sources), points, parameters_, {}, grading_);
  }

 protected:
  explicit SumFront(const VelocityParameters& parameters, SharedGrading grading = {})
      : parameters_(parameters), grading_(std::move(grading)) {}

 private:
  template <Real T>
  struct Made {
    Staging<T> staging;
    std::optional<BiotSavartOf<T, Solo, Sum>> sum;
  };

  VelocityParameters parameters_;
  SharedGrading grading_;
  KernelScratch singles_, doubles_;
};

}  // namespace vortlet::detail
