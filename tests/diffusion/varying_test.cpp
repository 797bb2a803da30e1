// The Laplacian with a diffusivity for each particle, in the plane and in space.

#include <algorithm>
#include <cmath>
#include <random>
#include <vector>

#include "support/catch.hpp"
#include "vortlet/space.hpp"

namespace vortlet::test::varying {

using Values = std::vector<double>;

struct Corrected : DefaultStencils {
  static constexpr bool corrected = true;
};

/// The amounts exp(−10r²), on a jittered lattice in a ball.
template <class Scheme>
auto gaussian(double h, double radius, double jitter) {
  constexpr bool in_space = std::same_as<typename Scheme::Domain, Space>;
  std::conditional_t<in_space, Cloud3<double, double>, Cloud<>> cloud;
  std::mt19937 random(1);
  std::uniform_real_distribution<> shift(-jitter, jitter);
  const int n = static_cast<int>(radius / h);
  for (int k = in_space ? -n : 0; k <= (in_space ? n : 0); ++k) {
    for (int j = -n; j <= n; ++j) {
      for (int i = -n; i <= n; ++i) {
        detail::PointIn<typename Scheme::Domain> p{h * (i + shift(random)),
                                                   h * (j + shift(random))};
        if constexpr (in_space) p.z = h * (k + shift(random));
        const double squared = detail::squared_length(p);
        if (squared < radius * radius) cloud.add(p, std::exp(-10 * squared));
      }
    }
  }
  return cloud;
}

TEMPLATE_TEST_CASE("a varying diffusivity has the weights f (ν_i + ν_j)/2, and their bound", "",
                   DefaultStencils, SpaceStencils) {
  auto cloud = gaussian<TestType>(0.3, 1, 0.4);
  Laplacian<double, TestType> laplacian({.spacing = 0.3});
  laplacian.update(cloud);
  const auto size = static_cast<Eigen::Index>(cloud.size());
  Eigen::VectorXd nu(size), rates(size);
  for (Eigen::Index i = 0; i < size; ++i) nu[i] = static_cast<double>(i * i % 11);
  const double bound = laplacian.apply(cloud, nu, rates);

  Eigen::MatrixXd g = laplacian.matrix();
  g.diagonal().setZero();
  g = (nu.asDiagonal() * g + g * nu.asDiagonal()).eval() / 2;
  g.diagonal() = -g.rowwise().sum().eval();
  const Eigen::Map<Eigen::VectorXd> amounts(cloud.gamma().data(), size);
  CHECK((rates - g.transpose() * amounts).cwiseAbs().maxCoeff() < 1e-12);
  CHECK_THAT(bound, WithinRel(-1 / g.diagonal().minCoeff(), 1e-13));
  CHECK_THAT(rates.sum(), WithinAbs(0, 1e-11));
  CHECK((amounts + 0.999 * bound * rates).minCoeff() >= 0);

  nu[3] = -1;
  CHECK_THROWS_WITH(laplacian.apply(cloud, nu, rates), Contains("diffusivity of particle 3"));
  CHECK_THROWS_WITH(laplacian.apply(cloud, Values(3), rates), Contains("3 entries"));
}

double tenfold(double squared_radius) { return 10 - 9 * std::exp(-4 * squared_radius); }
double probe(double squared_radius) { return std::exp(-8 * squared_radius); }

/// The probe after a `time` of diffusion, by finite volumes in the radius, at intervals of `width`.
Values diffused_probe(int dimension, double width, double time) {
  Values values(static_cast<std::size_t>(2 / width)), fluxes(values.size() + 1);
  const auto radius = [&](std::size_t k, double shift) {
    return (static_cast<double>(k) + shift) * width;
  };
  for (std::size_t k = 0; k < values.size(); ++k) values[k] = probe(std::pow(radius(k, 0), 2));
  const int steps = static_cast<int>(time * 40 / (width * width));
  for (int step = 0; step < steps; ++step) {
    for (std::size_t k = 0; k + 1 < values.size(); ++k) {
      const double r = radius(k, 0.5);
      fluxes[k + 1] =
          tenfold(r * r) * std::pow(r, dimension - 1) * (values[k + 1] - values[k]) / width;
    }
    for (std::size_t k = 0; k < values.size(); ++k) {
      const double volume =
          std::pow(radius(k, 0.5), dimension) - std::pow(std::max(radius(k, -0.5), 0.0), dimension);
      values[k] += time / steps * dimension * (fluxes[k + 1] - fluxes[k]) / volume;
    }
  }
  return values;
}

// The operator is self-adjoint. So the probe of the final amounts is the diffused probe of the
// first.
TEMPLATE_TEST_CASE("a diffusivity that varies tenfold has second order", "[slow]", DefaultStencils,
                   SpaceStencils, Corrected) {
  constexpr double end = 4e-3, width = 0.01;
  const Values known = diffused_probe(detail::dimension_of<typename TestType::Domain>, width, end);
  const auto error_at = [&](double h) {
    auto cloud = gaussian<TestType>(h, 0.8, 0.25);
    Laplacian<double, TestType> laplacian({.spacing = h});
    const auto squared = [&](std::size_t i) { return detail::squared_length(cloud.position(i)); };
    double exact = 0, found = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const double place = std::sqrt(squared(i)) / width;
      const auto k = static_cast<std::size_t>(place);
      exact += cloud.gamma()[i] * std::lerp(known[k], known[k + 1], place - std::floor(place));
    }
    for (double time = 0; time < end;) {
      laplacian.update(cloud);
      Values nu(cloud.size()), rates(cloud.size());
      for (std::size_t i = 0; i < cloud.size(); ++i) nu[i] = tenfold(squared(i));
      const double step = std::min(laplacian.apply(cloud, nu, rates), end - time);
      for (std::size_t i = 0; i < cloud.size(); ++i) cloud.gamma()[i] += step * rates[i];
      time += step;
    }
    for (std::size_t i = 0; i < cloud.size(); ++i) found += cloud.gamma()[i] * probe(squared(i));
    return std::abs(found / exact - 1);
  };
  const double coarse = error_at(0.16), fine = error_at(0.08);
  CHECK(fine < 8e-4);
  CHECK(coarse / fine > 3.8);
}

}  // namespace vortlet::test::varying
