#pragma once

#include "vortlet/core/detail/eigen.hpp"

namespace vortlet::test {

/// A small linear system: an implicit step of the heat equation in one dimension.
struct Rod {
  static constexpr int size = 50;
  Eigen::SparseMatrix<double, Eigen::RowMajor> matrix{size, size};
  Eigen::VectorXd heat = Eigen::VectorXd::LinSpaced(size, 1, 2);

  Rod() {
    for (int i = 0; i < size; ++i) {
      if (i > 0) matrix.insert(i, i - 1) = -1;
      matrix.insert(i, i) = 3;
      if (i + 1 < size) matrix.insert(i, i + 1) = -1;
    }
  }

  [[nodiscard]] double residual(const Eigen::VectorXd& x) const {
    return (heat - matrix * x).norm() / heat.norm();
  }
};

}  // namespace vortlet::test
