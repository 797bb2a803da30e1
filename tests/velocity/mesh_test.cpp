#include <cmath>

#include <map>
#include <string>
#include <utility>

#include "support/catch.hpp"
#include "support/threads.hpp"
#include "support/velocities.hpp"
#include "vortlet/velocity/fmm.hpp"

namespace vortlet::test {
namespace {

template <int Order>
Velocities on_a_mesh(const Cloud<>& cloud, const VelocityParameters& parameters) {
  detail::MeshSum<Order> mesh(parameters);
  REQUIRE(mesh.cover(cloud));
  mesh.solve(cloud);
  Cloud<> velocities = cloud;
  mesh.evaluate(detail::Targets<double>{cloud.x(), cloud.y(), velocities.x(), velocities.y()},
                true);
  return points_of(velocities);
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("the mesh meets its tolerance, and keeps the impulse to rounding", "",
                       ((int Order), Order), 2, 4, 6) {
  const std::map<std::string, Cloud<>> clouds{
      {"mixed signs", random_cloud(1200, 1, 1, -1)},
      {"one sign", random_cloud(1200, 1, 2)},
      {"a thin strip", transformed(random_cloud(1200, 1, 3, -1), {6, 0.01})},
      {"far from the origin", transformed(random_cloud(1200, 1, 4, -1), {0.3, 1.7}, {1e4, -3e3})},
      {"a few blobs wide", random_cloud(1200, 0.4, 5, -1)},
      {"two clumps", joined(random_cloud(500, 0.01, 6),
                            transformed(random_cloud(500, 0.01, 7), {1, 1}, {0.9, 0.4}, -1))}};
  for (const auto& entry : clouds) {
    const Cloud<>& cloud = entry.second;
    const Velocities exact = plain_sum(cloud, points_of(cloud), Order, 0.05);
    for (const double tolerance : {0.1, 1e-4, 1e-6, 2e-7}) {
      CAPTURE(entry.first, tolerance);
      const Velocities found =
          on_a_mesh<Order>(cloud, {.core_radius = 0.05, .tolerance = tolerance});
      CHECK(relative_error(found, exact) < tolerance);
      Point<> change;
      double scale = 0;
      for (std::size_t i = 0; i < cloud.size(); ++i) {
        change = {change.x + cloud.gamma()[i] * found[i].x,
                  change.y + cloud.gamma()[i] * found[i].y};
        scale += std::abs(cloud.gamma()[i]) * distance(found[i], {});
      }
      CHECK(distance(change, {}) < 1e-12 * scale);
    }
  }
}

TEMPLATE_TEST_CASE_SIG("two meshes meet the tolerance on a cloud that leaves its box empty", "",
                       ((int Order), Order), 2, 6) {
  const double radius = 0.02;
  Cloud<> band = random_cloud(20'000, 1, 12, -1);
  for (std::size_t i = 0; i < band.size(); ++i) band.y()[i] = band.x()[i] + 0.05 * band.y()[i];
  band = transformed(band, {2, 2}, {30, -7});
  const Cloud<> others = transformed(band, {0.999, 0.999}, {0.03, -0.007});
  for (const double tolerance : {1e-4, 1e-6, 2e-7}) {
    detail::TwoLevelSum<Order> meshes({.core_radius = radius, .tolerance = tolerance});
    for (const Cloud<>* at : {&std::as_const(band), &others}) {
      CAPTURE(tolerance, at == &band);
      Cloud<> found = *at, again = *at;
      for (Cloud<>* result : {&found, &again}) {
        const detail::Targets<double> targets{at->x(), at->y(), result->x(), result->y()};
        REQUIRE(on_threads(result == &found ? 1 : 3, [&] { return meshes.sum(band, targets); }));
      }
      CHECK((found == again));
      Velocities sample, places;
      for (std::size_t i = 0; i < band.size(); i += 200) {
        sample.push_back(found.position(i));
        places.push_back(at->position(i));
      }
      CHECK(relative_error(sample, plain_sum(band, places, Order, radius)) < tolerance);
    }
  }
}

TEST_CASE("a mesh is refused for a cloud that leaves its box empty, or lies within a blob") {
  const Cloud<> clump = random_cloud(1000, 1, 8);
  detail::MeshSum<2> mesh({.core_radius = 0.05});
  CHECK(mesh.cover(clump));
  CHECK_FALSE(mesh.cover(transformed(clump, {0.01, 0.01})));
  CHECK_FALSE(mesh.cover(joined(clump, cloud_of({{30, 30, 1}}))));
  CHECK_FALSE(mesh.cover(joined(clump, cloud_of({{1e200, -1e200, 1}}))));
}

TEST_CASE("velocities on a mesh depend on neither earlier clouds nor the threads") {
  const Cloud<> cloud = random_cloud(6000, 2, 9, -1), inside = random_cloud(500, 1.9, 10);
  const VelocityParameters parameters{.core_radius = 0.06};
  const Velocities fresh =
      on_threads(1, [&] { return evaluated(Fmm<>(parameters), cloud, cloud); });
#ifdef VORTLET_COMPILED
  // This file's copy of the mesh has other flags than the library's, so they differ by 4e-14.
  CHECK(relative_error(fresh, on_a_mesh<2>(cloud, parameters)) < 2e-13);
#else
  CHECK((fresh == on_a_mesh<2>(cloud, parameters)));
#endif
  Fmm<> used(parameters);
  for (const double side : {3.0, 0.5}) {
    const Cloud<> other = random_cloud(5000, side, 11);
    evaluated(used, other, other);
    CHECK((on_threads(3, [&] { return evaluated(used, cloud, cloud); }) == fresh));
  }
  CHECK((evaluated(Fmm<>(used), cloud, cloud) == fresh));
  CHECK(relative_error(evaluated(used, cloud, inside),
                       plain_sum(cloud, points_of(inside), 2, 0.06)) < 1e-6);
}

}  // namespace vortlet::test
