#pragma once

// What Fmm, GradedFmm and DirectSum share: one of the library's sums, for any storage in either
// scalar type.

#include <utility>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/particles/detail/staging.hpp"
#include "vortlet/velocity/detail/biot_savart.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"

namespace vortlet::detail {

/// It makes the sum at its first use, so a policy that only hands its parameters to a Simulation
/// compiles none. A sum holds no results, so a copy starts without one.
template <Class Sum>
class SumFront {
 public:
  explicit SumFront(const VelocityParameters& parameters, SharedGrading grading = {})
      : parameters_(parameters), grading_(std::move(grading)) {}

  [[nodiscard]] const VelocityParameters& parameters() const { return parameters_; }
  [[nodiscard]] const SharedGrading& grading() const { return grading_; }

  template <Particles Storage, Real T = ScalarIn<Storage>>
  void evaluate(const Storage& sources, const Targets<T>& targets) {
    auto& [staging, biot_savart] =
        (std::same_as<T, float> ? singles_ : doubles_).template as<Made<T>>();
    if (!biot_savart) {
      biot_savart.emplace(typename BiotSavart<T, Solo>::Setup{parameters_, {}});
    }
    const Cloud<T>& cloud = staging.cloud(sources);
    (*biot_savart)->require_valid(cloud, targets);
    (*biot_savart)->sum(cloud, {&targets, 1}, grading_.get());
  }

  template <BlobKernel Kernel, Particles Storage, Real T>
  [[nodiscard]] std::vector<T> vorticity_at(const Storage& sources,
                                            std::span<const Point<T>> points) const {
    Staging<T> staging;
    return BlobSum<Kernel, T, Solo>::at(staging.cloud(sources), points, parameters_, {}, grading_);
  }

 private:
  template <Real T>
  struct Made {
    Staging<T> staging;
    std::optional<BiotSavartOf<T, Solo, Sum>> biot_savart;
  };

  VelocityParameters parameters_;
  SharedGrading grading_;
  KernelScratch singles_, doubles_;
};

}  // namespace vortlet::detail
