#include <cmath>
#include <vector>

#include "support/stencils.hpp"

namespace vortlet::test {
namespace {

/// The worst error in the Laplacian of a plane wave, well inside a hexagonal lattice. Its stencils
/// are isotropic to fourth order, so the correction cancels all of their leading error.
template <StencilScheme Scheme>
double hexagonal_wave_error(double h) {
  Cloud<> cloud = hexagonal_cloud(21, h);
  Laplacian<double, Scheme> laplacian(unreduced(h));
  laplacian.update(cloud);
  std::vector<double> values, laplacians(cloud.size());
  for (const auto [x, y] : points_of(cloud)) values.push_back(std::cos(0.6 * x + 0.8 * y));
  laplacian.apply_to_values(values, laplacians);
  double worst = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    if (distance({}, cloud.position(i)) < 3 * h)
      worst = std::max(worst, std::abs(laplacians[i] + values[i]));
  }
  return worst;
}

struct CorrectedTwice : CorrectedStencils<2> {
  static constexpr bool corrected_twice = true;
};

struct OnlyTwice : StencilsOf<2> {
  static constexpr bool corrected_twice = true;
};

}  // namespace

TEST_CASE("the correction raises the order from two to four") {
  CHECK_THAT(std::log2(hexagonal_wave_error<StencilsOf<2>>(0.2) /
                       hexagonal_wave_error<StencilsOf<2>>(0.1)),
             WithinAbs(2, 0.1));
  CHECK_THAT(std::log2(hexagonal_wave_error<CorrectedStencils<2>>(0.2) /
                       hexagonal_wave_error<CorrectedStencils<2>>(0.1)),
             WithinAbs(4, 0.1));
}

TEST_CASE("without the correction, no weight on a bent lattice is negative") {
  Cloud<> cloud = hexagonal_cloud(25, 1.0746);
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    cloud.x()[i] += 0.05 * std::sin(cloud.y()[i] / 2);
    cloud.gamma()[i] = distance(cloud.position(i), {}) < 6 ? 1 : 0;
  }
  Laplacian<double, OnlyTwice> laplacian(unreduced(1));
  laplacian.update(cloud);
  CHECK(survey(laplacian, cloud, 1).least_weight >= 0);
}

TEMPLATE_TEST_CASE("a lattice that is strained by a hair gets its stencils", "",
                   CorrectedStencils<2>, CorrectedTwice) {
  for (double strain = 1e-12; strain < 1e-3; strain *= 10) {
    Cloud<> cloud = hexagonal_cloud(25, 1.0746);
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      cloud.x()[i] += strain * std::sin(cloud.y()[i] / 3);
      cloud.y()[i] += strain * std::sin(cloud.x()[i] / 4 + 1);
      cloud.gamma()[i] = distance(cloud.position(i), {}) < 6 ? 1 : 0;
    }
    const LaplacianReport report = Laplacian<double, TestType>({.spacing = 1}).update(cloud);
    CAPTURE(strain);
    CHECK(report.stencils.total() == static_cast<std::size_t>(strength_of(cloud)));
    if (TestType::corrected_twice) CHECK(report.inserted == 0);
  }
}

// What is left is the anisotropic part of the lattice's sixth moments.
TEST_CASE("the second correction cancels most of the remaining error") {
  CHECK(hexagonal_wave_error<CorrectedTwice>(0.1) <
        hexagonal_wave_error<CorrectedStencils<2>>(0.1) / 20);
}

TEMPLATE_TEST_CASE(
    "the corrected bound comes within a tenth of the l1 norm, and stays within a fifth", "",
    CorrectedStencils<2>, CorrectedTwice) {
  std::size_t sharp = 0;
  for (unsigned seed = 1; seed <= 9; ++seed) {
    Cloud<> cloud = random_cloud(600, 25, seed);
    Laplacian<double, TestType> laplacian(unreduced(1));
    const double bound = laplacian.update(cloud).a_posteriori_bound;
    const Eigen::SparseMatrix<double> matrix = laplacian.matrix();
    const double norm = (matrix.cwiseAbs() * Eigen::VectorXd::Ones(matrix.cols())).maxCoeff();
    CHECK(norm * bound <= 2 + 1e-6);
    CHECK(norm * bound > 1.6);
    sharp += norm * bound > 1.8;
  }
  CHECK(sharp > 0);
}

TEMPLATE_TEST_CASE("the corrected bounds hold for the l1 norm of the matrix that is applied", "",
                   CorrectedStencils<2>, CorrectedTwice) {
  Cloud<> cloud = random_cloud(600, 25, 1);
  Laplacian<double, TestType> laplacian(unreduced(1));
  const LaplacianReport report = laplacian.update(cloud);
  const Eigen::SparseMatrix<double> matrix = laplacian.matrix();
  const double norm = (matrix.cwiseAbs() * Eigen::VectorXd::Ones(matrix.cols())).maxCoeff();
  CHECK(norm * report.a_posteriori_bound <= 2 + 1e-6);

  CHECK(report.a_priori_bound < report.a_posteriori_bound);

  const Eigen::VectorXd amounts = Eigen::VectorXd::LinSpaced(matrix.rows(), 0, 900).array().sin();
  Eigen::VectorXd rates(matrix.rows());
  laplacian.apply(amounts, rates);
  CHECK((matrix.transpose() * amounts - rates).norm() < 1e-12 * rates.norm());
}

}  // namespace vortlet::test
