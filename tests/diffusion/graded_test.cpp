// The operators with a spacing that varies, against brute force.

#include <cmath>
#include <memory>
#include <vector>

#include "support/catch.hpp"
#include "support/graded.hpp"
#include "support/velocities.hpp"
#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/diffusion/removal.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/regridding/regridding.hpp"
#include "vortlet/velocity/graded_fmm.hpp"

namespace vortlet::test {

TEST_CASE("a search finds the ring of the local spacing, over a ratio of 100") {
  const Cloud<> cloud = widening_cloud();
  const detail::Ring ring{0.5, 3};
  auto grid = detail::grid_for<Plane>(finest_spacing, {}, ring);
  grid.build(cloud.size() - 200, detail::positions_of(cloud),
             std::make_shared<detail::GivenGrading>(finest_spacing, widening_spacing));
  while (grid.size() < cloud.size()) grid.add(cloud.position(grid.size()));
  detail::Neighbours found;
  for (std::size_t i = 0; i < cloud.size(); i += 7) {
    std::size_t count = 0;
    for (const Point<> p : points_of(cloud)) {
      const double spacings = distance(p, cloud.position(i)) / widening_spacing(cloud.position(i));
      count += spacings >= ring.inner && spacings <= ring.outer;
    }
    grid.find_around(grid.slot(i), ring, found);
    REQUIRE(found.size == count);
  }
}

TEST_CASE("a graded Laplacian is exact on quadratics, with stencils of the local size") {
  Cloud<> cloud = widening_cloud();
  const std::size_t given = cloud.size();
  Laplacian<double, Graded<>> laplacian({.spacing = finest_spacing, .undiffused_share = 0},
                                        widening_spacing);
  CHECK(laplacian.update(cloud).inserted < given / 4);
  std::vector<double> values, result(cloud.size());
  for (const auto [x, y] : points_of(cloud)) values.push_back(x * x + 2 * y * y - 3 * x * y + x);
  laplacian.apply_to_values(values, result);
  for (std::size_t i = 0; i < given; ++i) REQUIRE_THAT(result[i], WithinAbs(6, 1e-7));
  const Eigen::SparseMatrix<double> matrix = laplacian.matrix();
  for (int column = 0; column < matrix.outerSize(); ++column) {
    for (Eigen::SparseMatrix<double>::InnerIterator entry(matrix, column); entry; ++entry) {
      if (entry.row() == column) continue;
      const Point<> p = cloud.position(static_cast<std::size_t>(entry.row()));
      const double spacings =
          distance(p, cloud.position(static_cast<std::size_t>(column))) / laplacian.spacing_at(p);
      REQUIRE((entry.value() > 0 && spacings > 0.499 && spacings < 3.001));
    }
  }
}

TEST_CASE("reduction goes by vorticity, so that fine particles diffuse beside coarse ones") {
  Cloud<> cloud = widening_cloud();
  const std::size_t given = cloud.size();
  for (std::size_t i = 0; i < given; ++i)
    cloud.gamma()[i] = std::pow(widening_spacing(cloud.position(i)), 2);
  Laplacian<double, Graded<>> laplacian({.spacing = finest_spacing, .undiffused_share = 0.01},
                                        widening_spacing);
  CHECK(laplacian.update(cloud).stencils.total() == given);
}

TEST_CASE("removal and regridding coarsen a fine cloud, and keep its moments") {
  const Cloud<> fine = gaussian_vortex(0.01, 0.2, 1, {1, 0});
  const auto check = [&](const Cloud<>& cloud, double tolerance) {
    CHECK(cloud.size() < fine.size() / 10);
    CHECK_THAT(invariants(cloud).circulation, WithinRel(invariants(fine).circulation, 1e-13));
    CHECK(distance(invariants(cloud).linear_momentum, invariants(fine).linear_momentum) <
          tolerance);
    CHECK_THAT(invariants(cloud).angular_momentum,
               WithinRel(invariants(fine).angular_momentum, tolerance));
  };
  Cloud<> cloud = fine;
  Removal<double, Graded<>> removal({.spacing = finest_spacing}, widening_spacing);
  while (removal.apply(cloud) > 0) continue;
  check(cloud, 1e-5);
  cloud = fine;
  Regridding<double, Graded<>>({.spacing = finest_spacing}, widening_spacing).apply(cloud);
  check(cloud, 1e-9);
  CHECK(flow_difference(cloud, fine) < 1e-3);
}

TEST_CASE("graded blobs are summed to the tolerance, and keep the impulse") {
  const Cloud<> cloud = widening_cloud(), few = lattice_cloud(3, 0.3);
  for (const double tolerance : {1e-5, 1e-10}) {
    GradedFmm<Gaussian<6>> fmm({.core_radius = 2 * finest_spacing, .tolerance = tolerance},
                               finest_spacing, widening_spacing);
    const Velocities own = evaluated(fmm, cloud, cloud);
    CHECK(relative_error(own, widening_sum(cloud, 300)) < tolerance);
    CHECK(relative_error(evaluated(fmm, few, few), widening_sum(few, 9)) < 1e-13);
    double drift = 0, scale = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      drift += cloud.gamma()[i] * own[i].x;
      scale += std::abs(cloud.gamma()[i] * own[i].x);
    }
    CHECK(std::abs(drift) < tolerance * scale);
  }
}

}  // namespace vortlet::test
