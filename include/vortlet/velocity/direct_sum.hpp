#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "vortlet/core/box.hpp"
#include "vortlet/velocity/evaluation.hpp"
#include "vortlet/velocity/vorticity.hpp"

namespace vortlet {

/// Biot-Savart velocities in the plane, pair by pair: exact to rounding, in O(N²).
template <KernelPolicy Kernel = Gaussian<>>
class DirectSum {
 public:
  explicit DirectSum(const VelocityParameters& parameters)
      : core_radius_(detail::checked_core_radius<Kernel>(parameters)) {
    if (parameters.period)
      throw ParameterError("period is set, but DirectSum is for the plane: use Fmm");
  }

  /// Writes the velocity that `sources` induce at the points (x, y).
  template <Particles Storage>
  void evaluate(const Storage& sources, detail::In<Storage> x, detail::In<Storage> y,
                detail::Out<Storage> u, detail::Out<Storage> v) {
    const detail::Targets<detail::ScalarIn<Storage>> targets{x, y, u, v};
    targets.require_valid_with(sources);
    const double gamma_scale = detail::exact_scale(detail::largest_gamma(sources));
    load(sources, gamma_scale);
    detail::parallel_tasks(
        detail::chunk_count(x.size(), chunk), [&](std::size_t task, std::size_t) {
          const std::size_t begin = task * chunk;
          const std::size_t count = std::min(chunk, x.size() - begin);
          std::array<double, chunk> at_x, at_y, sum_u{}, sum_v{};
          std::copy_n(&x[begin], count, at_x.begin());
          std::copy_n(&y[begin], count, at_y.begin());
          pairs_.evaluate(at_x.data(), at_y.data(), {sum_u.data(), count}, {sum_v.data(), count});
          for (std::size_t k = 0; k < count; ++k)
            targets.write(begin + k, {sum_u[k], sum_v[k]}, gamma_scale);
        });
  }

  /// The vorticity of `sources` at any points, with each particle a blob of the kernel.
  template <Particles Storage>
  requires detail::BlobKernel<Kernel>
  [[nodiscard]] auto vorticity_at(const Storage& sources,
                                  std::span<const Point<detail::ScalarIn<Storage>>> points) const {
    return detail::vorticity_at<Kernel>(sources, points, {.core_radius = core_radius_});
  }

 private:
  static constexpr std::size_t chunk = 64;

  template <Particles Storage>
  void load(const Storage& sources, double gamma_scale) {
    const std::size_t size = detail::size_of(sources);
    const auto position = detail::positions_of(sources);
    arrays_.resize(size);
    for (std::size_t i = 0; i < size; ++i) {
      arrays_.x[i] = position(i).x;
      arrays_.y[i] = position(i).y;
      arrays_.gamma[i] = detail::amounts_of(sources)(i) / gamma_scale;
    }
    const Point<> sides = detail::bounding_box(size, position).sides();
    pairs_.start({}, Kernel::smoothed ? core_radius_ : std::max(sides.x, sides.y));
    pairs_.add(arrays_, 0, size, {});
    pairs_.finish();
  }

  double core_radius_;
  detail::SourceArrays arrays_;
  detail::PairSum<Kernel, double> pairs_;
};

}  // namespace vortlet
