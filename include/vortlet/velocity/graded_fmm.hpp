#pragma once

// The Biot-Savart law in O(N), with blobs that follow a spacing that varies.

#include <cstddef>
#include <memory>
#include <span>
#include <utility>

#include "vortlet/core/detail/grading.hpp"
#include "vortlet/velocity/fmm.hpp"

namespace vortlet {

/// As Fmm, in the plane. A pair of points has the radius √(ε₁ε₂), which keeps the impulse.
template <KernelPolicy Kernel = Gaussian<>>
requires(Kernel::smoothed) class GradedFmm {
 public:
  /// The parameters' core_radius is that at `spacing`, and grows in proportion to spacing_at.
  GradedFmm(const VelocityParameters& parameters, double spacing, SpacingFunction spacing_at)
      : parameters_(parameters), sum_(parameters) {
    detail::require_positive("spacing", spacing);
    if (parameters.period) throw ParameterError("period is set, but GradedFmm is for the plane");
    if (!spacing_at) throw ParameterError("spacing_at is empty: use Fmm for one spacing");
    grading_ = std::make_shared<detail::GivenGrading>(spacing, std::move(spacing_at));
    sum_.regrade(grading_);
  }

  [[nodiscard]] const VelocityParameters& parameters() const { return parameters_; }

  template <Particles Storage>
  void evaluate(const Storage& sources, detail::In<Storage> x, detail::In<Storage> y,
                detail::Out<Storage> u, detail::Out<Storage> v) {
    const detail::Targets<detail::ScalarIn<Storage>> targets{x, y, u, v};
    targets.require_valid_with(sources);
    sum_.sum(sources, {&targets, 1});
  }

  template <Particles Storage>
  requires detail::BlobKernel<Kernel>
  [[nodiscard]] auto vorticity_at(const Storage& sources,
                                  std::span<const Point<detail::ScalarIn<Storage>>> points) const {
    detail::require_gentle(grading_, points.size(), [&](std::size_t i) {
      return Point<>{points[i].x, points[i].y};
    });
    return detail::vorticity_at<Kernel>(sources, points, parameters_, detail::Solo{}, grading_);
  }

 private:
  VelocityParameters parameters_;
  detail::SharedGrading grading_;
  detail::MultipoleSum<detail::Varying<Kernel>> sum_;
};

}  // namespace vortlet
