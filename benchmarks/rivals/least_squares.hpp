#pragma once

// The fractions of the redistribution method by non-negative least squares, as Lakkis and Ghoniem
// find them: the least |V f − b| with f ≥ 0, by Lawson and Hanson's active sets.

#include <span>

#include "redistribution.hpp"

#include <Eigen/QR>

namespace rivals {

inline bool by_least_squares(std::span<const Moments> columns, const Moments& wanted,
                             std::span<double> fractions) {
  using Short = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, 8, 1>;  // Room for a whole pack.
  const auto count = static_cast<Eigen::Index>(columns.size());
  const Eigen::Map<const Eigen::Matrix<double, 6, Eigen::Dynamic>> v(columns[0].data(), 6, count);
  const Short b = Eigen::VectorXd::Map(wanted.data(), 6);
  Eigen::Map<Eigen::VectorXd> f(fractions.data(), count);
  Eigen::Matrix<Eigen::Index, Eigen::Dynamic, 1, 0, 6, 1> positive;
  f.setZero();

  for (int iteration = 0; iteration < 50; ++iteration) {
    const Eigen::Vector<double, 6> residual = b - v.lazyProduct(f);
    if (residual.norm() < 1e-10) return true;
    Eigen::Index entering = 0;
    const double descent = v.transpose().lazyProduct(residual).maxCoeff(&entering);
    if (descent < 1e-13 || positive.size() == 6) return false;
    positive.conservativeResize(positive.size() + 1);
    positive.tail(1)[0] = entering;

    // Go towards the unconstrained solution on these columns, and drop any that reaches zero.
    for (double reach = 0; reach < 1;) {
      const Eigen::Matrix<double, 6, Eigen::Dynamic, 0, 6, 6> chosen =
          v(Eigen::seqN(0, 6), positive);
      const Short now = f(positive);
      const Short aim = chosen.householderQr().solve(b);
      reach = (aim.array() < 0).select(now.array() / (now - aim).array(), 1).minCoeff();
      f(positive) = now + reach * (aim - now);
      Eigen::Index kept = 0;
      for (const Eigen::Index k : positive) {
        if (f[k] > 1e-14) {
          positive[kept++] = k;
        } else {
          f[k] = 0;
        }
      }
      positive.conservativeResize(kept);
      if (kept == 0) return false;
    }
  }
  return false;
}

}  // namespace rivals
