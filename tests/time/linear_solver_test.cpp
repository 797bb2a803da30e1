#include "vortlet/time/linear_solver.hpp"

#include <cstddef>
#include <limits>

#include "support/catch.hpp"
#include "support/rod.hpp"

namespace vortlet::test {

TEST_CASE("BiCgStab's tolerance is relative at any scale, from any guess") {
  const Rod rod;
  const double scale = GENERATE(1e-300, 1e-9, 1.0, 1e9, 1e300);
  const double guess = GENERATE(0.0, 1.0);
  CAPTURE(scale, guess);
  const Eigen::VectorXd rhs = scale * rod.heat;
  Eigen::VectorXd x = Eigen::VectorXd::Constant(rhs.size(), guess);
  CHECK(BiCgStab{}.solve(LinearSystem{rod.matrix, rhs, 1e-8, 100}, x) > 0);
  CHECK(rod.residual(x / scale) < 1e-8);
}

TEST_CASE("BiCgStab keeps a guess that is good enough") {
  const Rod rod;
  const Eigen::VectorXd rhs = 1e-9 * rod.heat;
  Eigen::VectorXd x = Eigen::VectorXd::Zero(rhs.size());
  constexpr std::size_t no_limit = std::numeric_limits<std::size_t>::max();
  CHECK(BiCgStab{}.solve(LinearSystem{rod.matrix, rhs, 1e-10, no_limit}, x) > 0);
  CHECK(BiCgStab{}.solve(LinearSystem{rod.matrix, rhs, 1e-8, no_limit}, x) == 0);
}

TEST_CASE("BiCgStab answers zero with zero, and refuses sizes that differ") {
  const Rod rod;
  const Eigen::VectorXd zero = 0 * rod.heat;
  Eigen::VectorXd x = rod.heat;
  CHECK(BiCgStab{}.solve(LinearSystem{rod.matrix, zero, 1e-8, 100}, x) == 0);
  CHECK(x.isZero(0));
  x.resize(3);
  CHECK_THROWS_MATCHES(BiCgStab{}.solve(LinearSystem{rod.matrix, rod.heat, 1e-8, 100}, x),
                       ParameterError, MessageContains("the guess has 3 entries"));
}

}  // namespace vortlet::test
