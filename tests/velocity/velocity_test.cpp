#include <cmath>
#include <map>
#include <string>

#include "support/catch.hpp"
#include "support/threads.hpp"
#include "support/velocities.hpp"
#include "vortlet/velocity/fmm.hpp"

namespace vortlet::test {
namespace {

template <KernelPolicy Kernel>
constexpr int order_of = 0;
template <int Order>
constexpr int order_of<Gaussian<Order>> = Order;

/// Clumps of every size from the whole cloud's down to a ten-thousandth of it.
Cloud<> clustered_cloud(double least_gamma) {
  const Cloud<> centres = random_cloud(40, 2, 1);
  Cloud<> cloud;
  for (unsigned k = 0; k < 40; ++k) {
    const Cloud<> clump = random_cloud(100, std::pow(10, -0.1 * k), k, least_gamma);
    detail::append(cloud, transformed(clump, {1, 1}, centres.position(k)));
  }
  return cloud;
}

/// At every thirteenth target.
template <KernelPolicy Kernel, Real T>
auto error_against_plain_sum(const Cloud<T>& sources, const Cloud<T>& targets, double core_radius) {
  std::vector<Point<T>> sample;
  for (std::size_t i = 0; i < targets.size(); i += 13) sample.push_back(targets.position(i));
  return [&, exact = plain_sum(sources, sample, order_of<Kernel>, core_radius)](auto velocity) {
    Velocities found = evaluated(velocity, sources, targets);
    for (std::size_t k = 0; k < exact.size(); ++k) found[k] = found[13 * k];
    return relative_error(found, exact);
  };
}

}  // namespace

TEST_CASE("a positive vortex turns anticlockwise") {
  const Cloud<> vortex = cloud_of({{1, 1, 2 * pi}});
  const Velocities found =
      evaluated(DirectSum<Singular>({}), vortex, cloud_of({{3, 1, 0}, {1, 1, 0}}));
  CHECK(distance(found[0], {0, 0.5}) < 1e-15);
  CHECK(found[1] == Point<>{0, 0});
}

TEMPLATE_TEST_CASE("the direct sum and the FMM meet their tolerances", "", Singular, Gaussian<2>,
                   Gaussian<4>, Gaussian<6>) {
  const std::map<std::string, Cloud<>> clouds{
      {"uniform", random_cloud(4000, 2, 2)},
      {"mixed signs", random_cloud(4000, 2, 3, -1)},
      {"clustered", clustered_cloud(0.5)},
      {"clustered with mixed signs", clustered_cloud(-1)},
      {"lattice", lattice_cloud(60, 0.03)},
      {"line", transformed(random_cloud(3000, 2, 4, -1), {1, 0})},
      {"coincident", joined(lattice_cloud(70, 0), random_cloud(2000, 2, 5))}};
  const Cloud<> elsewhere = random_cloud(1500, 3, 6);
  for (const auto& entry : clouds) {
    const Cloud<>& sources = entry.second;
    for (const Cloud<>* targets : {&sources, &elsewhere}) {
      const auto error_of = error_against_plain_sum<TestType>(sources, *targets, 0.04);
      CAPTURE(entry.first, targets->size());
      CHECK(error_of(DirectSum<TestType>({.core_radius = 0.04})) < 2e-14);
      // With its terms given, it takes no mesh.
      CHECK(error_of(Fmm<TestType>({.core_radius = 0.04, .terms = 18})) < 1e-6);
      for (const double tolerance : {1e-3, 1e-6, 1e-9, 1e-13}) {
        CHECK(error_of(Fmm<TestType>({.core_radius = 0.04, .tolerance = tolerance})) < tolerance);
      }
    }
  }
}

TEST_CASE("the FMM takes the paper's order and angle, and float clouds") {
  const Cloud<float> cloud = transformed<float>(random_cloud(4000, 2, 7), {1, 1});
  const auto error_of = error_against_plain_sum<Gaussian<2>>(cloud, cloud, 0.02);
  CHECK(error_of(Fmm<>({.core_radius = 0.02})) < 1e-6);
  const double paper_error =
      error_of(Fmm<>({.core_radius = 0.02, .opening_angle = 0.8, .terms = 16}));
  CHECK(paper_error < 1e-4);
  CHECK(error_of(Fmm<>({.core_radius = 0.02, .opening_angle = 0.8, .terms = 4})) >
        10 * paper_error);
}

TEMPLATE_TEST_CASE("no expansion overflows on tiny, huge or distant clouds", "", Singular,
                   Gaussian<2>) {
  const Cloud<> unit = random_cloud(2000, 2, 8, -1);
  for (const double scale : {1e-100, 1e-12, 1e12, 1e100}) {
    const Cloud<> cloud = transformed(unit, {scale, scale}, {}, scale);
    const Fmm<TestType> fmm({.core_radius = 0.02 * scale, .tolerance = 1e-13});
    CHECK(error_against_plain_sum<TestType>(cloud, cloud, 0.02 * scale)(fmm) < 1e-13);
  }
  const Cloud<> apart = joined(unit, transformed(unit, {1, 1}, {1e8, 1e8}));
  CHECK(error_against_plain_sum<TestType>(apart, apart,
                                          0.02)(Fmm<TestType>({.core_radius = 0.02})) < 1e-6);
}

TEST_CASE("the periodic velocity meets its tolerance on any rectangle, with a net circulation") {
  const Point<> period = GENERATE(Point<>{2, 2}, Point<>{3.7, 1.2}, Point<>{1.1, 9});
  const Cloud<> cloud = random_cloud(300, 20, 9, -0.5);
  const Cloud<> probes = random_cloud(100, 12, 10);
  for (const Cloud<>* targets : {&cloud, &probes}) {
    const Velocities exact = fourier_sum(cloud, points_of(*targets), 0.15, period);
    for (const double tolerance : {1e-3, 1e-6, 1e-12}) {
      const VelocityParameters parameters{
          .core_radius = 0.15, .tolerance = tolerance, .period = period};
      CHECK(relative_error(evaluated(Fmm<>(parameters), cloud, *targets), exact) < tolerance);
    }
  }
}

TEST_CASE("the periodic velocity has zero mean") {
  Point<> mean;
  const Fmm<> fmm({.core_radius = 0.15, .tolerance = 1e-12, .period = {{2, 2}}});
  for (const Point<> u :
       evaluated(Fmm<>(fmm), cloud_of({{0.3, 0.8, 1}}), lattice_cloud(40, 0.05))) {
    mean = {mean.x + u.x / 1600, mean.y + u.y / 1600};
  }
  CHECK(distance(mean, {}) < 1e-12);
}

TEMPLATE_TEST_CASE("vorticity is the curl of the velocity", "", Gaussian<2>, Gaussian<4>,
                   Gaussian<6>) {
  const Cloud<> cloud = random_cloud(50, 1, 11, -1);
  const std::vector<Point<>> points = points_of(random_cloud(20, 1, 12));
  const std::vector<double> found = Fmm<TestType>({.core_radius = 0.1}).vorticity_at(cloud, points);
  const double d = 1e-6;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto [x, y] = points[i];
    const Velocities u =
        plain_sum(cloud, {{x + d, y}, {x - d, y}, {x, y + d}, {x, y - d}}, order_of<TestType>, 0.1);
    CHECK_THAT(found[i], WithinAbs((u[0].y - u[1].y - u[2].x + u[3].x) / (2 * d), 1e-6));
  }
}

TEST_CASE("in a box hardly wider than a blob, the vorticity adds up to the circulation") {
  const Fmm<> fmm({.core_radius = 0.5, .period = {{2, 2}}});
  double total = 0;
  for (const double value :
       fmm.vorticity_at(cloud_of({{0.3, 0.8, 1}}), points_of(lattice_cloud(20, 0.1))))
    total += value * 0.01;
  CHECK_THAT(total, WithinAbs(1, 1e-10));
}

TEST_CASE("the FMM has the same bits on any number of threads") {
  const Cloud<> cloud = joined(clustered_cloud(-1), random_cloud(6000, 2, 13));
  const auto run = [&] { return evaluated(Fmm<>({.core_radius = 0.01}), cloud, cloud); };
  const Velocities serial = on_threads(1, run);
  for (const int threads : {2, 7}) CHECK((on_threads(threads, run) == serial));
}

TEST_CASE("velocities refuse bad input") {
  const auto refuses = [](const VelocityParameters& parameters, const std::string& cause) {
    CHECK_THROWS_MATCHES(Fmm<>(parameters), ParameterError, MessageContains(cause));
  };
  refuses({}, "core_radius is 0");
  refuses({.core_radius = 1, .tolerance = 1e-20}, "[1e-13, 0.1]");
  refuses({.core_radius = 1, .opening_angle = 1}, "opening_angle is 1");
  refuses({.core_radius = 1, .terms = 100}, "terms is 100");
  refuses({.core_radius = 1, .period = {{2, 50}}}, "to hold a blob");
  const Cloud<> good = cloud_of({{0, 0, 1}});
  const Cloud<> bad = cloud_of({{0, 0, 1}, {std::nan(""), 0, 1}});
  CHECK_THROWS_MATCHES(evaluated(Fmm<Singular>({}), bad, good), ParticleError,
                       MessageContains("particle 1"));
  CHECK_THROWS_MATCHES(evaluated(Fmm<Singular>({}), good, bad), ParticleError,
                       MessageContains("is nan"));
}

}  // namespace vortlet::test
