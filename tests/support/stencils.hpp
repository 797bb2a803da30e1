#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "catch.hpp"
#include "clouds.hpp"
#include "vortlet/diffusion/laplacian.hpp"

namespace vortlet::test {

template <int Order, DomainPolicy Where = Plane>
struct StencilsOf : DefaultStencils {
  static constexpr int order = Order;
  using Domain = Where;
};

template <int Order>
struct PaperStencils : StencilsOf<Order> {
  static constexpr bool fill_every_segment = true;
  static constexpr bool least_error = false;
  static constexpr bool keep_supports = false;
};

template <int Order>
struct CorrectedStencils : StencilsOf<Order> {
  static constexpr bool corrected = true;
};

/// Every particle with circulation diffuses.
inline Parameters unreduced(double spacing) { return {.spacing = spacing, .undiffused_share = 0}; }

/// What the rows of F amount to, in units of the spacing.
struct StencilSurvey {
  double worst_moment = 0;
  double least_weight = 0;
  double nearest = 1e300;
  double farthest = 0;
  double least_outflow = 1e300;
  double greatest_outflow = 0;
  double mean_fourth_moment = 0;
};

/// Looks at the rows of all particles that have circulation.
template <Real T, StencilScheme Scheme>
StencilSurvey survey(const Laplacian<T, Scheme>& laplacian, const Cloud<T>& cloud, double h,
                     Point<> period = {}) {
  const Eigen::SparseMatrix<T, Eigen::RowMajor> matrix = laplacian.matrix();
  const auto position = detail::positions_of(cloud);
  StencilSurvey result;
  double rows = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    if (cloud.gamma()[i] == 0) continue;
    std::array<std::array<double, 4>, 4> moments{};
    moments[2][0] = moments[0][2] = -2;
    double outflow = 0;
    for (typename decltype(matrix)::InnerIterator entry(matrix, static_cast<Eigen::Index>(i));
         entry; ++entry) {
      const auto j = static_cast<std::size_t>(entry.col());
      const Point<> d = separation(position(i), position(j), period);
      const double weight = entry.value() * h * h;
      for (std::size_t a = 0; a <= Scheme::order + 1; ++a) {
        for (std::size_t b = 0; a + b <= Scheme::order + 1; ++b)
          moments[a][b] += weight * std::pow(d.x / h, a) * std::pow(d.y / h, b);
      }
      if (j == i) continue;
      const double r = std::hypot(d.x, d.y) / h;
      outflow += weight;
      result.least_weight = std::min(result.least_weight, weight);
      result.nearest = std::min(result.nearest, r);
      result.farthest = std::max(result.farthest, r);
      result.mean_fourth_moment += weight * std::pow(r, 4);
    }
    for (const auto& row : moments) {
      for (const double moment : row)
        result.worst_moment = std::max(result.worst_moment, std::abs(moment));
    }
    result.least_outflow = std::min(result.least_outflow, outflow);
    result.greatest_outflow = std::max(result.greatest_outflow, outflow);
    ++rows;
  }
  result.mean_fourth_moment /= rows;
  return result;
}

template <StencilScheme Scheme>
std::vector<double> rates_of(Laplacian<double, Scheme>& laplacian, const Cloud<>& cloud) {
  std::vector<double> rates(cloud.size());
  laplacian.apply(cloud, rates);
  return rates;
}

}  // namespace vortlet::test
