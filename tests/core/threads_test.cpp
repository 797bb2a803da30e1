#include "support/threads.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <set>
#include <vector>

#include "support/catch.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"

namespace vortlet::test {
namespace {

struct ThreadUse {
  std::size_t promised = 0;
  std::set<const int*> scratches;
};

ThreadUse thread_use() {
  std::vector<const int*> used(64);
  detail::PerThread<int> scratch;
  scratch.run(used.size(), [&](std::size_t task, int& own) { used[task] = &own; });
  return {thread_count(), {used.begin(), used.end()}};
}

}  // namespace

TEST_CASE("as many threads run as thread_count says, each with its own scratch") {
  const ThreadUse use = on_threads(3, thread_use);
  CHECK(use.scratches.size() == use.promised);
}

#ifdef _OPENMP
TEST_CASE("thread_count holds inside a caller's parallel region") {
  const auto [callers, levels, expected] =
      GENERATE(table<int, int, std::size_t>({{2, 1, 1}, {2, 2, 3}, {1, 1, 3}, {1, 0, 1}}));
  const int usual_levels = omp_get_max_active_levels();
  omp_set_max_active_levels(levels);
  std::vector<ThreadUse> uses(static_cast<std::size_t>(callers));
#pragma omp parallel num_threads(uses.size())
  uses[static_cast<std::size_t>(omp_get_thread_num())] = on_threads(3, thread_use);
  omp_set_max_active_levels(usual_levels);
  for (const ThreadUse& use : uses) {
    CHECK(use.promised == expected);
    CHECK(use.scratches.size() == expected);
  }
}

TEST_CASE("thread_count keeps to the thread limit") {
  ThreadUse use;
#pragma omp teams num_teams(1) thread_limit(2)
  use = on_threads(5, thread_use);
  CHECK(use.promised <= 2);
  CHECK(use.scratches.size() == use.promised);
}

TEST_CASE("every task runs once when OpenMP chooses the number of threads") {
  const int was_dynamic = omp_get_dynamic();
  omp_set_dynamic(1);
  std::array<int, 100> runs{};
  on_threads(64, [&] {
    detail::PerThread<int>().run(runs.size(), [&](std::size_t task, int&) { ++runs[task]; });
  });
  omp_set_dynamic(was_dynamic);
  CHECK(std::count(runs.begin(), runs.end(), 1) == 100);
}
#endif

#ifdef _OPENMP
TEST_CASE("threads pause when they lose time, and not for a brief interruption") {
  detail::ThreadPayoff payoff(false);
  CHECK_FALSE(payoff.proven());
  for (int loop = 0; loop < 1000; ++loop) payoff.note(1e-4, 1);
  CHECK(payoff.proven());
  payoff.note(-0.008, 1);
  CHECK_FALSE(payoff.paused(1));

  // However much was saved before, a few lost time slices end it.
  for (int loop = 0; loop < 2; ++loop) payoff.note(-0.008, 1);
  CHECK(payoff.paused(1.07));
  CHECK_FALSE(payoff.paused(1.09));
  CHECK_FALSE(payoff.proven());

  payoff.note(-3600, 2);
  CHECK_FALSE(payoff.paused(4.1));

  detail::ThreadPayoff asked_for(true);
  asked_for.note(-1, 0);
  CHECK_FALSE(asked_for.paused(0));
}
#endif

}  // namespace vortlet::test
