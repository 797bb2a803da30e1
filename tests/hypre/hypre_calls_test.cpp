#include <_hypre_parcsr_mv.h>

#include <cmath>

#include "support/catch.hpp"
#include "support/rod.hpp"
#include "vortlet/time/boomer_amg.hpp"

namespace vortlet::test {
namespace {

double residual_of_multigrid(const Rod& rod) {
  Eigen::VectorXd x = Eigen::VectorXd::Zero(Rod::size);
  BoomerAmg{}.solve({rod.matrix, rod.heat, 1e-9, 100}, x);
  return rod.residual(x);
}

}  // namespace

TEST_CASE("hypre's failure is an error, and does not linger") {
  Rod poisoned;
  poisoned.heat[3] = std::nan("");
  CHECK_THROWS_MATCHES(residual_of_multigrid(poisoned), RunError, MessageContains("hypre failed"));
  CHECK(HYPRE_GetError() == 0);
  CHECK(residual_of_multigrid({}) < 1e-9);
}

TEST_CASE("an earlier failure of the caller's in hypre is not taken for ours") {
  REQUIRE(HYPRE_IJVectorAssemble(nullptr) != 0);
  CHECK(residual_of_multigrid({}) < 1e-9);
}

TEST_CASE("a system too large for hypre's integers is refused") {
  if (sizeof(HYPRE_Int) > 4) return;
  CHECK_NOTHROW(detail::require_rows_fit_hypre(102'000'000));
  CHECK_THROWS_MATCHES(detail::require_rows_fit_hypre(103'000'000), RunError,
                       MessageContains("bigint"));
}

#if HYPRE_RELEASE_NUMBER >= 22600
TEST_CASE("BoomerAmg works in host memory, and leaves the caller's choice of the device") {
  const auto location = [] {
    HYPRE_MemoryLocation memory = HYPRE_MEMORY_UNDEFINED;
    HYPRE_GetMemoryLocation(&memory);
    return memory;
  };
  const HYPRE_MemoryLocation usual = location();
  HYPRE_SetMemoryLocation(HYPRE_MEMORY_DEVICE);
  const Rod rod;
  const detail::HypreSystem stored({rod.matrix, rod.heat, 1e-9, 100}, rod.heat);
  CHECK(hypre_ParCSRMatrixMemoryLocation(stored.matrix()) == HYPRE_MEMORY_HOST);
  CHECK(hypre_ParVectorMemoryLocation(stored.rhs()) == HYPRE_MEMORY_HOST);
  {
    const detail::HypreOnHost on_host;
    CHECK(location() == HYPRE_MEMORY_HOST);
  }
  CHECK(residual_of_multigrid(rod) < 1e-9);
  CHECK(location() == HYPRE_MEMORY_DEVICE);
  HYPRE_SetMemoryLocation(usual);
}
#endif

}  // namespace vortlet::test
