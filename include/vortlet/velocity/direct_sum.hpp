#pragma once

// The Biot-Savart law u(x) = Σ_j K_ε(x − x_j) Γ_j, summed as it stands.

#include <span>

#include "vortlet/velocity/detail/pairwise_sum.hpp"
#include "vortlet/velocity/detail/sum_front.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"

namespace vortlet {

/// Biot-Savart velocities in the plane, pair by pair: exact to rounding, in O(N²).
template <KernelPolicy Kernel = Gaussian<>>
class DirectSum {
 public:
  explicit DirectSum(const VelocityParameters& parameters) : sum_(parameters) {
    detail::checked_core_radius<Kernel>(parameters);
    if (parameters.period)
      throw ParameterError("period is set, but DirectSum is for the plane: use Fmm");
  }

  [[nodiscard]] const VelocityParameters& parameters() const { return sum_.parameters(); }

  /// Writes the velocity that `sources` induce at the points (x, y).
  template <Particles Storage>
  void evaluate(const Storage& sources, detail::In<Storage> x, detail::In<Storage> y,
                detail::Out<Storage> u, detail::Out<Storage> v) {
    sum_.evaluate(sources, {x, y, u, v});
  }

  /// The vorticity of `sources` at any points, with each particle a blob of the kernel.
  template <Particles Storage>
  requires detail::BlobKernel<Kernel>
  [[nodiscard]] auto vorticity_at(const Storage& sources,
                                  std::span<const Point<detail::ScalarIn<Storage>>> points) const {
    return sum_.template vorticity_at<Kernel>(sources, points);
  }

 private:
  detail::SumFront<detail::PairwiseSum<Kernel>> sum_;
};

#ifdef VORTLET_COMPILED
namespace detail {
extern template struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, PairwiseSum<Singular>>>;
extern template struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, PairwiseSum<Gaussian<2>>>>;
extern template struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, PairwiseSum<Gaussian<4>>>>;
extern template struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, PairwiseSum<Gaussian<6>>>>;
}  // namespace detail
#endif

}  // namespace vortlet
