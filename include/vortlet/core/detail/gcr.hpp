#pragma once

// The generalised conjugate residual method (GCR; Eisenstat, Elman and Schultz, 1983) for A x = b.
// It minimises |b − A x| over its search directions, as GMRES does. It can keep them for the next
// right-hand side, which then needs few new ones.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/simd/dense.hpp"

namespace vortlet::detail {

class Gcr {
 public:
  /// expand(residual, product, values) picks a search direction x, such as the preconditioned
  /// residual. It writes A x to `product`. To `values` it writes what the caller wants of the
  /// solution: x itself, or any linear function of it.
  using Expand = FunctionRef<void, Span<const double>, Span<double>, Span<double>>;

  /// Call it when A changes.
  void forget() { directions_.clear(); }

  /// Writes the `values` of the solution. Returns whether |b − A x| ≤ tolerance |b| was reached
  /// with `most` directions.
  bool solve(Expand expand, Span<const double> b, double tolerance, std::size_t most,
             Span<double> values) {
    // Each vector here is a product followed by its values, and both parts are padded to whole
    // packs.
    const std::size_t size = DenseMatrix::padded(b.size()),
                      width = size + DenseMatrix::padded(values.size());
    const auto dot = [&](const double* u, const double* v) {
      return with_simd([&](auto simd) { return dot_product(simd, u, v, size); });
    };
    const auto take_out = [&](std::size_t k, double* vector) {
      const double* const direction = &directions_[k * width];
      with_simd([&](auto simd) {
        subtract_multiple(simd, dot_product(simd, vector, direction, size), direction, vector,
                          width);
      });
    };
    residual_.assign(width, 0);
    std::copy(b.begin(), b.end(), residual_.begin());
    const double goal = tolerance * tolerance * dot(residual_.data(), residual_.data());
    for (std::size_t k = 0; k < directions_.size() / width; ++k) take_out(k, residual_.data());
    for (std::size_t k = directions_.size() / width;
         !(dot(residual_.data(), residual_.data()) <= goal); ++k) {
      if (k == most) return false;
      directions_.resize((k + 1) * width);
      const Span<double> next = Span(directions_).last(width);
      expand(Span(residual_).first(b.size()), next.first(b.size()),
             next.subspan(size, values.size()));
      for (std::size_t j = 0; j < k; ++j) take_out(j, next.data());
      const double scale = 1 / std::sqrt(dot(next.data(), next.data()));
      for (double& value : next) value *= scale;
      take_out(k, residual_.data());
    }
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = -residual_[size + i];
    return true;
  }

 private:
  using Aligned = Buffer<double, widest_pack * sizeof(double)>;
  Aligned directions_;  // Their products are orthonormal.
  Aligned residual_;
};

}  // namespace vortlet::detail
