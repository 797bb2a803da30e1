#include "vortlet/regridding/regridding.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "support/stencils.hpp"
#include "support/threads.hpp"
#include "vortlet/particles/adaptors.hpp"
#include "vortlet/particles/invariants.hpp"

namespace vortlet::test {
namespace {

double moment_about(const Cloud<>& cloud, int a, int b, Point<> centre = {}) {
  long double total = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i)
    total += cloud.gamma()[i] * std::pow(cloud.x()[i] - centre.x, a) *
             std::pow(cloud.y()[i] - centre.y, b);
  return static_cast<double>(total);
}

Cloud<> regridded(Cloud<> cloud, const Parameters& parameters) {
  parameters.period ? Regridding<double, StencilsOf<1, Periodic>>(parameters).apply(cloud)
                    : Regridding<>(parameters).apply(cloud);
  return cloud;
}

/// The greatest error of Γ/h² against a Gaussian vortex of unit circulation, relative to its peak.
double gaussian_misfit(const Cloud<>& cloud, double spacing, double radius) {
  double worst = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i) {
    const double exact = std::exp(-std::pow(distance({}, cloud.position(i)) / radius, 2));
    worst =
        std::max(worst, std::abs(cloud.gamma()[i] * pi * std::pow(radius / spacing, 2) - exact));
  }
  return worst;
}

}  // namespace

TEST_CASE("regridding keeps every moment up to degree 7 in each coordinate") {
  const Cloud<> before = random_cloud(500, 2, 1, -1);
  const Cloud<> after = regridded(before, unreduced(0.05));
  for (int a = 0; a <= 7; ++a) {
    for (int b = 0; b <= 7; ++b)
      CHECK_THAT(moment_about(after, a, b), WithinAbs(moment_about(before, a, b), 1e-12));
  }
  CHECK(std::abs(moment_about(after, 8, 0) - moment_about(before, 8, 0)) > 1e-10);
  CHECK_THAT(least_distance(after, 0), WithinRel(0.05 * std::sqrt(2 / std::sqrt(3)), 1e-12));
}

TEST_CASE("trimming keeps the moments up to degree 2, and the rim stops growing") {
  Cloud<> cloud = gaussian_vortex(0.05, 0.2, 1, {}, 0);
  const double circulation = moment_about(cloud, 0, 0);
  const double spread = invariants(cloud).angular_momentum;
  Regridding<> regridding({.spacing = 0.05});
  std::vector<std::size_t> sizes;
  for (int round = 1; round <= 400; ++round) {
    cloud = transformed(cloud, {1, 1}, {0.0173, -0.0091});
    regridding.apply(cloud);
    sizes.push_back(cloud.size());
  }
  const Point<> centre{400 * 0.0173, -400 * 0.0091};
  CHECK_THAT(moment_about(cloud, 0, 0), WithinRel(circulation, 1e-13));
  CHECK_THAT(moment_about(cloud, 1, 0, centre), WithinAbs(0, 1e-11));
  CHECK_THAT(moment_about(cloud, 2, 0, centre) + moment_about(cloud, 0, 2, centre),
             WithinRel(spread, 1e-8));
  CAPTURE(sizes[0], sizes[99], sizes[199], sizes[399]);
  CHECK(4 * sizes[399] < 5 * sizes[199]);
  CHECK(sizes[399] < 2 * sizes[0]);
}

TEST_CASE("regridding takes memory for the particles, not for their bounding box") {
  const Cloud<> before = transformed(random_cloud(200, 1, 2), {1e9, 1e9});
  const Cloud<> after = regridded(before, {.spacing = 1});
  CHECK(after.size() <= 110 * before.size());
  CHECK_THAT(moment_about(after, 0, 0), WithinRel(moment_about(before, 0, 0), 1e-14));
}

TEST_CASE("regridding has the same bits on 1, 2 or 7 threads") {
  const auto run = [] { return regridded(gaussian_vortex(0.01, 0.2, 1), {.spacing = 0.01}); };
  const Cloud<> serial = on_threads(1, run);
  for (const int threads : {2, 7}) CHECK((on_threads(threads, run) == serial));
}

TEST_CASE("regridding works on one's own storage, and keeps a field where no circulation is") {
  const Cloud<> vortex = gaussian_vortex(0.05, 0.1, 1),
                blob = gaussian_vortex(0.05, 0.1, 1e-20, {3, 0});
  std::vector<float> x, y, gamma, dye;
  for (const Cloud<>* part : {&vortex, &blob}) {
    for (std::size_t i = 0; i < part->size(); ++i) {
      x.push_back(static_cast<float>(part->x()[i]));
      y.push_back(static_cast<float>(part->y()[i]));
      gamma.push_back(part == &vortex ? static_cast<float>(part->gamma()[i]) : 0);
      dye.push_back(part == &blob ? static_cast<float>(part->gamma()[i]) : 0);
    }
  }
  Regridding<float> regridding({.spacing = 0.05});
  const std::size_t size = regridding.plan(Columns(x, y, gamma), dye);
  const Cloud<float> cloud = regridding.particles();
  REQUIRE((cloud.size() == size && regridding.field(0).size() == size));
  double dye_moment = 0;
  for (std::size_t i = 0; i < size; ++i) dye_moment += regridding.field(0)[i] * cloud.x()[i];
  CHECK_THAT(dye_moment, WithinRel(moment_about(blob, 1, 0), 1e-6));
  CHECK_THAT(invariants(cloud).circulation, WithinRel(moment_about(vortex, 0, 0), 1e-6));
  CHECK_THROWS_AS(regridding.field(1), ParameterError);
}

TEST_CASE("in any periodic box, a wave stays that wave") {
  const Point<> box = GENERATE(Point<>{1, 1}, Point<>{2.3, 0.71}, Point<>{0.13, 5});
  const Cloud<> before = transformed(random_cloud(300, 1, 3, -1), {3 * box.x, 3 * box.y});
  const Cloud<> after = regridded(before, {.spacing = 0.02, .period = box});
  const auto wave = [&](const Cloud<>& cloud) {
    double total = 0;
    for (std::size_t i = 0; i < cloud.size(); ++i) {
      const double phase = box.x > box.y ? cloud.x()[i] / box.x : cloud.y()[i] / box.y;
      total += cloud.gamma()[i] * (1 + std::sin(2 * pi * phase + 1));
    }
    return total;
  };
  CHECK_THAT(wave(after), WithinAbs(wave(before), 1e-6));
  CHECK(least_distance(after, 0, box) > 0.018);
  CHECK(static_cast<double>(after.size()) < 1.2 * box.x * box.y / (0.02 * 0.02));
  for (const Point<> p : points_of(after))
    REQUIRE((std::abs(p.x) < box.x / 2 && std::abs(p.y) < box.y / 2));
}

TEST_CASE("particles are brought to a finer or a coarser spacing") {
  const Cloud<> given = gaussian_vortex(0.03, 0.3, 1, {}, 0);
  for (const double spacing : {0.007, 0.02, 0.045}) {
    Regridding<> regridding({.spacing = spacing});
    regridding.plan_from(0.03, given);
    CHECK(gaussian_misfit(regridding.particles(), spacing, 0.3) < 1e-4);
    CHECK_THAT(moment_about(regridding.particles(), 0, 0),
               WithinRel(moment_about(given, 0, 0), 1e-14));
  }
  CHECK_THROWS_WITH(Regridding<>({.spacing = 1e-6}).plan_from(0.03, given),
                    Contains("max_particles"));
}

TEST_CASE("a cloud that cannot be regridded is left as it was") {
  const Cloud<> vortex = cloud_of({{0.3, 0.3, 1}});
  Cloud<> cloud = vortex;
  CHECK_THROWS_WITH(Regridding<>({.spacing = 1, .max_particles = 9}).apply(cloud),
                    Contains("max_particles = 9"));
  std::vector<double> dye{std::nan("")};
  CHECK_THROWS_AS(Regridding<>({.spacing = 1}).apply(cloud, dye), ParticleError);
  CHECK(cloud == vortex);
  CHECK(regridded({}, {.spacing = 1}).empty());
}

}  // namespace vortlet::test
