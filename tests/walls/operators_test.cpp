// The Laplacian, removal, regridding and the no-slip solve with walls, on a user's own particles.

#include <cmath>
#include <complex>
#include <numeric>
#include <vector>

#include "support/catch.hpp"
#include "support/outlines.hpp"
#include "support/special_functions.hpp"
#include "vortlet/diffusion/laplacian.hpp"
#include "vortlet/diffusion/removal.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/regridding/regridding.hpp"
#include "vortlet/velocity/direct_sum.hpp"
#include "vortlet/walls/no_slip.hpp"
#include "vortlet/walls/walled.hpp"

namespace vortlet::test {
namespace {

struct SecondOrder : DefaultStencils {
  static constexpr int order = 2;
};

/// Takes Euler steps of dye with unit diffusivity. The particles have no circulation.
template <StencilScheme Scheme>
void diffuse_dye(const Parameters& parameters, const std::vector<Body>& bodies, double time,
                 bool regrid, Cloud<>& cloud, std::vector<double>& dye) {
  Laplacian<double, Walled<Scheme>> laplacian(parameters, bodies);
  Removal<double, Walled<>> removal(parameters, bodies);
  Regridding<double, Walled<>> regridding(parameters, bodies);
  std::vector<double> rate;
  for (int step = 0; time > 0; ++step) {
    if (regrid && step % 10 == 9) regridding.apply(cloud, dye);
    removal.apply(cloud, dye);
    removal.redistribute(dye);
    removal.compact(dye);
    const double dt = std::min(time, laplacian.update(cloud, dye).a_posteriori_bound / 2);
    for (auto* column : {&dye, &rate}) column->resize(cloud.size());
    laplacian.apply(dye, rate);
    for (std::size_t i = 0; i < dye.size(); ++i) dye[i] += dt * rate[i];
    time -= dt;
  }
}

}  // namespace

TEMPLATE_TEST_CASE("dye stays on its side of any wall, and none is lost", "", DefaultStencils,
                   SecondOrder) {
  struct Case {
    Outline outline;
    Point<> source;
  };
  const bool regrid = GENERATE(false, true);
  for (const auto& [outline, source] :
       {Case{rectangle(3, 0.002), {0, 0.01}},
        {Outline(cusp_points()).scaled(6).moved({-1.5, 0}), {0, 0.25}},
        {Outline(concave_points()).scaled(4), {0.02, 0.03}}}) {
    CAPTURE(regrid, source.y);
    const std::vector bodies{Body(outline)};
    Cloud<> cloud = cloud_of({{source.x, source.y, 0}});
    std::vector<double> dye{1};
    diffuse_dye<TestType>({.spacing = 0.05}, bodies, 0.01, regrid, cloud, dye);
    CHECK(cloud.size() > 40);
    CHECK_THAT(std::accumulate(dye.begin(), dye.end(), 0.0), WithinRel(1.0, 1e-13));
    const detail::Surface surface(bodies, 0.05);
    for (const Point<> p : points_of(cloud)) REQUIRE((p.y > 0 && !surface.is_solid(p)));
  }
}

TEMPLATE_TEST_CASE("dye in a disc decays as the Bessel mode with no flux does", "", DefaultStencils,
                   SecondOrder) {
  const double wavenumber = 1.8411837813;  // The first zero of the derivative of J1.
  const auto mode = [&](double x, double y) {
    const double r = std::hypot(x, y);
    return r < 1 ? bessel_j(1, wavenumber * r) * (0.8 * x + 0.6 * y) / r : 0;
  };
  const Cloud<> start = seed(mode, {.spacing = 0.05, .low = {-1, -1}, .high = {1, 1}});
  Cloud<> cloud = transformed(start, {1, 1}, {}, 0);
  std::vector<double> dye(start.gamma().begin(), start.gamma().end());
  const auto amplitude = [&] {
    double sum = 0;
    for (std::size_t i = 0; i < dye.size(); ++i) sum += dye[i] * mode(cloud.x()[i], cloud.y()[i]);
    return sum;
  };
  const double before = amplitude();
  diffuse_dye<TestType>({.spacing = 0.05}, {Body::container(circle(1))}, 0.05, false, cloud, dye);
  CHECK_THAT(std::log(before / amplitude()), WithinRel(0.05 * wavenumber * wavenumber, 5e-3));
}

TEST_CASE("the no-slip solve gives the potential flow around a cylinder, with a vortex beside it") {
  NoSlip<double> no_slip({.spacing = 0.02, .stream = {1, 0}}, {Body(circle(1))});
  Cloud<> cloud = cloud_of({{0, 2, 3}, {2.5, -1, 0}});
  CHECK_THROWS_MATCHES(no_slip.solve(cloud, cloud.gamma()), ParameterError,
                       MessageContains("wall_positions"));
  for (const Point<> p : no_slip.wall_positions()) cloud.add(p, 0);
  no_slip.solve(cloud, cloud.gamma());
  CHECK_THAT(invariants(cloud).circulation, WithinAbs(3, 1e-12));

  const Cloud<>& sources = no_slip.sources(cloud);
  std::vector<double> u(cloud.size()), v(cloud.size());
  DirectSum<Singular>({}).evaluate(sources, sources.x(), sources.y(), u, v);
  no_slip.restrain(u, v);
  CHECK((u.back() == 0 && v.back() == 0));
  // By the circle theorem. A sheet that has not diffused yet lies 0.226 spacings off the wall.
  const double squared_radius = std::pow(1 + 0.226 * 0.02, 2);
  const std::complex<double> z(2.5, -1), i(0, 1);
  const auto exact =
      1.0 - squared_radius / (z * z) -
      3.0 * i / (2 * pi) * (1.0 / (z - 2.0 * i) - 1.0 / (z - squared_radius / 2 * i) + 1.0 / z);
  CHECK(distance({u[1], v[1]}, {exact.real(), -exact.imag()}) < 3e-4);
  CHECK(distance(no_slip.confined({1.01, 0}, {0.98, 0}), {1.02, 0}) < 1e-3);
}

TEST_CASE("stencils in a crevice are counted apart, and keep the sum") {
  const Points notch{{-1, -1}, {1, -1}, {1, -0.02}, {-0.8, 0}, {1, 0.02}, {1, 1}, {-1, 1}};
  const std::vector bodies{Body(Outline::polygon(notch))};
  const Parameters parameters{.spacing = 0.1, .undiffused_share = 0};
  Cloud<> cloud;
  for (const Point<> p : NoSlip<>(parameters, bodies).wall_positions()) cloud.add(p, 1);
  const std::size_t diffused = cloud.size();
  Laplacian<double, Walled<SecondOrder>> laplacian(parameters, bodies);
  const std::size_t exact = laplacian.update(cloud).stencils.total();
  CHECK(laplacian.inexact_stencils() > 0);
  CHECK(exact + laplacian.inexact_stencils() == diffused);
  std::vector<double> rates(cloud.size());
  laplacian.apply(cloud, rates);
  CHECK_THAT(std::accumulate(rates.begin(), rates.end(), 0.0), WithinAbs(0, 1e-9));
}

TEST_CASE("operators refuse particles in a solid, and bodies that they cannot resolve") {
  const std::vector disc{Body(circle(1))};
  Cloud<> cloud = cloud_of({{2, 0, 1}, {0.5, 0, 1}, {0, 0, 1}});
  const Parameters parameters{.spacing = 0.1};
  const auto first = MessageContains("particle 1 at (0.5, 0) is inside a body");
  CHECK_THROWS_MATCHES((Laplacian<double, Walled<>>(parameters, disc).update(cloud)), ParticleError,
                       first);
  CHECK_THROWS_MATCHES((Removal<double, Walled<>>(parameters, disc).apply(cloud)), ParticleError,
                       first);
  CHECK_THROWS_MATCHES((Regridding<double, Walled<>>(parameters, disc).apply(cloud)), ParticleError,
                       first);

  const auto refuses = [&](const std::vector<Body>& bodies, const char* cause) {
    CHECK_THROWS_MATCHES(NoSlip<double>(parameters, bodies), ParameterError,
                         MessageContains(cause));
  };
  refuses({disc[0], Body(circle(1).moved({1.5, 0}))}, "bodies 0 and 1 overlap at (0.7");
  refuses({disc[0], Body(circle(0.3))}, "overlap at (0.3, 0)");
  refuses({Body::container(circle(1)), Body(circle(1).moved({5, 0}))}, "outside the container");
  refuses({disc[0], Body(circle(1).moved({2.05, 0}))}, "needs a spacing of at most 0.02");
  refuses({Body(circle(0.02))}, "at most 0.015");
  refuses({Body(circle(2e4))}, "for walls of this length");
  refuses({Body(circle(1).moved({1e12, 0}))}, "too far out");
}

}  // namespace vortlet::test
