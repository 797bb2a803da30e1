#pragma once

#include <concepts>

#include "vortlet/core/detail/parallel/loops.hpp"

namespace vortlet::test {

/// The result of `work` on that many threads, in a build that has any.
template <std::invocable Work>
auto on_threads([[maybe_unused]] int threads, Work work) {
#ifdef _OPENMP
  struct Restore {
    int usual = omp_get_max_threads();
    ~Restore() { omp_set_num_threads(usual); }
  } const restore;
  omp_set_num_threads(threads);
#endif
  return work();
}

}  // namespace vortlet::test
