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
template <KernelPolicy Kernel = Gaussian<>>
requires(Kernel::smoothed) class GradedFmm {
 public:
  /// The parameters' core_radius is that at `spacing`, and grows in proportion to spacing_at.
  GradedFmm(const VelocityParameters& parameters, double spacing, const SpacingFunction& spacing_at)
      : sum_(parameters, std::make_shared<detail::GivenGrading>(spacing, spacing_at)) {
    detail::FmmAccuracy::of<Kernel>(parameters);  // It checks them.
    detail::require_positive("spacing", spacing);
    if (parameters.period) throw ParameterError("period is set, but GradedFmm is for the plane");
    if (!spacing_at) throw ParameterError("spacing_at is empty: use Fmm for one spacing");
  }

  [[nodiscard]] const VelocityParameters& parameters() const { return sum_.parameters(); }

  template <Particles Storage>
  void evaluate(const Storage& sources, detail::In<Storage> x, detail::In<Storage> y,
                detail::Out<Storage> u, detail::Out<Storage> v) {
    sum_.evaluate(sources, {x, y, u, v});
  }

  template <Particles Storage>
  requires detail::BlobKernel<Kernel>
  [[nodiscard]] auto vorticity_at(const Storage& sources,
                                  std::span<const Point<detail::ScalarIn<Storage>>> points) const {
    detail::require_gentle(sum_.grading(), points.size(), [&](std::size_t i) {
      return Point<>{points[i].x, points[i].y};
    });
    return sum_.template vorticity_at<Kernel>(sources, points);
  }

 private:
  detail::SumFront<detail::MultipoleSum<detail::Varying<Kernel>>> sum_;
};

}  // namespace vortlet
