#pragma once

// The discrete Fourier transform X_k = Σ_j x_j e^(−2πi jk/n), of a sequence in each lane. Eigen's
// works on one sequence at a time, with no packs.

#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/simd/complex.hpp"

namespace vortlet::detail {

/// For a length whose prime factors are 2, 3 and 5.
class FourierPlan {
 public:
  /// The least such multiple of four from `length` on.
  static std::size_t length_from(std::size_t length) {
    for (length = (length + 3) / 4 * 4;; length += 4) {
      std::size_t rest = length;
      for (const std::size_t prime : {2U, 3U, 5U}) {
        while (rest % prime == 0) rest /= prime;
      }
      if (rest == 1) return length;
    }
  }

  FourierPlan() = default;

  VORTLET_COLD explicit FourierPlan(std::size_t length) : roots_(length), places_(length) {
    std::size_t rest = length;
    for (const std::size_t radix : {4U, 2U, 3U, 5U}) {
      for (; rest % radix == 0; rest /= radix) radices_.push_back(radix);
    }
    for (std::size_t j = 0; j < length; ++j) {
      const double angle =
          2 * std::numbers::pi * static_cast<double>(j) / static_cast<double>(length);
      roots_[j] = {std::cos(angle), -std::sin(angle)};
      for (std::size_t digits = j, block = length; const std::size_t radix : radices_) {
        block /= radix;
        places_[j] += static_cast<Index>(digits % radix * block);
        digits /= radix;
      }
    }
  }

  [[nodiscard]] std::size_t length() const { return roots_.size(); }
  /// From the outermost pass inwards.
  [[nodiscard]] Span<const std::size_t> radices() const { return radices_; }
  [[nodiscard]] const Complex<double>* roots() const { return roots_.data(); }
  /// Where x_j goes before the transform. X_k comes out at k.
  [[nodiscard]] std::size_t place(std::size_t j) const { return places_[j]; }
  /// Where x_−j goes. With X_k put there, the transform is the inverse one, times n.
  [[nodiscard]] std::size_t opposite_place(std::size_t j) const {
    return places_[j == 0 ? 0 : length() - j];
  }

 private:
  Buffer<std::size_t> radices_;
  Buffer<Complex<double>> roots_;
  Buffer<Index> places_;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/mesh/fourier.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
