#pragma once

// The Biot-Savart law and the stretching in three dimensions, by direct sums over Gaussian blobs of
// sixth order. With d = x − x_j, and s = |d| in units of the blobs' radius,
//   u(x) = Σ_j q(s) α_j × d,   4π q = (erf(s)/s − (1 − 9s²/4 + s⁴/2) 2e^(−s²)/√π)/s².

#include <algorithm>
#include <array>
#include <numbers>
#include <vortlet/space.hpp>

// These must follow the library's own include of Eigen.
#include <Eigen/Geometry>
#include <unsupported/Eigen/SpecialFunctions>

namespace examples {

using State = Eigen::Matrix<double, 6, Eigen::Dynamic>;

/// One number for each of some targets, which Eigen works on in SIMD lanes.
using Lanes = Eigen::Array<float, 16, 1>;

/// Writes 4π q, and 4π (dq/ds)/s.
inline void blob_kernel(const Lanes& squared_distance, Lanes& q, Lanes& slope) {
  // Closer pairs would lose their digits, and q hardly changes there.
  const Lanes s2 = squared_distance.max(0.02F), per_s = s2.rsqrt(), per_s2 = per_s.square();
  q = per_s * per_s2;
  slope = -3 * q * per_s2;
  if (s2.minCoeff() > 18) return;  // There the blob differs from a point by under 2e-5.
  const Lanes bell = 2 * std::numbers::inv_sqrtpi_v<float> * (-s2.min(30)).exp();
  q = ((s2 * per_s).erf() * per_s - (1 - 2.25F * s2 + 0.5F * s2 * s2) * bell) * per_s2;
  slope = ((8.75F - 7 * s2 + s2 * s2) * bell - 3 * q) * per_s2;
}

/// For each particle, u and (∇u)ᵀ α.
inline State convection_and_stretching(const State& state, double radius) {
  // Floats suffice once the positions are about their mean. Lengths are in radii.
  const Eigen::Index size = state.cols(), width = Lanes::SizeAtCompileTime;
  State scaled = State::Zero(6, (size + width - 1) / width * width);
  scaled.leftCols(size) = state;
  const Eigen::Vector3d mean = state.topRows<3>().rowwise().mean();
  scaled.topRows<3>() = (scaled.topRows<3>().colwise() - mean) / radius;
  const double strongest = std::max(state.bottomRows<3>().cwiseAbs().maxCoeff(), 1e-100);
  scaled.bottomRows<3>() /= strongest;
  const Eigen::Matrix<float, 6, Eigen::Dynamic> all = scaled.cast<float>();

  State rates(6, all.cols());
#ifdef _OPENMP
#pragma omp parallel for schedule(dynamic)
#endif
  for (Eigen::Index first = 0; first < size; first += width) {
    const Eigen::Array<float, 16, 6> own = all.middleCols<16>(first).transpose();
    // The sums of q α_j × d, of q α_j, and of slope (α · α_j × d) d.
    Eigen::Array<float, 16, 9> sums = Eigen::Array<float, 16, 9>::Zero();
    for (Eigen::Index j = 0; j < size; ++j) {
      const float a = all(3, j), b = all(4, j), c = all(5, j);
      const Lanes x = own.col(0) - all(0, j), y = own.col(1) - all(1, j),
                  z = own.col(2) - all(2, j);
      Lanes q, slope;
      blob_kernel(x * x + y * y + z * z, q, slope);
      const Lanes u = b * z - c * y, v = c * x - a * z, w = a * y - b * x;
      const Lanes along = slope * (own.col(3) * u + own.col(4) * v + own.col(5) * w);
      sums.col(0) += q * u, sums.col(1) += q * v, sums.col(2) += q * w;
      sums.col(3) += q * a, sums.col(4) += q * b, sums.col(5) += q * c;
      sums.col(6) += along * x, sums.col(7) += along * y, sums.col(8) += along * z;
    }
    const double unit = strongest / (4 * std::numbers::pi * radius * radius);
    for (Eigen::Index k = 0; k < width; ++k) {
      const Eigen::Matrix<double, 9, 1> sum = sums.row(k).cast<double>();
      const Eigen::Vector3d strength = scaled.col(first + k).tail<3>();
      rates.col(first + k) << unit * sum.head<3>(),
          unit * strongest / radius * (strength.cross(sum.segment<3>(3)) + sum.tail<3>());
    }
  }
  return rates.leftCols(size);
}

}  // namespace examples
