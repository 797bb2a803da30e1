#pragma once

// The Biot-Savart law u(x) = Σ_j K_ε(x − x_j) Γ_j in O(N), to a tolerance.

#include <span>

#include "vortlet/velocity/detail/multipole_sum.hpp"
#include "vortlet/velocity/detail/sum_front.hpp"
#include "vortlet/velocity/direct_sum.hpp"

namespace vortlet {

/// Biot-Savart velocities by an adaptive fast multipole method, in the plane or a periodic box.
/// Where it is faster, it sums Gaussian blobs on a mesh, and few particles pair by pair.
template <KernelPolicy Kernel = Gaussian<>>
class Fmm {
 public:
  explicit Fmm(const VelocityParameters& parameters) : sum_(parameters) {
    detail::FmmAccuracy::of<Kernel>(parameters);  // It checks them.
  }

  [[nodiscard]] const VelocityParameters& parameters() const { return sum_.parameters(); }

  /// Writes the velocity that `sources` induce at the points (x, y). Passing a Cloud's own x() and
  /// y() saves building a second tree.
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
  detail::SumFront<detail::MultipoleSum<Kernel>> sum_;
};

#ifdef VORTLET_COMPILED
namespace detail {
extern template struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, MultipoleSum<Singular>>>;
extern template struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, MultipoleSum<Gaussian<2>>>>;
extern template struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, MultipoleSum<Gaussian<4>>>>;
extern template struct VORTLET_API
    Factory<BiotSavart<double, Solo>, BiotSavartBy<double, Solo, MultipoleSum<Gaussian<6>>>>;
extern template struct VORTLET_API Factory<
    BiotSavart<double, Solo>, BiotSavartBy<double, Solo, MultipoleSum<Varying<Gaussian<2>>>>>;
extern template struct VORTLET_API Factory<
    BiotSavart<double, Solo>, BiotSavartBy<double, Solo, MultipoleSum<Varying<Gaussian<6>>>>>;
}  // namespace detail
#endif

}  // namespace vortlet
