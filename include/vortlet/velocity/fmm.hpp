#pragma once

// The Biot-Savart law u(x) = Σ_j K_ε(x − x_j) Γ_j in O(N), to a tolerance.

#include <span>

#include "vortlet/velocity/detail/multipole_sum.hpp"
#include "vortlet/velocity/direct_sum.hpp"

namespace vortlet {

/// Biot-Savart velocities by an adaptive fast multipole method, in the plane or a periodic box.
/// Where it is faster, it sums Gaussian blobs on a mesh, and few particles pair by pair.
template <KernelPolicy Kernel = Gaussian<>>
class Fmm {
 public:
  explicit Fmm(const VelocityParameters& parameters) : parameters_(parameters), sum_(parameters) {}

  [[nodiscard]] const VelocityParameters& parameters() const { return parameters_; }

  /// Writes the velocity that `sources` induce at the points (x, y). Passing a Cloud's own x() and
  /// y() saves building a second tree.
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
  detail::MultipoleSum<Kernel> sum_;
};

}  // namespace vortlet
