#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>

#include "vortlet/core/eigen.hpp"
#include "vortlet/diffusion/stencil_operator.hpp"

namespace vortlet::detail {

using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// Writes identity·I + weight·Fᵀ, without any correction, in the order of the particles.
template <int Order, DomainPolicy Domain>
void assemble_plain(const StencilOperator<Order, Domain, Solo>& source, double identity,
                    double weight, RowMatrix& matrix) {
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
  matrix.resize(size, size);
  int* const starts = matrix.outerIndexPtr();
  for_each_entry([&](Index row, Index, double) { ++starts[row + 1]; });
  matrix.data().resize(std::accumulate(starts, starts + size + 1, 0), 0.25);
  std::exclusive_scan(starts + 1, starts + size + 1, starts + 1, 0);
  for_each_entry([&](Index row, Index column, double value) {
    const int place = starts[row + 1]++;
    matrix.innerIndexPtr()[place] = static_cast<int>(column);
    matrix.valuePtr()[place] = value;
  });
}

/// The same, with Fᵀ − Fᵀ Fᵀ c in place of Fᵀ if the scheme is corrected.
template <bool Corrected, int Order, DomainPolicy Domain>
void assemble(const StencilOperator<Order, Domain, Solo>& source, double identity, double weight,
              RowMatrix& matrix) {
  assemble_plain(source, identity, weight, matrix);
  if constexpr (Corrected) {
    RowMatrix spread;
    assemble_plain(source, 0, 1, spread);
    const double area = source.grid().spacing() * source.grid().spacing();
    Eigen::VectorXd errors(spread.rows());
    for (Index i = 0; i < source.size(); ++i)
      errors[i] = weight * area * source.stencils()[source.slot(i)].error_constant();
    matrix -= RowMatrix(spread * RowMatrix(spread * errors.asDiagonal()));
  }
}

}  // namespace vortlet::detail
