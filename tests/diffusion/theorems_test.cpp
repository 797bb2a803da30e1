// The lemma and the theorems of Kirchhart and Obi's section 3.

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/stencils.hpp"
#include "support/velocities.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/velocity/direct_sum.hpp"

namespace vortlet::test {
namespace {

double wave(Point<> p) { return std::sin(p.x + 0.4) * std::cos(0.7 * p.y - 0.2); }
constexpr double wave_eigenvalue = -1.49;

/// ⟨Δ_h ω, φ⟩ for the wave φ.
double weak_laplacian(const Cloud<>& cloud, const std::vector<double>& rates) {
  double total = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) total += rates[i] * wave(cloud.position(i));
  return total;
}

/// The weak error of the worst vorticity with Σ|Γ| = 1, which is one particle, on a fixed pattern
/// that shrinks with h.
template <StencilScheme Scheme>
double worst_weak_error(double h) {
  Cloud<> cloud = random_cloud(400, 20 * h, 1);
  Laplacian<double, Scheme> laplacian(unreduced(h));
  laplacian.update(cloud);
  double worst = 0;
  for (std::size_t i = 0; i < 400; ++i) {
    std::ranges::fill(cloud.gamma(), 0);
    cloud.gamma()[i] = 1;
    const double exact = wave_eigenvalue * wave(cloud.position(i));
    worst = std::max(worst, std::abs(weak_laplacian(cloud, rates_of(laplacian, cloud)) - exact));
  }
  return worst;
}

}  // namespace

TEMPLATE_TEST_CASE("lemma 1: |f_ii| lies between 4/(Rh)² and 4/(rh)²", "", PaperStencils<1>,
                   PaperStencils<2>) {
  Cloud<> cloud = lattice_cloud(30, 0.1, 0.3, 0.45);
  Laplacian<double, TestType> laplacian(unreduced(0.1));
  const LaplacianReport report = laplacian.update(cloud);
  REQUIRE(report.stencils.widened == 0);
  const StencilSurvey found = survey(laplacian, cloud, 0.1);
  CHECK(found.least_outflow >= 1);
  CHECK(found.greatest_outflow <= 16);
  CHECK_THAT(report.a_priori_bound, WithinRel(0.05 * 0.05 / 4, 1e-14));
  CHECK(report.a_priori_bound <= report.a_posteriori_bound);
}

TEMPLATE_TEST_CASE("theorem 1: the operator is weakly consistent of order n", "", PaperStencils<1>,
                   PaperStencils<2>) {
  const double order =
      std::log2(worst_weak_error<TestType>(0.004) / worst_weak_error<TestType>(0.002));
  CHECK_THAT(order, WithinAbs(TestType::order, 0.1));
}

TEST_CASE("theorem 2: the l1 norm of an Euler step is one up to the bound, and above one past it") {
  Cloud<> cloud = random_cloud(500, 2, 2);
  Laplacian<double, PaperStencils<1>> laplacian(unreduced(0.1));
  const double bound = laplacian.update(cloud).a_posteriori_bound;
  const auto norm_at = [&](double step) {
    Eigen::SparseMatrix<double> matrix =
        step * Eigen::SparseMatrix<double>(laplacian.matrix().transpose());
    double norm = 0;
    for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
      matrix.coeffRef(j, j) += 1;
      norm = std::max(norm, matrix.col(j).cwiseAbs().sum());
    }
    return norm;
  };
  for (const double fraction : {0.1, 0.9, 1.0})
    CHECK_THAT(norm_at(fraction * bound), WithinAbs(1, 1e-14));
  CHECK_THAT(norm_at(1.01 * bound), WithinAbs(1.02, 1e-12));
}

TEMPLATE_TEST_CASE("theorem 3: the semi-discrete equations keep circulation and both momenta", "",
                   PaperStencils<1>, StencilsOf<2>) {
  const double viscosity = 0.03;
  Cloud<> cloud = transformed(random_cloud(400, 2, 3, -1), {1, 1}, {0.3, -0.2});
  Laplacian<double, TestType> laplacian(unreduced(0.1));
  laplacian.update(cloud);
  const std::vector<double> rates = rates_of(laplacian, cloud);
  const Velocities velocities = evaluated(DirectSum<>({.core_radius = 0.3}), cloud, cloud);
  Invariants change;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const auto [x, y] = cloud.position(i);
    const auto [u, v] = velocities[i];
    const double gamma = cloud.gamma()[i];
    const double rate = viscosity * rates[i];
    change.circulation += rate;
    change.linear_momentum.x += gamma * u + rate * x;
    change.linear_momentum.y += gamma * v + rate * y;
    change.angular_momentum += 2 * gamma * (x * u + y * v) + rate * (x * x + y * y);
  }
  CHECK_THAT(change.circulation, WithinAbs(0, 1e-11));
  CHECK(distance(change.linear_momentum, {}) < 1e-11);
  CHECK_THAT(change.angular_momentum,
             WithinAbs(4 * viscosity * invariants(cloud).circulation, 1e-11));
}

TEST_CASE("theorem 4: reduction leaves out the weakest particles, within its bound") {
  const double h = 0.05;
  Cloud<> cloud = gaussian_vortex(h, 0.3, 1);
  Laplacian<> full(unreduced(h));
  Laplacian<> reduced({.spacing = h});
  full.update(cloud);
  const std::size_t diffused = reduced.update(cloud).stencils.total();
  full.update(cloud);

  std::vector<double> ascending(cloud.gamma().begin(), cloud.gamma().end());
  std::ranges::sort(ascending);
  double left_out = 0;
  for (std::size_t k = 0; k < cloud.size() - diffused; ++k) left_out += ascending[k];
  const double budget = h * h * h * strength_of(cloud);
  CHECK(left_out <= budget);
  CHECK(left_out + ascending[cloud.size() - diffused] > budget);

  const double difference = weak_laplacian(cloud, rates_of(full, cloud)) -
                            weak_laplacian(cloud, rates_of(reduced, cloud));
  CHECK(std::abs(difference) > 0);
  CHECK(std::abs(difference) <= 4 / (0.25 * h * h) * left_out);
}

TEST_CASE("the undiffused share has a length scale and limits") {
  using detail::undiffused_share;
  CHECK_THAT(undiffused_share({.spacing = 20, .length_scale = 1000, .reduction_constant = 2}, 2),
             WithinRel(3.2e-7, 1e-12));
  CHECK(undiffused_share({.spacing = 5}, 1) == 1e-3);
  CHECK(undiffused_share({.spacing = 1e-9}, 1) == 1e-12);
  CHECK(undiffused_share({.spacing = 5, .undiffused_share = 0.25}, 1) == 0.25);
}

TEST_CASE("particles of equal strength diffuse together") {
  Cloud<> cloud = lattice_cloud(20, 1);
  CHECK(Laplacian<>({.spacing = 1, .undiffused_share = 0.3}).update(cloud).stencils.total() == 400);
}

}  // namespace vortlet::test
