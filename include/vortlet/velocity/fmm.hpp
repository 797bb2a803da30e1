#pragma once

// The Biot-Savart law u(x) = Σ_j K_ε(x − x_j) Γ_j in O(N), to a tolerance.

#include <span>

#include "vortlet/velocity/detail/fast_sum.hpp"
#include "vortlet/velocity/detail/sum_front.hpp"
#include "vortlet/velocity/direct_sum.hpp"

namespace vortlet {

/// Biot-Savart velocities by an adaptive fast multipole method, in the plane or a periodic box.
/// Where it is faster, it sums Gaussian blobs on a mesh, and few particles pair by pair.
/// Its base has evaluate, vorticity_at and parameters.
template <KernelPolicy Kernel = Gaussian<>>
class Fmm : public detail::SumFront<Kernel, detail::FastSum<Kernel>> {
 public:
  explicit Fmm(const VelocityParameters& parameters) : Fmm::SumFront(parameters) {
    detail::FmmAccuracy::of<Kernel>(parameters);  // It checks them.
  }
};

#ifdef VORTLET_COMPILED
namespace detail {
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, FastSum<Singular>>>;
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, FastSum<Gaussian<2>>>>;
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, FastSum<Gaussian<4>>>>;
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, FastSum<Gaussian<6>>>>;
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, FastSum<Varying<Gaussian<2>>>>>;
VORTLET_IN_VELOCITY struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, FastSum<Varying<Gaussian<6>>>>>;
}  // namespace detail
#endif

}  // namespace vortlet
