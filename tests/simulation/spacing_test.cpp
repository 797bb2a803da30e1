// A spacing that does not fit the particles.

#include "vortlet/particles/spacing.hpp"

#include <numbers>

#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/schemes.hpp"
#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/diffusion/removal.hpp"

namespace vortlet::test {

TEST_CASE("the spacing of lattices, random clouds and lines is measured") {
  const auto measures = [](const Cloud<>& cloud, double exact, double tolerance) {
    CHECK_THAT(measure_spacing(cloud).value(), WithinRel(exact, tolerance));
  };
  measures(lattice_cloud(63, 0.1), 0.1, 1e-9);
  measures(lattice_cloud(40, 3, 0.2, 0.3), 3, 0.05);
  measures(hexagonal_cloud(40, 1), std::sqrt(std::numbers::sqrt3 / 2), 0.01);
  measures(transformed(lattice_cloud(60, 1), {1, 4}), 2, 0.1);
  measures(random_cloud(10'000, 1, 1), 0.01, 0.12);
  measures(transformed(lattice_cloud(9, 0.05, 9), {1, 0}), 0.05, 1e-9);
  measures(joined(lattice_cloud(30, 0.1), cloud_of({{1e6, 0, 1}})), 0.1, 1e-9);
  CHECK_FALSE(measure_spacing(lattice_cloud(3, 1)));
}

TEST_CASE("a spacing that would take quadratic time is refused with the one found") {
  Cloud<> fine = lattice_cloud(375, 0.005);
  const auto cause = MessageContains("spacing is 0.5, but the particles are about 0.005 apart");
  for (const double viscosity : {0.0, 0.01})
    CHECK_THROWS_MATCHES(Simulation(fine, {.spacing = 0.5, .viscosity = viscosity}), ParameterError,
                         cause);
  Simulation<> empty({}, {.spacing = 0.5});
  CHECK_THROWS_MATCHES(empty.add_particles(fine), ParameterError, cause);
  CHECK(empty.size() == 0);
  CHECK_THROWS_MATCHES(Laplacian<>({.spacing = 0.5}).update(fine), ParameterError, cause);
  CHECK_THROWS_MATCHES(Removal<>({.spacing = 0.5}).apply(fine), ParameterError, cause);
  // With neither blobs nor stencils the spacing costs nothing.
  CHECK(Simulation<double, Heat>(fine, {.spacing = 0.5}).size() == fine.size());
}

}  // namespace vortlet::test
