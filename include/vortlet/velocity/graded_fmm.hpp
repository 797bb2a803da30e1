#pragma once

// The Biot-Savart law in O(N), with blobs that follow a spacing that varies.

#include <cstddef>
#include <memory>
#include <span>
#include <utility>

#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/velocity/detail/sum_front.hpp"
#include "vortlet/velocity/fmm.hpp"

namespace vortlet {

/// As Fmm, in the plane. A pair of points has the radius √(ε₁ε₂), which keeps the impulse.
/// Its base has evaluate, vorticity_at and parameters.
template <KernelPolicy Kernel = Gaussian<>>
requires(Kernel::smoothed) class GradedFmm
    : public detail::SumFront<Kernel, detail::FastSum<detail::Varying<Kernel>>> {
 public:
  /// The parameters' core_radius is that at `spacing`, and grows in proportion to spacing_at.
  GradedFmm(const VelocityParameters& parameters, double spacing, const SpacingFunction& spacing_at)
      : GradedFmm::SumFront(parameters,
                            std::make_shared<detail::GivenGrading>(spacing, spacing_at)) {
    detail::FmmAccuracy::of<Kernel>(parameters);  // It checks them.
    detail::require_positive("spacing", spacing);
    if (parameters.period) throw ParameterError("period is set, but GradedFmm is for the plane");
    if (!spacing_at) throw ParameterError("spacing_at is empty: use Fmm for one spacing");
  }
};

}  // namespace vortlet
