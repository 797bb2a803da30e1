#pragma once

// Dense matrices and the Cholesky factorisation A = UᵀU, for least squares by the normal equations.
// Eigen chooses its blocks by the size of the processor's cache, so its bits differ between
// machines. The blocks here are fixed, and do not depend on the number of threads either.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/simd/lanes.hpp"

namespace vortlet::detail {

/// Consecutive columns of a matrix, and how far apart their results are stored.
struct ColumnRange {
  const double* first;
  std::size_t stride, count, sum_stride;

  const double* operator[](std::size_t j) const { return first + j * stride; }
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/core/detail/simd/dense.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

/// Stored column by column. Zeros pad both of its sides to whole packs.
class DenseMatrix {
 public:
  DenseMatrix() = default;
  DenseMatrix(std::size_t rows, std::size_t columns) : columns_(columns), stride_(padded(rows)) {
    values_.reserve_exactly(stride_ * padded(columns));
    values_.resize(stride_ * padded(columns));
  }

  static std::size_t padded(std::size_t count) {
    return chunk_count(count, widest_pack) * widest_pack;
  }

  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] double* column(std::size_t j) { return values_.data() + j * stride_; }
  [[nodiscard]] const double* column(std::size_t j) const { return values_.data() + j * stride_; }
  double& operator()(std::size_t i, std::size_t j) { return column(j)[i]; }
  double operator()(std::size_t i, std::size_t j) const { return column(j)[i]; }

  /// result = Aᵀ x, for a matrix x of one column.
  VORTLET_NOINLINE void transposed_product(const DenseMatrix& x, Span<double> result) const {
    parallel_tasks(chunk_count(columns_, block), [&](std::size_t task, std::size_t) {
      for (std::size_t j = task * block; j < std::min(columns_, (task + 1) * block); ++j)
        result[j] = with_simd(
            [&](auto simd) { return dot_product(simd, column(j), x.column(0), stride_); });
    });
  }

  /// AᵀA, of which only the upper triangle is valid.
  [[nodiscard]] VORTLET_COLD DenseMatrix normal_matrix() const {
    DenseMatrix result(columns_, columns_);
    parallel_tasks(chunk_count(columns_, block), [&](std::size_t task, std::size_t) {
      const std::size_t first = task * block, end = std::min(first + block, padded(columns_));
      add_products(range(0, end, 1), range(first, end, result.stride_), stride_, 1,
                   result.column(first));
    });
    return result;
  }

 private:
  friend class Cholesky;

  /// A block of columns of this depth takes 192 kB, which any second-level cache holds.
  static constexpr std::size_t block = 48, depth = 512;

  [[nodiscard]] ColumnRange range(std::size_t first, std::size_t end,
                                  std::size_t sum_stride) const {
    return {column(first), stride_, end - first, sum_stride};
  }

  VORTLET_NOINLINE static void add_products(ColumnRange a, ColumnRange b, std::size_t length,
                                            double sign, double* sums) {
    for (std::size_t row = 0; row < length; row += depth, a.first += depth, b.first += depth)
      with_simd([&](auto simd) {
        add_dot_products(simd, a, b, std::min(depth, length - row), sign, sums);
      });
  }

  std::size_t columns_ = 0, stride_ = 0;
  Buffer<double, widest_pack * sizeof(double)> values_;
};

class Cholesky {
 public:
  Cholesky() = default;

  /// It reads the upper triangle, and finds U a block of rows at a time.
  VORTLET_COLD explicit Cholesky(DenseMatrix matrix)
      : factor_(std::move(matrix)), inverse_diagonal_(size()), work_(DenseMatrix::padded(size())) {
    for (std::size_t first = 0; first < size() && positive_definite_; first += block) {
      eliminate(first, first);
      parallel_tasks(chunk_count(size() - first, block) - 1, [&](std::size_t task, std::size_t) {
        eliminate(first, first + (task + 1) * block);
      });
    }
  }

  /// If not, there is no factorisation.
  [[nodiscard]] bool positive_definite() const { return positive_definite_; }

  /// Replaces b by the solution of A x = b.
  VORTLET_NOINLINE void solve(Span<double> b) {
    std::fill(work_.begin(), work_.end(), 0);
    with_simd([&](auto simd) {
      for (std::size_t j = 0; j < size(); ++j) {
        const double known =
            dot_product(simd, factor_.column(j), work_.data(), DenseMatrix::padded(j));
        work_[j] = (b[j] - known) * inverse_diagonal_[j];
      }
      for (std::size_t j = size(); j-- > 0;) {
        b[j] = work_[j] * inverse_diagonal_[j];
        subtract_multiple(simd, b[j], factor_.column(j), work_.data(), DenseMatrix::padded(j));
      }
    });
  }

 private:
  static constexpr std::size_t block = DenseMatrix::block;

  [[nodiscard]] std::size_t size() const { return factor_.columns(); }

  /// Finds the block of U that starts at (top, left), from u_ij u_ii = a_ij − Σ_{k<i} u_ki u_kj.
  VORTLET_NOINLINE void eliminate(std::size_t top, std::size_t left) {
    const auto end_of = [&](std::size_t first) { return std::min(first + block, work_.size()); };
    DenseMatrix::add_products(factor_.range(left, end_of(left), factor_.stride_),
                              factor_.range(top, end_of(top), 1), top, -1, &factor_(top, left));
    for (std::size_t j = left; j < std::min(left + block, size()); ++j) {
      for (std::size_t i = top; i < end_of(top); ++i) {
        double rest = i <= j ? factor_(i, j) : 0;
        for (std::size_t k = top; k < i && i <= j; ++k) rest -= factor_(k, i) * factor_(k, j);
        if (i == j) {
          positive_definite_ = positive_definite_ && rest > 0;
          inverse_diagonal_[j] = rest > 0 ? 1 / std::sqrt(rest) : 0;
        }
        factor_(i, j) = i <= j ? rest * inverse_diagonal_[i] : 0;
      }
    }
  }

  DenseMatrix factor_;
  Buffer<double> inverse_diagonal_, work_;
  bool positive_definite_ = true;
};

}  // namespace vortlet::detail
