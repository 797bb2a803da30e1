// The parts of the wall layer that take O(n) time, against their dense and direct counterparts.

#include <algorithm>
#include <cmath>
#include <vector>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "vortlet/geometry/shapes.hpp"
#include "vortlet/walls/detail/layout/wall_distance.hpp"
#include "vortlet/walls/detail/motion/induced_velocity.hpp"
#include "vortlet/walls/detail/no_slip/block_jacobi.hpp"
#include "vortlet/walls/no_slip.hpp"

namespace vortlet::test {
namespace {

/// A no-slip problem with the slips of a smooth flow, and a total on each body.
struct PanelProblem {
  detail::WallLayout layout;
  detail::PanelQuadrature<double> panels{layout};
  detail::RigidGroup all;
  detail::Buffer<double> slips, totals;

  PanelProblem(const std::vector<Body>& bodies, double spacing)
      : layout(bodies, spacing, false, true), slips(2 * panels.size()) {
    for (detail::Index body = 0; body < bodies.size(); ++body) {
      all.add(layout, body);
      totals.push_back(0.1 * (body % 3) - 0.1);
    }
    const auto velocity = [&](std::size_t k) {
      const Point<> p = panels.points().position(k);
      return detail::Vector(1 + 0.3 * p.y, 0.5 + 0.3 * p.x);
    };
    for (std::size_t panel = 0; panel < panels.size(); ++panel)
      panels.integrate(panel, velocity, &slips[2 * panel]);
  }

  /// From the solution of one dense system for all bodies.
  [[nodiscard]] double error_of(detail::Span<const double> found) const {
    detail::PanelSystem<double> dense(panels, all);
    double error = 0, norm = 0;
    for (std::size_t k = 0; const double exact : dense.solve(slips, totals)) {
      error += std::pow(found[k++] - exact, 2);
      norm += exact * exact;
    }
    for (std::size_t body = 0; body < totals.size(); ++body)
      CHECK_THAT(all.sum_on(body, found.data()), WithinAbs(totals[body], 1e-12));
    return std::sqrt(error / norm);
  }
};

/// Three in a row, of two shapes, and all of them moving.
std::vector<Body> array_of_bodies(int count) {
  std::vector<Body> bodies;
  for (int k = 0; k < count; ++k) {
    const int row = k / 3;
    const Outline outline = k % 2 == 0 ? ellipse(0.5, 0.3) : naca("4430").moved({-0.5, 0});
    bodies.push_back(Body(outline.rotated(k).moved({1.3 * (k % 3), 1.3 * row})).moving(Motion{}));
  }
  return bodies;
}

}  // namespace

TEST_CASE("the iterative no-slip solve agrees with the dense one, on thick and thin bodies") {
  for (const std::vector<Body>& bodies :
       {std::vector{Body(circle(1))}, std::vector{Body(rectangle(2, 0.004))},
        std::vector{Body(circle(0.2)), Body::container(rectangle(4, 0.7))}, array_of_bodies(4)}) {
    const bool is_plate = bodies[0].outline().area() < 0.01;  // Its tips are ill-conditioned.
    const PanelProblem problem(bodies, 0.05);
    detail::IterativePanelSystem<double, detail::Solo> system(problem.panels, problem.all, {});
    CHECK(problem.error_of(system.solve(problem.slips, problem.totals)) <
          (is_plate ? 5e-4 : 1.5e-5));
  }
}

TEST_CASE("the blocks of moving bodies together solve what one system for all of them does") {
  for (const int count : {2, 4, 8}) {
    const PanelProblem problem(array_of_bodies(count), 0.07);
    detail::BlockJacobi<double, detail::Solo> solver(problem.layout, {});
    detail::Buffer<double> found(problem.panels.size());
    solver.solve(problem.panels, problem.slips, problem.totals, found);
    CHECK(problem.error_of(found) < 2.5e-4);
  }
}

TEST_CASE("a wall of 20,000 particles gets the sheet of potential flow") {
  const double spacing = 2 * pi / 20'000;
  NoSlip<double> no_slip({.spacing = spacing, .stream = {1, 0}}, {Body(circle(1))});
  Cloud<> cloud;
  for (const Point<> p : no_slip.wall_positions()) cloud.add(p, 0);
  no_slip.solve(cloud, cloud.gamma());
  double worst = 0;
  for (std::size_t i = 0; i < cloud.size(); ++i)
    worst = std::max(worst, std::abs(cloud.gamma()[i] / spacing + 2 * cloud.y()[i]));
  CHECK(worst < 1e-3);
}

TEST_CASE("many turning bodies induce the sum of what each does") {
  std::vector<Body> bodies = array_of_bodies(9);
  bodies.push_back(Body::container(circle(5)).moving(Motion{}));
  const detail::WallLayout layout(bodies, 0.1, false);
  const detail::InducedVelocity induced(layout);
  std::vector<BodyState> states;
  for (std::size_t k = 0; k < bodies.size(); ++k)
    states.push_back({bodies[k].pivot(), 0, {0.1, 0}, std::cos(static_cast<double>(k))});
  const Cloud<> points = random_cloud(3000, 7, 1);
  Cloud<> found = transformed(points, {0, 0});
  induced.add(layout, states,
              detail::Targets<double>{points.x(), points.y(), found.x(), found.y()});
  double worst = 0;
  for (std::size_t i = 0; i < points.size(); ++i) {
    detail::Vector exact;
    for (detail::Index body = 0; body < bodies.size(); ++body)
      exact += induced.of(layout, body, states[body], points.position(i));
    worst = std::max(worst, distance(found.position(i), exact));
  }
  CHECK(worst < 3e-6);
}

TEST_CASE("the distance from many walls is that from the nearest site, to a part of a spacing") {
  const detail::WallLayout layout(array_of_bodies(9), 0.05, false);
  const std::vector<Point<>> points = points_of(random_cloud(501, 20, 2));
  std::vector<double> found(points.size());
  detail::WallDistance(layout).measure(points, 1, found);
  for (std::size_t i = 0; i < points.size(); ++i) {
    double exact = 1e9;
    for (const detail::WallSite& site : layout.sites())
      exact = std::min(exact, distance(points[i], site.position));
    REQUIRE_THAT(found[i] - std::max(exact, 1.0), WithinAbs(0.05, 0.0500001));
  }
}

}  // namespace vortlet::test
