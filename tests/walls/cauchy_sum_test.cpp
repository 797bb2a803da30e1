#include "vortlet/walls/detail/wall_velocity/cauchy_sum.hpp"

#include <numbers>

#include "support/catch.hpp"

namespace vortlet::detail {

TEST_CASE("the Cauchy sum meets Cauchy's formula, up to both sides of the curve") {
  // A linear density is exact on any polygon.
  const auto density = [](Vector z) { return Vector(1, 2) + times({0.5, -1}, z); };
  const auto corner = [](double k) {
    const double angle = 2 * std::numbers::pi * k / 300;
    return Vector(1 + 0.3 * std::cos(5 * angle), 0).turned(angle);
  };
  Buffer<CauchySegment> segments;
  for (double k = 0; k < 300; ++k)
    segments.push_back(
        {corner(k), corner(k + 1), density(corner(k)), density(corner(k + 1)), 1e-4, 1e-4});
  const CauchySum sum(segments);
  for (double k = 0; k < 300; k += 7) {
    for (const double scale : {0.1, 0.9, 1 - 1e-9, 1 + 1e-9, 1.1, 30.0}) {
      const Vector z = scale / 2 * (corner(k) + corner(k + 1));
      CHECK((sum.at(z) + (scale < 1 ? density(z) : Vector())).length() < 2e-5);
    }
  }
}

}  // namespace vortlet::detail
