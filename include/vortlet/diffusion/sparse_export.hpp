#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "vortlet/core/eigen.hpp"
#include "vortlet/diffusion/stencil_operator.hpp"

namespace vortlet::detail {

using RowMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// F in the order of the particles, or with the correction F − c F F.
template <int Order, DomainPolicy Domain>
RowMatrix to_sparse(const StencilOperator<Order, Domain, Solo>& source, bool corrected) {
  const auto size = static_cast<Eigen::Index>(source.size());
  RowMatrix matrix(size, size);
  matrix.reserve(size * Eigen::Index{Stencil<Order>::size + 1});
  const double area = source.grid().spacing() * source.grid().spacing();
  Eigen::VectorXd error_constants(size);
  for (Eigen::Index i = 0; i < size; ++i) {
    const Stencil<Order>& stencil = source.stencils()[source.slot(static_cast<std::size_t>(i))];
    std::array<std::pair<Eigen::Index, double>, Stencil<Order>::size + 1> row;
    row.back() = {i, -stencil.outflow()};
    for (std::size_t k = 0; k < Stencil<Order>::size; ++k) {
      row[k] = {source.grid().particle(stencil.targets[k]), stencil.weights[k]};
    }
    std::sort(row.begin(), row.end());
    matrix.startVec(i);
    for (const auto& [column, weight] : row) {
      if (weight != 0) matrix.insertBack(i, column) = weight / area;
    }
    error_constants[i] = stencil.error_constant() * area;
  }
  matrix.finalize();
  if (!corrected) return matrix;
  const RowMatrix scaled = error_constants.asDiagonal() * matrix;
  return matrix - RowMatrix(scaled * matrix);
}

}  // namespace vortlet::detail
