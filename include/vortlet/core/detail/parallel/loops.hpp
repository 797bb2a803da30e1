#pragma once

// Parallel loops whose results are the same on any number of threads.

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <concepts>
#include <cstddef>
#include <exception>
#include <vector>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/thread_payoff.hpp"
#include "vortlet/core/parallel.hpp"

namespace vortlet::detail {

/// Deals tasks out in blocks, one for each thread, which keeps each part of the cloud in the cache
/// of one core from loop to loop. A thread that has done its own block helps with the others.
class TaskBlocks {
 public:
  TaskBlocks(std::size_t tasks, std::size_t threads)
      : tasks_(tasks), blocks_(std::min(threads, most_blocks)), batch_(1 + tasks / threads / 64) {
    // The first batch of a block waits for its own thread.
    for (std::size_t block = 0; block < blocks_; ++block)
      cursors_[block].next.store(start(block) + batch_, std::memory_order_relaxed);
  }

  /// Each of the threads calls it once, and they may be fewer than was planned.
  template <Callable<std::size_t> Run>
  void work(std::size_t thread, std::size_t threads, Run run) {
    const auto run_batch = [&](std::size_t block, std::size_t first) {
      const std::size_t end = std::min(first + batch_, start(block + 1));
      for (std::size_t task = first; task < end; ++task) run(task);
      return first + batch_ < start(block + 1);
    };
    for (std::size_t block = thread; block < blocks_; block += threads)
      run_batch(block, start(block));
    for (std::size_t k = 0; k < blocks_ && tasks_ > blocks_; ++k) {
      const std::size_t block = (thread + k) % blocks_;
      while (run_batch(block, cursors_[block].next.fetch_add(batch_))) {
      }
    }
  }

 private:
  static constexpr std::size_t most_blocks = 64;

  struct alignas(64) Cursor {
    std::atomic<std::size_t> next;
  };

  [[nodiscard]] std::size_t start(std::size_t block) const {
    return (block * tasks_ + blocks_ - 1) / blocks_;
  }

  std::size_t tasks_, blocks_, batch_;
  std::array<Cursor, most_blocks> cursors_;
};

using TaskCall = void (*)(void* work, std::size_t task, std::size_t thread);

#ifdef _OPENMP
/// Returns how much time the threads have saved.
inline double run_on_threads(std::size_t tasks, int threads, void* work, TaskCall call) {
  std::exception_ptr error;
  std::size_t failed = tasks;
  const auto attempt = [&](std::size_t task, std::size_t thread) {
    try {
      call(work, task, thread);
    } catch (...) {
#pragma omp critical(vortlet_error)
      if (task < failed) {
        failed = task;
        error = std::current_exception();
      }
    }
  };
  TaskBlocks blocks(tasks, static_cast<std::size_t>(threads));
  double all_work = 0;
  const double start = omp_get_wtime();
#pragma omp parallel num_threads(threads) reduction(+ : all_work)
  {
    const double own_start = omp_get_wtime();
    const auto thread = static_cast<std::size_t>(omp_get_thread_num());
    blocks.work(thread, static_cast<std::size_t>(omp_get_num_threads()),
                [&](std::size_t task) { attempt(task, thread); });
    all_work += omp_get_wtime() - own_start;
  }
  if (error) std::rethrow_exception(error);
  return all_work - (omp_get_wtime() - start);
}
#endif

/// Not a template, so that the many loops of the library share one compiled copy.
VORTLET_NOINLINE inline void run_tasks(std::size_t tasks, void* work, TaskCall call) {
#ifdef _OPENMP
  if (const int threads = tasks > 1 ? static_cast<int>(thread_count()) : 1; threads > 1) {
    ThreadPayoff& payoff = ThreadPayoff::own();
    if (!payoff.paused(omp_get_wtime())) {
      const double saved = run_on_threads(tasks, threads, work, call);
      return payoff.note(saved, omp_get_wtime());
    }
  }
#endif
  for (std::size_t task = 0; task < tasks; ++task) call(work, task, 0);
}

/// Calls work(task, thread) for every task, with thread < thread_count(). If tasks throw, the first
/// one's exception goes on, so that errors too are the same on any number of threads.
template <Callable<std::size_t, std::size_t> Work>
void parallel_tasks(std::size_t tasks, Work work) {
  run_tasks(tasks, &work, [](void* erased, std::size_t task, std::size_t thread) {
    (*static_cast<Work*>(erased))(task, thread);
  });
}

inline std::size_t chunk_count(std::size_t size, std::size_t chunk) {
  return (size + chunk - 1) / chunk;
}

/// Below this many items, waking a thread costs more than a light loop saves.
inline constexpr std::size_t light_chunk = 1024;

/// Calls work(begin, end) on equal parts of the indices below `size`, one for each thread.
template <Callable<std::size_t, std::size_t> Work>
void parallel_ranges(std::size_t size, Work work) {
  const std::size_t parts =
      size < 2 * light_chunk ? 1 : std::min(size / light_chunk, thread_count());
  // Borders are multiples of 64, so on any number of threads the same items fall to the scalar
  // remainder of a vectorised loop, which may round differently.
  const auto border = [&](std::size_t part) {
    return part == parts ? size : part * size / parts / 64 * 64;
  };
  parallel_tasks(parts,
                 [&](std::size_t part, std::size_t) { work(border(part), border(part + 1)); });
}

/// Calls work(i) for every i below `size`.
template <Callable<std::size_t> Work>
void parallel_for(std::size_t size, Work work) {
  parallel_ranges(size, [&](std::size_t begin, std::size_t end) {
    const Work local = work;  // Its captures can then stay in registers.
    for (std::size_t i = begin; i < end; ++i) local(i);
  });
}

/// Folds part(begin, end) over pieces that depend on `size` alone, in order.
template <Plain Value, Callable<std::size_t, std::size_t> Part, Callable<Value, Value> Combine>
Value parallel_reduce(std::size_t size, Value start, Part part, Combine combine) {
  constexpr std::size_t most_pieces = 128;
  const std::size_t pieces =
      std::clamp<std::size_t>(std::bit_floor(size / light_chunk), size > 0, most_pieces);
  std::array<Value, most_pieces> parts;
  parallel_tasks(pieces, [&](std::size_t k, std::size_t) {
    parts[k] = part(k * size / pieces, (k + 1) * size / pieces);
  });
  for (std::size_t k = 0; k < pieces; ++k) start = combine(start, parts[k]);
  return start;
}

/// The largest of zero and every value(i).
template <Callable<std::size_t> Value>
double parallel_max(std::size_t size, Value value) {
  const auto larger = [](double a, double b) { return a > b ? a : b; };
  const auto part = [&](std::size_t begin, std::size_t end) {
    double largest = 0;
    for (std::size_t i = begin; i < end; ++i) largest = larger(largest, value(i));
    return largest;
  };
  return parallel_reduce(size, 0.0, part, larger);
}

}  // namespace vortlet::detail
