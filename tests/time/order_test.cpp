#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <numeric>
#include <vector>

#include "support/stencils.hpp"
#include "support/velocities.hpp"
#include "vortlet/time/detail/imex_stepper.hpp"
#include "vortlet/time/detail/runge_kutta.hpp"

namespace vortlet::test {
namespace {

using State = detail::State<double>;

/// The coupled system with each stencil held on its first neighbours, which makes it smooth.
class FixedSupports {
 public:
  State start{transformed(lattice_cloud(5, 1, 0, 0.2), {1, 1}, {}, 0.5), {}};
  bool convects = true;
  bool diffuses = true;

  FixedSupports() {
    Laplacian<> laplacian(unreduced(1));
    laplacian.update(start.particles);
    const detail::RowMatrix matrix = laplacian.matrix();
    for (Eigen::Index i = 0; i < 25; ++i) {
      std::vector<std::size_t> support{static_cast<std::size_t>(i)};
      for (detail::RowMatrix::InnerIterator entry(matrix, i); entry; ++entry) {
        if (entry.col() != i) support.push_back(static_cast<std::size_t>(entry.col()));
      }
      if (support.size() == 6) supports_.push_back(support);
    }
  }

  double evaluate(double time, State& state, State& rates) const {
    convect(time, state, rates);
    std::ranges::fill(rates.particles.gamma(), 0);
    for_each_flow(state.particles, [&](std::size_t from, std::size_t to, double rate) {
      rates.particles.gamma()[to] += diffuses ? rate * state.particles.gamma()[from] : 0;
    });
    return 1e9;
  }

  void convect(double time, const State& state, State& rates) const {
    rates.resize_like(state);
    const Velocities velocities = plain_sum(state.particles, points_of(state.particles), 2, 1.5);
    for (std::size_t i = 0; i < velocities.size(); ++i) {
      rates.particles.x()[i] = convects ? velocities[i].x + 0.2 * time * state.particles.y()[i] : 0;
      rates.particles.y()[i] = convects ? velocities[i].y : 0;
    }
  }

  void assemble_implicit(const Cloud<>& particles, const Eigen::VectorXd& amounts, double weight,
                         detail::RowMatrix& matrix) const {
    matrix.resize(amounts.size(), amounts.size());
    matrix.setIdentity();
    for_each_flow(particles, [&](std::size_t from, std::size_t to, double rate) {
      matrix.coeffRef(static_cast<Eigen::Index>(to), static_cast<Eigen::Index>(from)) -=
          weight * rate;
    });
  }
  static bool viscous() { return true; }
  static bool covers(const Cloud<>& /*particles*/, const Eigen::VectorXd& /*amounts*/,
                     const Eigen::VectorXd& /*whole*/) {
    return true;
  }
  static void count_solve(std::size_t /*iterations*/, double /*seconds*/) {}

 private:
  void for_each_flow(const Cloud<>& cloud,
                     const std::function<void(std::size_t, std::size_t, double)>& visit) const {
    for (const auto& support : supports_) {
      std::array<std::array<double, 5>, 5> columns;
      for (std::size_t k = 0; k < 5; ++k) {
        const Point<> d = separation(cloud.position(support[0]), cloud.position(support[k + 1]));
        columns[k] = detail::Moments<1>::column(d.x, d.y);
      }
      const auto weights = detail::solve_square(columns, detail::Moments<1>::rhs<double>());
      for (std::size_t k = 0; k < 5; ++k) {
        visit(support[0], support[k + 1], 0.2 * weights[k]);
        visit(support[0], support[0], -0.2 * weights[k]);
      }
    }
  }

  std::vector<std::vector<std::size_t>> supports_;  // A particle, then its five neighbours.
};

/// To time 1, with steps that are in turn shorter and longer than the mean.
Cloud<> integrate(auto stepper, int steps, bool split = false) {
  FixedSupports system;
  State state = system.start;
  State next;
  double time = 0;
  for (int n = 0; n < steps; ++n) {
    const double step = (n % 2 == 0 ? 0.8 : 1.2) / steps;
    for (int part = 0; part < (split ? 2 : 1); ++part) {
      system.convects = !split || part == 0;
      system.diffuses = !split || part == 1;
      stepper.open(state);
      stepper.begin(system, time, state);
      stepper.finish(system, time, step, state, next);
      stepper.commit();
      std::swap(state, next);
    }
    time += step;
  }
  return state.particles;
}

/// The orders of the positions and of the circulations.
std::array<double, 2> observed_orders(auto stepper, bool split = false) {
  static const Cloud<> exact = integrate(detail::RungeKuttaStepper<double>(Rk4()), 512);
  const auto errors = [&](int steps) {
    const Cloud<> found = integrate(stepper, steps, split);
    std::array<double, 2> norms{};
    for (std::size_t i = 0; i < exact.size(); ++i) {
      norms[0] = std::hypot(norms[0], distance(found.position(i), exact.position(i)));
      norms[1] = std::hypot(norms[1], found.gamma()[i] - exact.gamma()[i]);
    }
    return norms;
  };
  const auto coarse = errors(32);
  const auto fine = errors(64);
  return {std::log2(coarse[0] / fine[0]), std::log2(coarse[1] / fine[1])};
}

}  // namespace

TEST_CASE("each Runge-Kutta method has its order on the coupled system") {
  for (const auto& [method, order] : std::vector<std::pair<RungeKutta, int>>{
           {Euler(), 1}, {SspRk2(), 2}, {SspRk3(), 3}, {SspRk4(), 4}, {Rk4(), 4}}) {
    CHECK(method.order == order);
    for (const double found : observed_orders(detail::RungeKuttaStepper<double>(method)))
      CHECK_THAT(found, WithinAbs(order, 0.15));
  }
}

TEST_CASE("RK4 on a split step has only first order") {
  for (const double found : observed_orders(detail::RungeKuttaStepper<double>(Rk4()), true))
    CHECK_THAT(found, WithinAbs(1, 0.15));
}

TEST_CASE("IMEX has second order on the coupled system, with variable steps") {
  for (const double found :
       observed_orders(detail::ImexStepper<double, BiCgStab>({.tolerance = 1e-12}))) {
    CHECK_THAT(found, WithinAbs(2, 0.15));
  }
}

TEST_CASE("each method is stable on the disc that it claims") {
  for (const RungeKutta& method :
       std::vector<RungeKutta>{Euler(), SspRk2(), SspRk3(), SspRk4(), Rk4()}) {
    for (int k = 0; k < 360; ++k) {
      const std::complex<double> z = method.stability * (std::polar(1.0, k * pi / 180) - 1.0);
      std::vector<std::complex<double>> stages{1};
      for (const auto& row : method.rows)
        stages.push_back(1.0 + z * std::inner_product(row.begin(), row.end(), stages.begin(),
                                                      std::complex<double>()));
      REQUIRE(std::abs(stages.back()) <= 1 + 1e-12);
    }
  }
}

TEST_CASE("a malformed tableau is refused") {
  using Stepper = detail::RungeKuttaStepper<double>;
  CHECK_THROWS_MATCHES(Stepper(RungeKutta{{{1}, {1}}}), ParameterError,
                       MessageContains("a row of the tableau"));
  CHECK_THROWS_MATCHES(Stepper(RungeKutta{{{1}, {0.5, 0.6}}}), ParameterError,
                       MessageContains("last row is 1.1"));
}

}  // namespace vortlet::test
