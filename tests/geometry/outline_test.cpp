#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "support/catch.hpp"
#include "support/outlines.hpp"

namespace vortlet::test {
namespace {

std::ptrdiff_t corners_of(const Outline& outline) {
  return std::count_if(
      outline.nodes().begin(), outline.nodes().end(),
      [](const Outline::Node& node) { return distance(node.arriving, node.leaving) > 1e-3; });
}

}  // namespace

TEST_CASE("an outline is smooth where its points are, and keeps their corners") {
  const Outline airfoil(airfoil_points(30));
  CHECK(corners_of(airfoil) == 1);
  CHECK(farthest_from(airfoil, airfoil_points(97)) < 1e-4);
  CHECK(corners_of(Outline(airfoil_points(30, true))) == 2);
  CHECK(corners_of(Outline(cusp_points())) == 1);
  CHECK(corners_of(Outline(concave_points())) == 6);
  for (const int count : {16, 100'000})
    CHECK(farthest_from(Outline(ellipse_points(count, 1, 1)), ellipse_points(77, 1, 1)) < 1e-6);
  const Outline square(Points{{0, 0}, {1, 0}, {1, 1}, {0, 1}});
  CHECK(farthest_from(square, {{0.5, 0}, {1, 0.01}, {0.3, 1}}) < 1e-12);
}

TEST_CASE("straight sides stay straight, and a doubtful curve says where it bulges") {
  const Points hull{{0, 0},     {0.3, 0.1},  {0.8, 0.1}, {1, 0.05},
                    {1, -0.05}, {0.8, -0.1}, {0.3, -0.1}};
  CHECK(farthest_from(Outline(hull), {{0.15, 0.05}, {0.55, 0.1}, {0.9, -0.075}, {1, 0}}) < 1e-12);
  CHECK_THAT(Outline(hull).area(), WithinAbs(0.16, 1e-12));
  CHECK_FALSE(detail::OutlineAccess::doubtful_place(Outline(hull)));
  CHECK_FALSE(detail::OutlineAccess::doubtful_place(Outline(airfoil_points(30, true))));

  // The arcs of a circle through 12 points rise by 1.7% of its diameter.
  const Points twelve = ellipse_points(12, 1, 1);
  const std::optional<Point<>> place =
      detail::OutlineAccess::doubtful_place(Outline(twelve).moved({5, 0}));
  REQUIRE(place);
  CHECK_THAT(distance(*place, {5, 0}), WithinAbs(1, 1e-6));
  const Outline polygon = Outline::polygon(twelve);
  CHECK(corners_of(polygon) == 12);
  CHECK_THAT(polygon.area(), WithinAbs(3, 1e-11));
  CHECK_FALSE(detail::OutlineAccess::doubtful_place(polygon));
}

TEST_CASE("the sense, the start and repeated points make no difference") {
  const Points given = airfoil_points(30, true);
  Points other(given.rbegin(), given.rend());
  std::rotate(other.begin(), other.begin() + 17, other.end());
  other.insert(other.begin() + 5, Point<>(other[5]));
  other.push_back(other.front());
  CHECK((Outline(other) == Outline(given)));
}

TEST_CASE("ready shapes follow their formulas, also moved, turned and scaled") {
  CHECK(farthest_from(naca("0012"), airfoil_points(97)) < 1e-5);
  // At its crest the camber line of 4412 is level, 4% above the chord, and the section 11.58%
  // thick.
  CHECK(farthest_from(naca("4412"), {{0.4, 0.04 + 0.057998}, {0.4, 0.04 - 0.057998}}) < 1e-5);
  CHECK(farthest_from(ellipse(1, 0.1), ellipse_points(77, 1, 0.1)) < 1e-5);
  CHECK(farthest_from(rectangle(2, 1).scaled(0.5).rotated(90 * degrees).moved({3, 0}),
                      {{3.25, 0.5}, {2.75, -0.1}, {3, -0.5}}) < 1e-9);
  CHECK(farthest_from(naca("0012").rotated(-30 * degrees), {{std::sqrt(0.75), -0.5}}) < 1e-9);
}

TEST_CASE("what is no outline is refused, with the place") {
  const auto refuses = [](const Points& points, const char* cause) {
    CHECK_THROWS_MATCHES(Outline(points), ParameterError, MessageContains(cause));
  };
  refuses({{0, 0}, {2, 2}, {2, 0}, {0, 2}}, "crosses itself at (1, 1)");
  refuses({{0, 0}, {1, 1}, {3, 3}}, "(0, 0) has no area");
  refuses({{0, 0}, {1, 1}, {1, 1}}, "needs 3 points");
  refuses({}, "needs 3 points");
  refuses({{0, 0}, {1, 0}, {std::numeric_limits<double>::quiet_NaN(), 1}}, "finite");
  for (const char* digits : {"12", "00x2", "2012", "0000"})
    CHECK_THROWS_MATCHES(naca(digits), ParameterError, MessageContains(digits));
  CHECK_THROWS_AS(circle(0), ParameterError);
  CHECK_THROWS_AS(circle(1).scaled(-1), ParameterError);
}

TEST_CASE(
    "distance, solidity and line of sight agree with the closed forms for a disc and a plate") {
  const detail::Surface disc(std::vector{Body(circle(1))}, 0.05);
  const detail::Surface bowl(std::vector{Body::container(circle(1))}, 0.05);
  for (const Point<> p : points_of(random_cloud(2000, 3, 1))) {
    const double exact = distance({}, p) - 1;
    if (std::abs(exact) < 1e-3 || std::abs(std::abs(exact) - 0.2) < 1e-3) continue;
    REQUIRE((disc.is_solid(p) == (exact < 0) && bowl.is_solid(p) == (exact > 0)));
    const auto nearest_point = disc.nearest_point(p, 4);
    REQUIRE(nearest_point.has_value() == (std::abs(exact) < 0.2));
    if (!nearest_point) continue;
    REQUIRE_THAT(nearest_point->distance, WithinAbs(exact, 1e-4));
    REQUIRE_THAT(bowl.nearest_point(p).value().distance, WithinAbs(-exact, 1e-4));
    REQUIRE(distance(nearest_point->normal, {p.x / (exact + 1), p.y / (exact + 1)}) < 0.01);
  }
  const detail::Surface plate(std::vector{Body(rectangle(0.2, 1e-6))}, 0.1);
  const Points ends = points_of(random_cloud(2000, 0.3, 2));
  for (std::size_t k = 0; k < ends.size(); k += 2) {
    const Point<> a = ends[k], b = ends[k + 1];
    const bool crosses = a.y * b.y < 0 && std::abs(a.x + (b.x - a.x) * a.y / (a.y - b.y)) < 0.1;
    REQUIRE(plate.hides(a, b) == crosses);
  }
}

}  // namespace vortlet::test
