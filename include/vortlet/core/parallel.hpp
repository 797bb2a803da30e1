#pragma once

// The number of threads at work.

#include <algorithm>
#include <cstddef>

#ifdef _OPENMP
#include <omp.h>
#endif

namespace vortlet {

/// How many threads the library's loops use when called from this thread. OpenMP may grant fewer if
/// its dynamic adjustment is on, or if other nested regions draw on the same thread limit.
inline std::size_t thread_count() {
#if !defined(_OPENMP)
  return 1;
#elif _OPENMP < 200805  // MSVC has OpenMP 2.0, which knows no levels or limit.
  if (omp_in_parallel() && !omp_get_nested()) return 1;
  return static_cast<std::size_t>(omp_get_max_threads());
#else
  if (omp_get_active_level() >= omp_get_max_active_levels()) return 1;
  int available = omp_get_thread_limit();
  for (int level = omp_get_level(); level > 0; --level) available -= omp_get_team_size(level) - 1;
  return static_cast<std::size_t>(std::max(1, std::min(available, omp_get_max_threads())));
#endif
}

}  // namespace vortlet
