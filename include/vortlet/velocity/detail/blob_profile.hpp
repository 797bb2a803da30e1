#pragma once

// The potential and the vorticity of a blob, as Chebyshev series, so that one compiled loop serves
// all kernels. With w = r² + c ε² and t = r²/w, both are smooth in t from the centre to infinity:
//   potential = ln w + g(t), which tends to ln r²        vorticity = ζ(t)/(π ε²)

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numbers>
#include <utility>

#include "vortlet/velocity/detail/vorticity.hpp"

namespace vortlet::detail {

class BlobProfile {
 public:
  /// Empirical. The tests check the stream function that they give against closed forms.
  static constexpr double c = 6;
  static constexpr std::size_t terms = 22;

  template <BlobKernel Kernel>
  static BlobProfile of() {
    return {[](double z) { return Kernel::velocity(z); },
            [](double z) { return Kernel::vorticity(z); }};
  }

  /// The n-th Chebyshev coefficient of g for k = 0, and of ζ for k = 1.
  template <Real T>
  [[nodiscard]] T coefficient(std::size_t n, std::size_t k) const {
    if constexpr (std::same_as<T, float>) {
      return narrow_[n][k];
    } else {
      return series_[n][k];
    }
  }

 private:
  /// Beyond this z = r²/ε², a blob is a point.
  static constexpr double cutoff = 60;

  /// The potential's derivative by z is the kernel's `velocity`.
  VORTLET_COLD BlobProfile(double (*velocity)(double), double (*vorticity)(double)) {
    double from = cutoff, potential = std::log(cutoff);
    for (std::size_t node = 0; node < terms; ++node) {
      const double angle = std::numbers::pi * (static_cast<double>(node) + 0.5) / terms;
      const double t = (1 + std::cos(angle)) / 2, z = c * t / (1 - t);
      if (z < cutoff) potential -= integral(velocity, z, std::exchange(from, z));
      const std::array values{z < cutoff ? potential - std::log(z + c) : std::log(t),
                              z < cutoff ? vorticity(z) : 0};
      for (std::size_t n = 0; n < terms; ++n) {
        for (std::size_t k = 0; k < 2; ++k)
          series_[n][k] += 2 * values[k] * std::cos(static_cast<double>(n) * angle) / terms;
      }
    }
    for (std::size_t n = 0; n < terms; ++n)
      narrow_[n] = {static_cast<float>(series_[n][0]), static_cast<float>(series_[n][1])};
  }

  /// By the composite two-point Gauss rule.
  static double integral(double (*function)(double), double from, double to) {
    constexpr int parts = 32;
    const double width = (to - from) / parts, offset = width * std::numbers::sqrt3 / 6;
    double total = 0;
    for (int part = 0; part < parts; ++part) {
      const double middle = from + (part + 0.5) * width;
      total += function(middle - offset) + function(middle + offset);
    }
    return total * width / 2;
  }

  std::array<std::array<double, 2>, terms> series_{};
  std::array<std::array<float, 2>, terms> narrow_{};
};

}  // namespace vortlet::detail
