#pragma once

// Discretisation-corrected particle strength exchange, of Schrader, Reboux and Sbalzarini. Each
// particle's kernel is a Gaussian times a polynomial of its own, which makes the sum over its
// neighbours exact up to a degree. So it bears more disorder, and is regridded less often.

#include <cmath>
#include <cstddef>
#include <numbers>

#include "strength_exchange.hpp"

#include <Eigen/Cholesky>

namespace rivals {

/// x, y, x², xy, y², x³, ...
template <int Degree>
auto monomials(double x, double y) {
  Eigen::Vector<double, Degree*(Degree + 3) / 2> powers;
  powers.template head<2>() << x, y;
  for (int degree = 2, k = 2; degree <= Degree; ++degree, ++k) {
    for (int term = 0; term < degree; ++term, ++k) powers[k] = x * powers[k - degree];
    powers[k] = y * powers[k - degree - 1];
  }
  return powers;
}

template <int Order>
requires(Order == 2 || Order == 4) void corrected_exchange(Cloud& cloud, const Problem& problem) {
  using Vector = decltype(monomials<Order + 1>(0, 0));
  using Matrix = Eigen::Matrix<double, Vector::SizeAtCompileTime, Vector::SizeAtCompileTime>;
  constexpr double reach = Order == 2 ? 2.5 : 3.5;
  const double h = problem.spacing;
  const Vector laplacians = 2 * (Vector::Unit(2) + Vector::Unit(4));

  const auto exchange = [&](const Cloud& now, const Neighbours& neighbours, Cloud& rates) {
    for (std::size_t i = 0; i < now.size(); ++i) {
      Matrix moments = Matrix::Zero();
      Vector differences = Vector::Zero();
      double uncorrected = 0;
      // At the rim the neighbours lie to one side, and the correction would be unstable.
      const bool inside =
          static_cast<double>(neighbours[i].size()) > 0.8 * std::numbers::pi * reach * reach - 1;
      for (const std::size_t j : neighbours[i]) {
        const double x = (now.x()[j] - now.x()[i]) / h, y = (now.y()[j] - now.y()[i]) / h;
        const double weight = std::exp(-x * x - y * y);
        const double difference = weight * (now.gamma()[j] - now.gamma()[i]);
        uncorrected += 4 / std::numbers::pi * difference;
        if (!inside) continue;
        const Vector powers = monomials<Order + 1>(x, y);
        moments.noalias() += (weight * powers) * powers.transpose();
        differences += difference * powers;
      }
      rates.gamma()[i] = problem.viscosity / (h * h) *
                         (inside ? moments.llt().solve(laplacians).dot(differences) : uncorrected);
    }
  };
  advance_on_lattices(cloud, problem, 3, reach, exchange);
}

}  // namespace rivals
