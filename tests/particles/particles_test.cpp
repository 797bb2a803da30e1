#include <cmath>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/particles/seeding.hpp"

namespace vortlet::test {

TEST_CASE("invariants are the moments of the cloud") {
  const Invariants found = invariants(cloud_of({{1, 2, 3}, {-2, 0.5, -1}}));
  CHECK(found.circulation == 2);
  CHECK(found.linear_momentum == Point<>{5, 5.5});
  CHECK(found.angular_momentum == 15 - 4.25);
  CHECK(invariants(Cloud<float>{}).circulation == 0);
}

TEST_CASE("a million equal circulations add up to rounding") {
  const Cloud<> cloud = transformed(lattice_cloud(1000, 1), {1, 1}, {}, 0.1);
  CHECK_THAT(invariants(cloud).circulation, WithinRel(1e5, 1e-15));
}

TEST_CASE("a seeded Gaussian has the moments of its closed form") {
  const Lattice lattice = GENERATE(Lattice::square, Lattice::hexagonal);
  const auto vorticity = [](double x, double y) {
    return std::exp(-((x - 0.2) * (x - 0.2) + y * y) / 0.09) / (0.09 * pi);
  };
  const Cloud<> cloud =
      seed(vorticity, {.spacing = 0.05, .low = {-2, -2}, .high = {2, 2}, .lattice = lattice});
  const Invariants found = invariants(cloud);
  CHECK_THAT(found.circulation, WithinAbs(1, 1e-6));
  CHECK_THAT(found.linear_momentum.x, WithinAbs(0.2, 1e-6));
  CHECK_THAT(found.angular_momentum, WithinAbs(0.04 + 0.09, 1e-6));
  // The cutoff of 1e-7 lies at a squared radius of 0.09 ln 1e7.
  CHECK_THAT(static_cast<double>(cloud.size()),
             WithinRel(pi * 0.09 * std::log(1e7) / 0.0025, 0.02));
  CHECK_THAT(least_distance(cloud, 0), WithinRel(lattice == Lattice::square ? 0.05 : 0.0537, 0.02));
}

TEST_CASE("seeding refuses bad input") {
  const auto one = [](double, double) { return 1.0; };
  CHECK_THROWS_MATCHES(seed(one, {.spacing = -1, .high = {1, 1}}), ParameterError,
                       MessageContains("spacing is -1"));
  CHECK_THROWS_MATCHES(seed(one, {.spacing = 0.1}), ParameterError,
                       MessageContains("high.x - low.x"));
  CHECK_THROWS_MATCHES(seed(one, {.spacing = 1e-9, .high = {1, 1}}), ParameterError,
                       MessageContains("max_particles"));
  CHECK_THROWS_MATCHES(
      seed([](double x, double) { return std::log(x - 0.5); }, {.spacing = 0.1, .high = {1, 1}}),
      ParticleError, MessageContains("particle 0"));
}

}  // namespace vortlet::test
