// The coefficients of series whose means, amplitudes and frequencies are known.

#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <random>
#include <vector>

#include "support/catch.hpp"
#include "vortlet/walls/coefficients.hpp"

namespace vortlet::test::series {

using Signal = std::function<double(double)>;

Signal wave(double mean, double amplitude, double frequency, double growth = 0) {
  return [=](double t) {
    return mean +
           amplitude * std::exp(growth * t) * std::sin(2 * std::numbers::pi * frequency * t + 1);
  };
}

/// At uneven times, and in a unit stream.
Coefficients analysed(double end, const Signal& drag, const Signal& lift, double noise = 0) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> any(-1, 1);
  std::vector<double> times;
  std::vector<Loads> loads;
  for (double t = 0.05; t < end; t += 0.04 + 0.02 * any(random)) {
    times.push_back(t);
    loads.push_back(
        {.force = {(drag(t) + noise * any(random)) / 2, (lift(t) + noise * any(random)) / 2}});
  }
  return coefficients(times, loads, {.stream = {1, 0}});
}

TEST_CASE("coefficients are means over whole periods, wherever the series ends") {
  for (const double end : {60.0, 61.3, 63.1, 200.0}) {
    const Coefficients found = analysed(end, wave(1.3, 0.01, 0.33), wave(0.2, 0.3, 0.165));
    CHECK(found.regime == Regime::periodic);
    CHECK_THAT(found.drag.mean, WithinAbs(1.3, 1e-6));
    CHECK_THAT(found.lift.mean, WithinAbs(0.2, 1e-5));
    CHECK_THAT(found.drag.amplitude, WithinRel(0.01, 2e-3));
    CHECK_THAT(found.lift.amplitude, WithinRel(0.3, 5e-4));
    CHECK_THAT(found.strouhal, WithinRel(0.165, 2e-5));
    CHECK(found.periods >= 2);
  }
}

TEST_CASE("coefficients follow the stream, the length and the centre") {
  // The stream is along +y, so the lift is along −x. The force acts 0.4 upstream of the centre.
  std::vector<double> times;
  std::vector<Loads> loads;
  for (int k = 0; k < 4000; ++k) {
    times.push_back(1000 + 0.01 * k);
    const double lift = 9 * wave(0.5, 0.1, 0.3)(times.back()), drag = 9 * 0.2;
    loads.push_back({.force = {-lift, drag}, .torque = 5 * drag + 6.6 * lift});
  }
  const Coefficients found = coefficients(times, loads, {{0, 3}, 2, {5, 7}});
  CHECK_THAT(found.drag.mean, WithinAbs(0.2, 1e-12));
  CHECK_THAT(found.lift.mean, WithinAbs(0.5, 1e-6));
  CHECK_THAT(found.moment.mean, WithinAbs(0.5 * 0.4 / 2, 1e-6));
  CHECK_THAT(found.strouhal, WithinRel(0.3 * 2 / 3, 1e-5));
}

TEST_CASE("an oscillation that grows is neither steady nor periodic, however small it is") {
  for (const double amplitude : {1e-7, 1e-6, 1e-5, 1e-4, 1e-3}) {
    CAPTURE(amplitude);
    CHECK(analysed(100, wave(1.4, 0, 0), wave(0, amplitude, 0.12, 0.03)).regime ==
          Regime::unsettled);
  }
  CHECK(analysed(500, wave(1.4, 0, 0), wave(0, 2e-3, 0.12, 1e-3)).regime == Regime::unsettled);
  CHECK(analysed(100, wave(1.4, 0, 0), wave(0, 0.03, 0.12, -0.03)).regime == Regime::steady);
}

TEST_CASE("a drag that falls slowly is steady only near its limit") {
  const Signal drag = [](double t) { return 2 + 0.5 / t; };
  CHECK(analysed(60, drag, wave(0, 0, 0)).regime == Regime::unsettled);
  for (const double noise : {0.0, 2e-3}) {
    const Coefficients found = analysed(110, drag, wave(0, 0, 0), noise);
    CHECK(found.regime == Regime::steady);
    CHECK_THAT(found.drag.mean, WithinAbs(2, 0.005));
    CHECK_THAT(found.drag.mean - 3 * found.drag.drift, WithinAbs(2, 1e-3));
    CHECK((found.strouhal == 0 && found.periods == 0 && found.lift.amplitude == 0));
  }
}

TEST_CASE("noise, a doubled period and two frequencies leave the Strouhal number as it is") {
  const Signal drag = wave(1, 0, 0), lift = wave(0, 0.5, 0.2);
  const auto with = [&](const Signal& more) { return [=](double t) { return lift(t) + more(t); }; };
  const Coefficients noisy = analysed(100, drag, lift, 0.004),
                     doubled = analysed(100, drag, with(wave(0, 0.1, 0.1))),
                     beating = analysed(600, drag, with(wave(0, 0.1, 0.2 * std::sqrt(1.7))));
  CHECK(noisy.regime == Regime::periodic);
  CHECK(doubled.regime == Regime::periodic);
  CHECK(beating.regime == Regime::irregular);
  for (const Coefficients& found : {noisy, doubled, beating}) {
    CHECK_THAT(found.strouhal, WithinRel(0.2, 2e-3));
    CHECK_THAT(found.lift.mean, WithinAbs(0, 1e-3));
  }
  CHECK_THAT(analysed(100, wave(1, 0.2, 0.3), wave(0, 0, 0)).strouhal, WithinRel(0.3, 1e-4));
}

TEST_CASE("the Strouhal number is that of the lift's strongest harmonic, whatever the drag does") {
  const Signal lift = wave(0, 0.04, 0.13);
  for (const double surge : {0.26, 0.031, 0.4 * std::sqrt(2)}) {
    CAPTURE(surge);
    const Coefficients found = analysed(surge < 0.1 ? 2000 : 400, wave(1.3, 0.5, surge), lift);
    CHECK(found.regime != Regime::unsettled);
    CHECK_THAT(found.strouhal, WithinRel(0.13, 1e-4));
    CHECK_THAT(found.lift.amplitude, WithinRel(0.04, 1e-3));
    CHECK_THAT(found.drag.amplitude, WithinRel(0.5, 3e-3));
    CHECK_THAT(found.drag.mean, WithinAbs(1.3, 1e-4));
  }
  const Signal wavy = [](double t) { return 0.3 * std::sin(t) + 0.2 * std::sin(3 * t); };
  CHECK_THAT(analysed(100, wave(1, 0, 0), wavy).strouhal, WithinRel(0.5 / std::numbers::pi, 1e-4));
}

TEST_CASE("a flat extremum is not steady, and a small irregular ripple is") {
  const Signal hump = [](double t) { return 0.3 + 1.5e-4 * (t - 13) * (t - 13) / 2; };
  CHECK(analysed(15, wave(0.2, 0, 0), hump).regime == Regime::unsettled);
  const Signal ripple = [](double t) { return 7e-4 * std::sin(3 * t) + 3e-4 * std::sin(4.37 * t); };
  CHECK(analysed(90, wave(1, 0, 0), ripple).regime == Regime::steady);
}

TEST_CASE("coefficients take a short series, and refuse a bad one") {
  const std::vector<Loads> one{{.force = {1, 2}}}, two{{}, one[0]};
  const Scales unit{.stream = {1, 0}};
  CHECK(coefficients(std::vector{0.0}, one, unit).lift.mean == 4);
  CHECK(coefficients(std::vector{0.0, 1.0}, two, unit).drag.mean == 2);
  CHECK(coefficients(std::vector{0.0, 1.0}, two, unit).regime == Regime::unsettled);
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (const std::vector<double>& times : {std::vector{0.0}, {1.0, 1.0}, {0.0, nan}})
    CHECK_THROWS_AS(coefficients(times, two, unit), ParameterError);
  CHECK_THROWS_AS(coefficients({}, {}, unit), ParameterError);
  CHECK_THROWS_WITH(coefficients(std::vector{0.0}, one, {}), Contains("stream"));
  CHECK_THROWS_WITH(coefficients(std::vector{0.0}, one, {{1, 0}, 0}), Contains("length"));
}

}  // namespace vortlet::test::series
