#pragma once

// Fᵀ as an Eigen sparse matrix.

#include <algorithm>
#include <cstddef>
#include <limits>
#include <numeric>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"

namespace vortlet::detail {

using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// The functions below are templates, so that only the programs that call them compile Eigen's
/// sparse products.
template <class Matrix>
concept SparseRows = std::same_as<Matrix, RowMatrix>;

/// Eigen numbers the rows and the entries of a matrix with an int, and does not check them.
inline constexpr std::size_t most_matrix_entries = std::numeric_limits<int>::max();

inline void require_matrix_fits(std::size_t rows, std::size_t entries, std::size_t limit) {
  if (std::max(rows, entries) <= limit) return;
  throw RunError(message("the sparse matrix of ", rows, " particles needs ",
                         std::max(rows, entries), " entries, but its indices count only ", limit,
                         ": use fewer particles, or an explicit integrator and Laplacian::apply, "
                         "which need no matrix"));
}

/// Throws unless plain − left·right, which has an entry wherever either term has one, fits.
template <SparseRows Matrix>
void require_product_fits(const Matrix& plain, const Matrix& left, const Matrix& right,
                          std::size_t limit) {
  using Entry = typename Matrix::InnerIterator;
  const auto rows = static_cast<std::size_t>(plain.rows());
  // Most matrices fit even if no two products share a place, which is quick to see.
  auto entries = static_cast<std::size_t>(plain.nonZeros());
  const int* const starts = right.outerIndexPtr();
  for (Eigen::Index k = 0; k < left.nonZeros(); ++k) {
    const int middle = left.innerIndexPtr()[k];
    entries += static_cast<std::size_t>(starts[middle + 1] - starts[middle]);
  }
  if (entries <= limit) return;

  entries = 0;
  Buffer<int> last_row_in_column(rows, -1);
  for (int row = 0; row < plain.rows(); ++row) {
    const auto count = [&](const Entry& entry) {
      int& last_row = last_row_in_column[static_cast<std::size_t>(entry.index())];
      entries += last_row != row;
      last_row = row;
    };
    for (Entry entry(plain, row); entry; ++entry) count(entry);
    for (Entry middle(left, row); middle; ++middle) {
      for (Entry entry(right, middle.index()); entry; ++entry) count(entry);
    }
  }
  require_matrix_fits(rows, entries, limit);
}

/// Writes identity·I + weight·Fᵀ, without any correction, in the order of the particles.
template <int Order, int Dimension, SparseRows Matrix>
void assemble_plain(const StencilRows& source, Span<const Stencil<Order, Dimension>> stencils,
                    double identity, double weight, Matrix& matrix, std::size_t limit) {
  const double scale = weight / (source.spacing * source.spacing);
  const auto for_each_entry = [&](auto visit) {
    for (Index i = 0; i < source.slots.size(); ++i) {
      const Stencil<Order, Dimension>& stencil = stencils[source.slots[i]];
      const double diagonal = identity - scale * stencil.outflow();
      if (diagonal != 0) visit(i, i, diagonal);
      for (std::size_t k = 0; k < Stencil<Order, Dimension>::size; ++k) {
        if (stencil.weights[k] != 0)
          visit(source.particles[stencil.targets[k]], i, scale * stencil.weights[k]);
      }
    }
  };
  // A counting sort by row. Columns come in ascending order, as Eigen needs them.
  const auto size = static_cast<Eigen::Index>(source.slots.size());
  require_matrix_fits(source.slots.size(), 0, limit);
  matrix.resize(size, size);
  int* const starts = matrix.outerIndexPtr();
  for_each_entry([&](Index row, Index, double) { ++starts[row + 1]; });
  const Eigen::Index entries = std::accumulate(starts, starts + size + 1, Eigen::Index{0});
  require_matrix_fits(source.slots.size(), static_cast<std::size_t>(entries), limit);
  matrix.data().resize(entries, 0.25);
  std::exclusive_scan(starts + 1, starts + size + 1, starts + 1, 0);
  for_each_entry([&](Index row, Index column, double value) {
    const int place = starts[row + 1]++;
    matrix.innerIndexPtr()[place] = static_cast<int>(column);
    matrix.valuePtr()[place] = value;
  });
}

/// The same, with Fᵀ − Fᵀ Fᵀ (c₁ − Fᵀ c₂) in place of Fᵀ, cut off after so many corrections.
template <int Order, int Dimension, SparseRows Matrix>
void assemble_corrected(const StencilRows& source, Span<const Stencil<Order, Dimension>> stencils,
                        double identity, double weight, Matrix& matrix, std::size_t limit) {
  assemble_plain(source, stencils, identity, weight, matrix, limit);
  if (source.corrections > 0) {
    Matrix spread;
    assemble_plain(source, stencils, 0, 1, spread, limit);
    const double area = source.spacing * source.spacing;
    const auto spread_times = [&](int term, double factor) {
      Eigen::VectorX<typename Matrix::Scalar> errors(spread.rows());
      for (Index i = 0; i < source.slots.size(); ++i)
        errors[i] = factor * stencils[source.slots[i]].correction(term);
      return Matrix(spread * errors.asDiagonal());
    };
    Matrix inner = spread_times(1, weight * area);
    if (source.corrections > 1) {
      require_product_fits(inner, spread, spread, limit);
      inner -= Matrix(spread * spread_times(2, weight * area * area));
    }
    require_product_fits(matrix, spread, inner, limit);
    matrix -= Matrix(spread * inner);
  }
}

template <int Dimension = 2, SparseRows Matrix>
void assemble(const StencilRows& source, double identity, double weight, Matrix& matrix,
              std::size_t limit = most_matrix_entries) {
  source.visit<Dimension>([&](auto stencils) {
    assemble_corrected(source, stencils, identity, weight, matrix, limit);
  });
}

}  // namespace vortlet::detail
