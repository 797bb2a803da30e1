#pragma once

#include <cstddef>

#include "vortlet/velocity/direct_sum.hpp"
#include "vortlet/velocity/fmm_engine.hpp"

namespace vortlet {

/// Biot-Savart velocities by an adaptive fast multipole method, in the plane or a periodic box.
template <KernelPolicy Kernel = Gaussian<>>
class Fmm {
 public:
  explicit Fmm(const VelocityParameters& parameters)
      : parameters_(parameters),
        engine_(parameters),
        direct_({.core_radius = parameters.core_radius}) {}

  /// Writes the velocity that `sources` induce at the points (x, y). Passing a Cloud's own x() and
  /// y() saves building a second tree.
  template <Particles Storage>
  void evaluate(const Storage& sources, detail::In<Storage> x, detail::In<Storage> y,
                detail::Out<Storage> u, detail::Out<Storage> v) {
    const std::size_t size = detail::size_of(sources);
    if (!engine_.images().periodic() && size * x.size() <= break_even * (size + x.size())) {
      return direct_.evaluate(sources, x, y, u, v);
    }
    const detail::Targets<detail::ScalarIn<Storage>> targets{x, y, u, v};
    targets.require_valid_with(sources);
    if (const auto* tree = engine_.build_trees(sources, targets, detail::largest_gamma(sources))) {
      engine_.evaluate(*tree, targets);
    }
  }

  /// The vorticity of `sources` at any points, with each particle a blob of the kernel.
  template <Particles Storage>
  requires detail::BlobKernel<Kernel>
  [[nodiscard]] auto vorticity_at(const Storage& sources,
                                  std::span<const Point<detail::ScalarIn<Storage>>> points) const {
    return detail::vorticity_at<Kernel>(sources, points, parameters_);
  }

 private:
  /// A source or a target costs the FMM about as much as this many pairs cost the direct sum.
  static constexpr std::size_t break_even = Kernel::smoothed ? 64 : 256;

  VelocityParameters parameters_;
  detail::FmmEngine<Kernel> engine_;
  DirectSum<Kernel> direct_;
};

}  // namespace vortlet
