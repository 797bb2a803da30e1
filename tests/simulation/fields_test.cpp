// Pressure, stream function and energy against closed forms, and the strip that is periodic in x.

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "support/catch.hpp"
#include "support/outlines.hpp"
#include "support/schemes.hpp"
#include "support/special_functions.hpp"
#include "support/velocities.hpp"
#include "vortlet/particles/seeding.hpp"
#include "vortlet/simulation/walled_flow.hpp"

namespace vortlet::test {
namespace {

/// Of a Gaussian vortex with Γ = 1, at z = r²/a².
double gaussian_pressure(double z, double a) {
  const double rest =
      std::pow(std::expm1(-z), 2) / z + 2 * (exponential_integral(z) - exponential_integral(2 * z));
  return -rest / (8 * pi * pi * a * a);
}

/// Checks dE/dt = −ν∫ω² between two times, by Simpson's rule.
template <SimulationScheme Scheme>
void check_dissipation(Simulation<double, Scheme>& run, double from, double to) {
  std::vector<Energetics> seen;
  for (const double time : {from, (from + to) / 2, to}) {
    run.advance_to(time);
    seen.push_back(run.energetics());
  }
  const double enstrophy = (seen[0].enstrophy + 4 * seen[1].enstrophy + seen[2].enstrophy) / 6;
  CHECK_THAT((seen[2].energy - seen[0].energy) / (to - from),
             WithinRel(-2 * run.parameters().viscosity * enstrophy, 0.01));
}

}  // namespace

TEST_CASE("the Lamb-Oseen vortex has its pressure, stream function and energy") {
  const double h = 0.04, viscosity = 0.01, scale = 3;
  const Point<> stream{0.5, -0.25};
  Simulation<double, RegriddedScheme> run(
      gaussian_vortex(h, 0.2, 1, {-0.25, 0.125}, 0),
      {.spacing = h, .viscosity = viscosity, .length_scale = scale, .stream = stream});
  check_dissipation(run, 0.3, 0.5);
  const double a = std::sqrt(0.04 + 4 * viscosity * 0.5);
  for (const Point<> p : Points{{0.01, 0}, {0.1, -0.2}, {-0.4, 0.3}, {30, 5}}) {
    const double z = (p.x * p.x + p.y * p.y) / (a * a);
    CHECK_THAT(run.pressure_at(Points{p})[0], WithinRel(gaussian_pressure(z, a), 2e-3));
    const double own =
        -(std::log(z * a * a / (scale * scale)) + exponential_integral(z)) / (4 * pi);
    CHECK_THAT(run.stream_function_at(Points{p})[0],
               WithinAbs(own + stream.x * p.y - stream.y * p.x, 1e-4));
  }
  CHECK_THAT(
      run.energetics().energy,
      WithinRel((std::numbers::egamma - std::log(2 * a * a / (scale * scale))) / (8 * pi), 1e-4));
  CHECK_THAT(run.energetics().enstrophy, WithinRel(1 / (4 * pi * a * a), 1e-3));
}

TEST_CASE("the Taylor-Green vortices have theirs, whatever vorticity is added to all of the box") {
  const double h = 0.15, viscosity = 0.05;
  const Parameters parameters{
      .spacing = h, .viscosity = viscosity, .period = {{2 * pi, 2 * pi}}, .length_scale = 6};
  for (const double mean : {0.0, 3.0}) {
    const auto vorticity = [&](double x, double y) { return mean + 2 * std::cos(x) * std::cos(y); };
    Simulation<double, RegriddedInBox> run(
        seed(vorticity, {.spacing = h, .low = {-pi, -pi}, .high = {pi, pi}, .cutoff = 0}),
        parameters);
    check_dissipation(run, 0.2, 0.5);
    const double decay = std::exp(-2 * viscosity * 0.5);
    for (const Point<> p : Points{{0, 0}, {1, -2}, {3.1, 0.7}, {20, -9}}) {
      CHECK_THAT(run.pressure_at(Points{p})[0],
                 WithinAbs(-decay * decay * (std::cos(2 * p.x) + std::cos(2 * p.y)) / 4, 1e-3));
      CHECK_THAT(run.stream_function_at(Points{p})[0],
                 WithinAbs(decay * std::cos(p.x) * std::cos(p.y), 1e-3));
    }
    CHECK_THAT(run.energetics().energy, WithinRel(pi * pi * decay * decay, 1e-3));
  }
}

TEST_CASE("the FMM in a strip is the sum of cotangents, near it and far from it") {
  const double width = 1.5;
  const Cloud<> sources = transformed(random_cloud(300, 1, 5, -0.5), {4, 9}, {0, 1e3});
  const Cloud<> targets = joined(transformed(random_cloud(100, 1, 6), {7, 12}, {0, 1e3}),
                                 cloud_of({{0.2, -1e6, 0}, {0, 1030, 0}}));
  Velocities exact;
  for (const Point<> p : points_of(targets)) {
    std::complex<double> total;
    for (std::size_t j = 0; j < sources.size(); ++j) {
      const std::complex<double> z(p.x - sources.x()[j],
                                   std::clamp(p.y - sources.y()[j], -99.0, 99.0));
      total += sources.gamma()[j] / (2 * width * std::tan(pi * z / width));
    }
    exact.push_back({total.imag(), total.real()});
  }
  for (const double tolerance : {1e-5, 1e-11}) {
    const Fmm<Singular> fmm({.tolerance = tolerance, .period = {{width, no_period}}});
    CHECK(relative_error(evaluated(Fmm(fmm), sources, targets), exact) < tolerance);
  }
  CHECK_THROWS_MATCHES(Fmm<Singular>({.period = {{no_period, 1}}}), ParameterError,
                       MessageContains("only period.y"));
}

TEST_CASE("a street of vortices moves at von Karman's speed") {
  const double h = 0.02, across = 0.3;
  const Parameters parameters{.spacing = h, .viscosity = 1e-4, .period = {{1, no_period}}};
  const double speed = -std::tanh(pi * across) / 2;
  Simulation<double, InBox> points(cloud_of({{0.25, across / 2, -1}, {-0.25, -across / 2, 1}}),
                                   {.spacing = h, .period = parameters.period});
  points.advance_to(5);
  CHECK(distance(points.cloud().position(0), {0.25 + 5 * speed, across / 2}, {1, 99}) < 1e-4);

  const double end = 0.3;
  Simulation<double, RegriddedInBox> blobs(
      joined(gaussian_vortex(h, 0.06, -1, {-0.45, across / 2}, 0),
             gaussian_vortex(h, 0.06, 1, {0.05, -across / 2}, 0)),
      parameters);
  blobs.advance_to(end);
  std::complex<double> phase;
  for (std::size_t i = 0; i < blobs.cloud().size(); ++i)
    phase += blobs.cloud().gamma()[i] * std::polar(1.0, 2 * pi * (blobs.cloud().x()[i] - 0.05));
  CHECK_THAT(std::arg(phase) / (2 * pi * end), WithinRel(speed, 2e-3));
}

TEST_CASE("a shear layer in a strip thickens, at a uniform pressure") {
  const double h = 0.05, viscosity = 0.02;
  const auto vorticity = [](double, double y) {
    return std::exp(-y * y / 0.04) / std::sqrt(0.04 * pi);
  };
  Simulation<double, RegriddedInBox> run(
      seed(vorticity, {.spacing = h, .low = {-0.5, -1}, .high = {0.5, 1}}),
      {.spacing = h, .viscosity = viscosity, .period = {{1, no_period}}});
  check_dissipation(run, 0.3, 0.5);
  const double a = std::sqrt(0.04 + 4 * viscosity * 0.5);
  for (const Point<> p : Points{{0.1, 0}, {-0.5, 0.2}, {3, -0.4}, {0, 50}}) {
    const double s = p.y / a;
    CHECK(distance(run.velocity_at(Points{p})[0], {-std::erf(s) / 2, 0}) < 1e-4);
    CHECK_THAT(run.vorticity_at(Points{p})[0],
               WithinAbs(std::exp(-s * s) / (a * std::sqrt(pi)), 1e-3));
    CHECK_THAT(run.stream_function_at(Points{p})[0],
               WithinAbs(-(p.y * std::erf(s) + a * std::exp(-s * s) / std::sqrt(pi)) / 2, 1e-4));
    CHECK_THAT(run.pressure_at(Points{p})[0], WithinAbs(0, 1e-4));
  }
}

TEST_CASE("in a container the energy falls with the enstrophy, and the pressure holds a swirl") {
  const double k = 3.8317059702, viscosity = 0.02, h = 0.04;
  const auto vorticity = [&](double x, double y) {
    return std::hypot(x, y) < 1 ? bessel_j(0, k * std::hypot(x, y)) : 0;
  };
  Simulation<double, Walled<RegriddedScheme>> run(
      seed(vorticity, {.spacing = h, .low = {-1, -1}, .high = {1, 1}}),
      {.spacing = h, .viscosity = viscosity}, {.bodies = {Body::container(circle(1))}});
  check_dissipation(run, 0.2, 0.4);
  const double squared = std::exp(-2 * viscosity * k * k * 0.4) / (k * k),
               on_wall = std::pow(bessel_j(0, k), 2);
  CHECK_THAT(run.energetics().energy, WithinRel(pi / 2 * squared * on_wall, 2e-3));
  for (const double r : {0.0, 0.4, 0.99}) {
    const double bessels = std::pow(bessel_j(0, k * r), 2) + std::pow(bessel_j(1, k * r), 2);
    CHECK_THAT(run.pressure_at(Points{{0, r}})[0],
               WithinAbs(squared * (on_wall - bessels) / 2, 2e-3 * squared));
  }
}

TEST_CASE("the pressure of the fluid meets that of a wall that heaves and turns in a gust") {
  const auto motion = [](double t) { return Motion{{-1, std::sin(4 * t)}, std::cos(3 * t)}; };
  Simulation<double, Walled<RegriddedScheme>> run(
      {}, {.spacing = 0.03, .viscosity = 0.02},
      {.bodies = {Body(ellipse(0.8, 0.5)).about({0.2, 0}).moving(motion)},
       .stream_at = [](double t) {
         return Point<>{t, t * t};
       }});
  run.advance_to(0.4);
  const std::vector<WallValue> wall = run.wall_values();
  Points points;
  for (const WallValue& value : wall) points.push_back(value.position);
  const std::vector<double> pressure = run.pressure_at(points),
                            stream_function = run.stream_function_at(points);
  const BodyState state = run.body_state(0);
  std::vector<double> gaps, levels, all;
  for (std::size_t k = 0; k < wall.size(); ++k) {
    all.push_back(wall[k].pressure);
    gaps.push_back(pressure[k] - wall[k].pressure);
    levels.push_back(stream_function[k] - detail::rigid_stream_function(state, points[k]));
  }
  const auto range = [](const std::vector<double>& values) {
    return std::ranges::max(values) - std::ranges::min(values);
  };
  CHECK(range(gaps) < 0.02 * range(all));
  CHECK(range(levels) < 0.005);
  CHECK(run.pressure_at(Points{state.position})[0] == 0);
  CHECK_FALSE(run.in_fluid(state.position));
  const Point<> distant{300, -200};
  CHECK_THAT(run.pressure_at(Points{distant})[0], WithinAbs(-distant.x - 0.8 * distant.y, 0.05));
}

TEST_CASE("fields that an external velocity would change are refused") {
  Simulation run(cloud_of({{0, 0, 1}}), {.spacing = 0.1});
  run.set_external_velocity([](double, Point<> p) { return Point<>{p.x, -p.y}; });
  CHECK_THROWS_MATCHES(run.pressure_at(Points{{1, 0}}), ParameterError,
                       MessageContains("external"));
  CHECK_THROWS_MATCHES(run.stream_function_at(Points{{1, 0}}), ParameterError,
                       MessageContains("external"));
}

}  // namespace vortlet::test
