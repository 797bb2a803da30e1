#pragma once

// The Biot-Savart law u(x) = Σ_j K_ε(x − x_j) Γ_j, summed as it stands.

#include <span>

#include "vortlet/velocity/detail/pairwise_sum.hpp"
#include "vortlet/velocity/detail/sum_front.hpp"
#include "vortlet/velocity/detail/vorticity.hpp"

namespace vortlet {

/// Biot-Savart velocities in the plane, pair by pair: exact to rounding, in O(N²).
/// Its base has evaluate, vorticity_at and parameters.
template <KernelPolicy Kernel = Gaussian<>>
class DirectSum : public detail::SumFront<Kernel, detail::PairwiseSum<Kernel>> {
 public:
  explicit DirectSum(const VelocityParameters& parameters) : DirectSum::SumFront(parameters) {
    detail::checked_core_radius<Kernel>(parameters);
    if (parameters.period)
      throw ParameterError("period is set, but DirectSum is for the plane: use Fmm");
  }
};

#ifdef VORTLET_COMPILED
namespace detail {
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, PairwiseSum<Singular>>>;
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, PairwiseSum<Gaussian<2>>>>;
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, PairwiseSum<Gaussian<4>>>>;
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, PairwiseSum<Gaussian<6>>>>;
}  // namespace detail
#endif

}  // namespace vortlet
