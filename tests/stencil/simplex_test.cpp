#include <glpk.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>
#include <optional>
#include <random>
#include <vector>

#include "support/catch.hpp"
#include "vortlet/stencil/detail/moments.hpp"
#include "vortlet/stencil/simplex.hpp"

namespace vortlet::test {
namespace {

template <std::size_t Rows>
struct LinearProgram {
  std::vector<std::array<double, Rows>> columns;
  std::array<double, Rows> rhs{};
  std::vector<double> costs;
};

/// In turn: moment equations of random neighbours, of lattice neighbours, which are degenerate,
/// and a general problem of small integers, with repeated and zero columns.
template <int Order>
auto random_program(std::mt19937& random, std::size_t width, unsigned kind) {
  using Equations = detail::Moments<Order>;
  std::uniform_real_distribution<double> real(-2, 2);
  std::uniform_int_distribution<int> whole(-2, 2);
  const auto coordinate = [&] { return kind % 3 == 0 ? real(random) : whole(random); };
  LinearProgram<Equations::rows> program{{}, Equations::template rhs<double>(), {}};
  while (program.columns.size() < width) {
    const double x = coordinate();
    program.columns.push_back(Equations::column(x, coordinate()));
    program.costs.push_back(whole(random) + 3);
  }
  if (kind % 3 == 2) {
    for (auto& column : program.columns)
      std::ranges::generate(column, [&] { return whole(random) / 2 + whole(random) / 2; });
    std::ranges::generate(program.rhs, [&] { return whole(random) / 2; });
  }
  return program;
}

/// The least cost by GLPK's simplex in exact arithmetic, or nothing if there is no solution.
template <std::size_t Rows>
std::optional<double> glpk_optimum(const LinearProgram<Rows>& program) {
  const std::unique_ptr<glp_prob, decltype(&glp_delete_prob)> lp(glp_create_prob(),
                                                                 glp_delete_prob);
  glp_add_rows(lp.get(), Rows);
  std::array<int, Rows + 1> rows{};
  for (std::size_t i = 0; i < Rows; ++i) {
    rows[i + 1] = static_cast<int>(i + 1);
    glp_set_row_bnds(lp.get(), rows[i + 1], GLP_FX, program.rhs[i], program.rhs[i]);
  }
  for (std::size_t j = 0; j < program.columns.size(); ++j) {
    std::array<double, Rows + 1> values{};
    std::ranges::copy(program.columns[j], &values[1]);
    const int column = glp_add_cols(lp.get(), 1);
    glp_set_col_bnds(lp.get(), column, GLP_LO, 0, 0);
    glp_set_obj_coef(lp.get(), column, program.costs[j]);
    glp_set_mat_col(lp.get(), column, Rows, rows.data(), values.data());
  }
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  glp_simplex(lp.get(), &settings);
  glp_exact(lp.get(), &settings);
  return glp_get_status(lp.get()) == GLP_OPT ? std::optional(glp_get_obj_val(lp.get()))
                                             : std::nullopt;
}

/// Checks the equations and the signs, and returns the cost.
template <std::size_t Rows>
double verified_cost(const LinearProgram<Rows>& program,
                     const SimplexSolution<double, Rows>& solution) {
  std::array<double, Rows> left = program.rhs;
  double cost = 0;
  for (std::size_t k = 0; k < Rows; ++k) {
    if (solution.columns[k] < 0) continue;
    const auto j = static_cast<std::size_t>(solution.columns[k]);
    REQUIRE(solution.values[k] >= 0);
    cost += solution.values[k] * program.costs[j];
    for (std::size_t i = 0; i < Rows; ++i) left[i] -= solution.values[k] * program.columns[j][i];
  }
  REQUIRE(detail::dot(left, left) < 1e-20);
  return cost;
}

}  // namespace

TEMPLATE_TEST_CASE_SIG("the simplex agrees with GLPK on feasibility and on the optimum", "",
                       ((int Order), Order), 1, 2) {
  std::mt19937 random(Order);
  constexpr unsigned trials = 3000;
  unsigned feasible = 0;
  for (unsigned trial = 0; trial < trials; ++trial) {
    CAPTURE(trial);
    const auto program = random_program<Order>(random, Order * (3 + trial % 14), trial);
    const std::optional<double> optimum = glpk_optimum(program);
    const auto first = solve_simplex(program.columns, program.rhs);
    const auto best = solve_simplex(program.columns, program.rhs, program.costs);
    REQUIRE(first.status == (optimum ? SimplexStatus::solved : SimplexStatus::infeasible));
    REQUIRE(best.status == first.status);
    if (!optimum) continue;
    ++feasible;
    REQUIRE(verified_cost(program, first) >= *optimum - 1e-8 * (1 + *optimum));
    REQUIRE_THAT(verified_cost(program, best), WithinAbs(*optimum, 1e-8 * (1 + *optimum)));
  }
  CHECK(feasible > trials / 4);
  CHECK(feasible < trials * 3 / 4);
}

TEMPLATE_TEST_CASE_SIG("each lane agrees with the scalar simplex, with or without a guess", "",
                       ((int Order), Order), 1, 2) {
  using V = detail::Pack<double>;
  constexpr std::size_t rows = detail::Moments<Order>::rows;
  constexpr std::size_t width = 10 * std::size_t{Order};
  std::mt19937 random(9);
  for (unsigned trial = 0; trial < 400; ++trial) {
    std::array<LinearProgram<rows>, simd_width<double>> programs;
    for (auto& program : programs)
      program = random_program<Order>(random, width, static_cast<unsigned>(random()));
    std::array<std::array<V, rows>, width> columns;
    std::array<V, rows> rhs;
    std::array<V, width> costs;
    for (std::size_t j = 0; j < width; ++j) {
      costs[j] = detail::generate<V>([&](std::size_t i) { return programs[i].costs[j]; });
      for (std::size_t k = 0; k < rows; ++k) {
        columns[j][k] =
            detail::generate<V>([&](std::size_t i) { return programs[i].columns[j][k]; });
        rhs[k] = detail::generate<V>([&](std::size_t i) { return programs[i].rhs[k]; });
      }
    }
    const std::array guess{0, 2, -1, 4, 6};
    const detail::LaneSimplex<rows, V> lanes(columns, rhs, costs,
                                             std::span(guess).first(trial % 2 * guess.size()));
    for (std::size_t i = 0; i < programs.size(); ++i) {
      const auto scalar = solve_simplex(programs[i].columns, programs[i].rhs, programs[i].costs);
      REQUIRE((lanes.solved() >> i & 1) == (scalar.status == SimplexStatus::solved));
      if (scalar.status != SimplexStatus::solved) continue;
      SimplexSolution<double, rows> in_lane;
      for (std::size_t k = 0; k < rows; ++k) {
        in_lane.columns[k] = static_cast<int>(detail::lane(lanes.basis()[k], i));
        in_lane.values[k] = detail::lane(lanes.values()[k], i);
      }
      const double cost = verified_cost(programs[i], scalar);
      REQUIRE_THAT(verified_cost(programs[i], in_lane), WithinAbs(cost, 1e-8 * (1 + cost)));
    }
  }
}

TEST_CASE("the simplex ends on Beale's problem, on which the textbook rule cycles") {
  const LinearProgram<3> beale{
      {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.25, 0.5, 0}, {-8, -12, 0}, {-1, -0.5, 1}, {9, 3, 0}},
      {0, 0, 1},
      {0, 0, 0, -0.75, 20, -0.5, 6}};
  CHECK_THAT(verified_cost(beale, solve_simplex(beale.columns, beale.rhs, beale.costs)),
             WithinAbs(-1.25, 1e-12));
}

TEST_CASE("the simplex finds the five-point stencil in float") {
  std::vector<std::array<float, 5>> columns;
  for (const auto [x, y] : {Point<float>{1, 0}, {0, 1}, {-1, 0}, {0, -1}})
    columns.push_back(detail::Moments<1>::column(x, y));
  const auto solution = solve_simplex(columns, detail::Moments<1>::rhs<float>());
  REQUIRE(solution.status == SimplexStatus::solved);
  CHECK(std::ranges::count(solution.values, 1.0F) == 4);
  CHECK(std::ranges::count(solution.columns, -1) == 1);
}

TEST_CASE("the simplex reports empty, unbounded and malformed problems") {
  const std::vector<std::array<double, 1>> columns{{1}, {-1}};
  CHECK(solve_simplex({}, std::array{1.0}).status == SimplexStatus::infeasible);
  CHECK(solve_simplex(columns, std::array{1.0}, std::vector{-1.0, -1.0}).status ==
        SimplexStatus::unbounded);
  CHECK_THROWS_MATCHES(solve_simplex(columns, std::array{1.0}, std::vector{1.0}), ParameterError,
                       MessageContains("costs"));
  CHECK_THROWS_MATCHES(solve_simplex(columns, std::array{std::nan("")}), ParameterError,
                       MessageContains("rhs"));
}

TEST_CASE("elimination solves systems with zeros on the diagonal") {
  std::mt19937 random(3);
  std::uniform_real_distribution<double> real(-1, 1);
  for (int trial = 0; trial < 200; ++trial) {
    std::array<std::array<double, 9>, 9> columns;
    std::array<double, 9> rhs{};
    for (std::size_t j = 0; j < 9; ++j) {
      for (std::size_t i = 0; i < 9; ++i) {
        columns[j][i] = i == j ? 0 : real(random);
        rhs[i] += static_cast<double>(j) * columns[j][i];
      }
    }
    const auto solution = detail::solve_square(columns, rhs);
    for (std::size_t j = 0; j < 9; ++j)
      REQUIRE_THAT(solution[j], WithinAbs(static_cast<double>(j), 1e-9));
  }
}

}  // namespace vortlet::test
