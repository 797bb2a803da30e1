#pragma once

// The Biot-Savart law u(x) = Σ_j K_ε(x − x_j) Γ_j, summed as it stands.

#include <span>

#include "vortlet/velocity/detail/pairwise_sum.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"

namespace vortlet {

/// Biot-Savart velocities in the plane, pair by pair: exact to rounding, in O(N²).
template <KernelPolicy Kernel = Gaussian<>>
class DirectSum {
 public:
  explicit DirectSum(const VelocityParameters& parameters)
      : parameters_(parameters), sum_(parameters) {
    if (parameters.period)
      throw ParameterError("period is set, but DirectSum is for the plane: use Fmm");
  }

  [[nodiscard]] const VelocityParameters& parameters() const { return parameters_; }

  /// Writes the velocity that `sources` induce at the points (x, y).
  template <Particles Storage>
  void evaluate(const Storage& sources, detail::In<Storage> x, detail::In<Storage> y,
                detail::Out<Storage> u, detail::Out<Storage> v) {
    const detail::Targets<detail::ScalarIn<Storage>> targets{x, y, u, v};
    targets.require_valid_with(sources);
    sum_.sum(sources, {&targets, 1});
  }

  /// The vorticity of `sources` at any points, with each particle a blob of the kernel.
  template <Particles Storage>
  requires detail::BlobKernel<Kernel>
  [[nodiscard]] auto vorticity_at(const Storage& sources,
                                  std::span<const Point<detail::ScalarIn<Storage>>> points) const {
    return detail::vorticity_at<Kernel>(sources, points, parameters_);
  }

 private:
  VelocityParameters parameters_;
  detail::PairwiseSum<Kernel> sum_;
};

}  // namespace vortlet
