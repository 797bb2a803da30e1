#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "support/stencils.hpp"
#include "vortlet/particles/adaptors.hpp"
#include "vortlet/particles/invariants.hpp"

namespace vortlet::test {

/// Storage that cannot grow.
struct FixedParticles {
  const Cloud<>* cloud;
};

}  // namespace vortlet::test

template <>
struct vortlet::Access<vortlet::test::FixedParticles> {
  static std::size_t size(const test::FixedParticles& p) { return p.cloud->size(); }
  static Point<> position(const test::FixedParticles& p, std::size_t i) {
    return p.cloud->position(i);
  }
  static double gamma(const test::FixedParticles& p, std::size_t i) { return p.cloud->gamma()[i]; }
};

namespace vortlet::test {

static_assert(Particles<FixedParticles> && !GrowableParticles<FixedParticles> && !Particles<int>);

TEST_CASE("every kind of storage gives the same Laplacian and keeps its own fields") {
  const Cloud<> given = random_cloud(200, 14, 1);
  Cloud<> cloud = given;
  Laplacian<> reference({.spacing = 1});
  REQUIRE(reference.update(cloud).inserted > 0);
  const std::vector<double> expected = rates_of(reference, cloud);

  Laplacian<> laplacian({.spacing = 1});
  const auto check_same = [&](auto&& particles) {
    laplacian.update(particles);
    std::vector<double> rates(laplacian.size());
    laplacian.apply(particles, rates);
    CHECK(rates == expected);
    for (std::size_t i = 0; i < cloud.size(); ++i)
      REQUIRE(detail::positions_of(particles)(i) == cloud.position(i));
  };

  SECTION("separate vectors") {
    const auto copy = [](std::span<const double> values) {
      return std::vector(values.begin(), values.end());
    };
    std::vector<double> x = copy(given.x()), y = copy(given.y()), gamma = copy(given.gamma());
    std::vector<std::string> names(200, "mine");
    check_same(Columns(x, y, gamma, names));
    CHECK(names.size() == cloud.size());
    CHECK(names[199] + names[200] == "mine");
    y.pop_back();
    CHECK_THROWS_MATCHES(laplacian.update(Columns(x, y, gamma)), ParameterError,
                         MessageContains("a column"));
  }
  SECTION("structs") {
    struct Own {
      std::size_t id = 999;
      double strength, px, py;
    };
    std::vector<Own> own;
    for (std::size_t i = 0; i < 200; ++i)
      own.push_back({i, given.gamma()[i], given.x()[i], given.y()[i]});
    check_same(Records(own, &Own::px, &Own::py, &Own::strength));
    for (std::size_t i = 0; i < own.size(); ++i) REQUIRE(own[i].id == (i < 200 ? i : 999));
  }
  SECTION("Eigen matrices, either way round") {
    Eigen::MatrixXd rows(200, 4);
    for (std::size_t i = 0; i < 200; ++i)
      rows.row(static_cast<Eigen::Index>(i)) << given.x()[i], given.y()[i], given.gamma()[i], 7;
    Eigen::Matrix3Xd columns = rows.leftCols(3).transpose();
    SECTION("rows") {
      check_same(rows);
      CHECK(rows.col(3).sum() == 7 * 200);
    }
    SECTION("columns") { check_same(columns); }
  }
  SECTION("storage that cannot grow") {
    laplacian.plan(FixedParticles{&given});
    Cloud<> grown = given;
    for (const Point<> p : laplacian.new_particles()) grown.add(p, 0);
    CHECK(grown == cloud);
    CHECK(rates_of(laplacian, grown) == expected);
  }
}

TEMPLATE_TEST_CASE("apply and apply_to_values are the exported matrix and its transpose", "",
                   StencilsOf<1>, CorrectedStencils<2>) {
  // Enough particles that flows cross between the chunks of the parallel product.
  Cloud<> cloud = lattice_cloud(135, 0.1, 0, 0.2);
  Laplacian<double, TestType> laplacian({.spacing = 0.1});
  laplacian.update(cloud);
  const Cloud<> noise = random_cloud(cloud.size(), 1, 2);
  const Eigen::VectorXd field =
      Eigen::Map<const Eigen::VectorXd>(noise.x().data(), std::ssize(noise.x()));
  const Eigen::SparseMatrix<double> matrix = laplacian.matrix();
  Eigen::VectorXd result(field.size());
  laplacian.apply(field, result);
  CHECK((result - matrix.transpose() * field).norm() < 1e-13 * result.norm());
  laplacian.apply_to_values(field, result);
  CHECK((result - matrix * field).norm() < 1e-13 * result.norm());
}

TEST_CASE("a passive scalar diffuses where there is no vorticity, with its own diffusivity") {
  std::vector<double> x{0, 5}, y{0, 0}, gamma{1, 0}, dye{0, 1e-9}, rates;
  const Columns particles(x, y, gamma, dye);
  Laplacian<> laplacian({.spacing = 0.05});
  for (int step = 0; step < 100; ++step) {
    laplacian.update(particles, dye);
    rates.resize(x.size());
    for (const auto& [field, diffusivity] : {std::pair(&gamma, 0.002), {&dye, 0.01}}) {
      laplacian.apply(*field, rates);
      for (std::size_t i = 0; i < x.size(); ++i) (*field)[i] += 0.01 * diffusivity * rates[i];
    }
  }
  CHECK_THAT(invariants(particles).angular_momentum, WithinRel(4 * 0.002, 1e-3));
  CHECK_THAT(invariants(Columns(x, y, dye)).angular_momentum / 1e-9 - 25,
             WithinRel(4 * 0.01, 1e-3));
}

TEST_CASE("a Laplacian that refuses its input leaves the particles alone and stays usable") {
  Cloud<> cloud = lattice_cloud(4, 1);
  const Cloud<> given = cloud;
  std::vector<double> field(16);
  Laplacian<> laplacian({.spacing = 1, .max_particles = 20});
  CHECK_THROWS_MATCHES(laplacian.update(cloud), RunError, MessageContains("max_particles = 20"));
  CHECK_THROWS_MATCHES(laplacian.apply(cloud, field), ParameterError,
                       MessageContains("call update first"));
  CHECK_THROWS_MATCHES(laplacian.update(cloud, std::vector<double>(3)), ParameterError,
                       MessageContains("has 3 entries"));
  field[5] = std::nan("");
  CHECK_THROWS_MATCHES(laplacian.update(cloud, field), ParticleError,
                       MessageContains("particle 5"));
  CHECK(cloud == given);

  cloud.resize(1);
  CHECK(laplacian.update(cloud).inserted == 8);
  CHECK_THROWS_MATCHES(laplacian.apply(cloud, field), ParameterError,
                       MessageContains("must have 9"));
}

}  // namespace vortlet::test
