#pragma once

// The Kaiser-Bessel window I₀(β √(1 − (x/4)²)), by which a particle acts on eight nodes of a row,
// and the spacing of nodes that a tolerance then allows.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/simd/lanes.hpp"

namespace vortlet::detail {

class MeshWindow {
 public:
  static constexpr std::size_t width = 8;
  static constexpr std::size_t terms = 10;

  /// For Gaussian blobs of the given order. The rule for β is empirical, and the tests check the
  /// tolerance that results.
  VORTLET_COLD MeshWindow(int order, double tolerance)
      : beta_(4.6 - std::log(tolerance)),
        cell_(widest_cell(order, tolerance)),
        blend_(1 / widest_cell(2, tolerance)),
        seam_(std::max(8.0, blend_ * std::sqrt(std::log(4 / tolerance)))) {
    for (std::size_t node = 0; node < width; ++node) fit(node);
  }

  /// The distance between nodes, in units of ε.
  [[nodiscard]] double cell() const { return cell_; }

  /// In nodes: the width of an error function that the mesh resolves, and where that has died away.
  [[nodiscard]] double blend() const { return blend_; }
  [[nodiscard]] double seam() const { return seam_; }

  /// Each node's coefficient of tⁿ, where t runs from −1 to 1 between the two middle nodes.
  [[nodiscard]] const double* powers(std::size_t n) const { return powers_[n].data(); }

  /// The window's Fourier transform, for k in radians a node. Beyond its main lobe, its envelope.
  [[nodiscard]] double response(double k) const {
    const double root = std::sqrt(std::max(beta_ * beta_ - k * k * (width * width / 4.0), 1e-12));
    return width * std::sinh(root) / root * std::exp(-beta_);
  }

 private:
  [[nodiscard]] double widest_cell(int order, double tolerance) const {
    double cell = 0.9;
    while (worst_alias(order, cell) > tolerance) cell *= 0.98;
    return cell;
  }

  /// A wave k comes back as 2π − k, but the blobs have weakened it.
  [[nodiscard]] double worst_alias(int order, double cell) const {
    double worst = 0;
    for (int sample = 1; sample <= 32; ++sample) {
      const double k = std::numbers::pi * sample / 32, s = k * k / (4 * cell * cell);
      const double blob = std::exp(-s) * (1 + (order > 2 ? s : 0) + (order > 4 ? s * s / 2 : 0));
      worst = std::max(worst, blob * response(2 * std::numbers::pi - k) / response(k));
    }
    return worst;
  }

  [[nodiscard]] double at(double x) const {
    const double argument = beta_ * beta_ * (1 - x * x / (width * width / 4.0)) / 4;
    double total = 0, term = std::exp(-beta_);
    for (int n = 1; n < 60; ++n) total += std::exchange(term, term * argument / (n * n));
    return total;
  }

  /// Lagrange interpolation at the Chebyshev nodes.
  void fit(std::size_t node) {
    std::array<double, terms> points{};
    for (std::size_t j = 0; j < terms; ++j)
      points[j] = std::cos(std::numbers::pi * (static_cast<double>(j) + 0.5) / terms);
    for (std::size_t j = 0; j < terms; ++j) {
      std::array<double, terms> product{
          at((points[j] + width - 1) / 2 - static_cast<double>(node))};
      for (std::size_t other = 0; other < terms; ++other) {
        for (std::size_t n = terms; other != j && n-- > 0;)
          product[n] = ((n > 0 ? product[n - 1] : 0) - points[other] * product[n]) /
                       (points[j] - points[other]);
      }
      for (std::size_t n = 0; n < terms; ++n) powers_[n][node] += product[n];
    }
  }

  double beta_, cell_, blend_, seam_;
  std::array<std::array<double, width>, terms> powers_{};
};

}  // namespace vortlet::detail
