#pragma once

// Fᵀ as an Eigen sparse matrix.

#include <algorithm>
#include <cstddef>
#include <limits>
#include <numeric>
#include <vector>

#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/diffusion/detail/stencil_operator.hpp"

namespace vortlet::detail {

using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Eigen numbers the rows and the entries of a matrix with this type, and does not check them.
inline constexpr std::size_t most_matrix_entries =
    std::numeric_limits<RowMatrix::StorageIndex>::max();

inline void require_matrix_fits(std::size_t rows, std::size_t entries, std::size_t limit) {
  if (std::max(rows, entries) <= limit) return;
  throw RunError(message("the sparse matrix of ", rows, " particles needs ",
                         std::max(rows, entries), " entries, but its indices count only ", limit,
                         ": use fewer particles, or an explicit integrator and Laplacian::apply, "
                         "which need no matrix"));
}

/// Throws unless plain − left·right, which has an entry wherever either term has one, fits.
inline void require_product_fits(const RowMatrix& plain, const RowMatrix& left,
                                 const RowMatrix& right, std::size_t limit) {
  using Entry = RowMatrix::InnerIterator;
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
  std::vector<int> last_row_in_column(rows, -1);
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
template <int Order, DomainPolicy Domain, WallsPolicy Walls>
void assemble_plain(const StencilOperator<Order, Domain, Solo, Walls>& source, double identity,
                    double weight, RowMatrix& matrix, std::size_t limit) {
  const double scale = weight / (source.grid().spacing() * source.grid().spacing());
  const auto for_each_entry = [&](auto visit) {
    for (Index i = 0; i < source.size(); ++i) {
      const Stencil<Order>& stencil = source.stencils()[source.slot(i)];
      const double diagonal = identity - scale * stencil.outflow();
      if (diagonal != 0) visit(i, i, diagonal);
      for (std::size_t k = 0; k < Stencil<Order>::size; ++k) {
        if (stencil.weights[k] != 0)
          visit(source.grid().particle(stencil.targets[k]), i, scale * stencil.weights[k]);
      }
    }
  };
  // A counting sort by row. Columns come in ascending order, as Eigen needs them.
  const auto size = static_cast<Eigen::Index>(source.size());
  require_matrix_fits(source.size(), 0, limit);
  matrix.resize(size, size);
  int* const starts = matrix.outerIndexPtr();
  for_each_entry([&](Index row, Index, double) { ++starts[row + 1]; });
  const Eigen::Index entries = std::accumulate(starts, starts + size + 1, Eigen::Index{0});
  require_matrix_fits(source.size(), static_cast<std::size_t>(entries), limit);
  matrix.data().resize(entries, 0.25);
  std::exclusive_scan(starts + 1, starts + size + 1, starts + 1, 0);
  for_each_entry([&](Index row, Index column, double value) {
    const int place = starts[row + 1]++;
    matrix.innerIndexPtr()[place] = static_cast<int>(column);
    matrix.valuePtr()[place] = value;
  });
}

/// The same, with Fᵀ − Fᵀ Fᵀ (c₁ − Fᵀ c₂) in place of Fᵀ, cut off after so many corrections.
template <int Corrections, int Order, DomainPolicy Domain, WallsPolicy Walls>
void assemble(const StencilOperator<Order, Domain, Solo, Walls>& source, double identity,
              double weight, RowMatrix& matrix, std::size_t limit = most_matrix_entries) {
  assemble_plain(source, identity, weight, matrix, limit);
  if constexpr (Corrections > 0) {
    RowMatrix spread;
    assemble_plain(source, 0, 1, spread, limit);
    const double area = source.grid().spacing() * source.grid().spacing();
    const auto spread_times = [&](int term, double factor) {
      Eigen::VectorXd errors(spread.rows());
      for (Index i = 0; i < source.size(); ++i)
        errors[i] = factor * source.stencils()[source.slot(i)].correction(term);
      return RowMatrix(spread * errors.asDiagonal());
    };
    RowMatrix inner = spread_times(1, weight * area);
    if (Corrections > 1) {
      require_product_fits(inner, spread, spread, limit);
      inner -= RowMatrix(spread * spread_times(2, weight * area * area));
    }
    require_product_fits(matrix, spread, inner, limit);
    matrix -= RowMatrix(spread * inner);
  }
}

}  // namespace vortlet::detail
