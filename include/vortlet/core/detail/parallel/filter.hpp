#pragma once

// Tests every particle on all threads, and lists an entry for each of the few that pass, such as
// those near a wall. The list is in the order of the particles.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <optional>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

template <Plain Entry>
class ParallelFilter {
 public:
  /// Keeps the entries that it has, and adds find(i), if any, for i from `begin` up to `end`.
  template <Callable<Index> Find>
  void extend(std::size_t begin, std::size_t end, Find find) {
    constexpr std::size_t chunk = 256;
    const std::size_t chunks = chunk_count(end - begin, chunk);
    parts_.make_room(chunks);
    parallel_tasks(chunks, [&](std::size_t task, std::size_t) {
      parts_[task].clear();
      for (std::size_t i = begin + task * chunk; i < std::min(end, begin + (task + 1) * chunk);
           ++i) {
        if (const std::optional<Entry> entry = find(static_cast<Index>(i)))
          parts_[task].push_back(*entry);
      }
    });
    for (std::size_t task = 0; task < chunks; ++task) entries_.append(parts_[task]);
  }

  void clear() { entries_.clear(); }

  template <Callable<Index> Find>
  void build(std::size_t size, Find find) {
    entries_.clear();
    extend(0, size, find);
  }

  [[nodiscard]] Span<const Entry> entries() const { return entries_; }

 private:
  Buffer<Entry> entries_;
  PerTask<Buffer<Entry>> parts_;
};

}  // namespace vortlet::detail
