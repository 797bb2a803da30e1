#pragma once

// A stable sort by small keys, on all threads.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

class CountingSort {
 public:
  /// The items by their keys, and where each key begins among them, with the end last.
  Buffer<Index> order, starts = {0, 0};

  /// With `places`, it also writes there where each item went. That may be where its key was.
  template <Callable<std::size_t> Key>
  void run(std::size_t size, std::size_t keys, Key key, Index* places = nullptr) {
    order.resize(size);
    deal(size, keys, key, [items = order.data(), places](std::size_t i, Index place) {
      if (places) places[i] = place;
      items[place] = static_cast<Index>(i);
    });
  }

  /// Replaces each item's key by its place. It fills in `starts`, but not `order`.
  void find_places(std::size_t keys, Span<Index> places) {
    deal(
        places.size(), keys, [=](std::size_t i) { return places[i]; },
        [=](std::size_t i, Index place) { places[i] = place; });
  }

 private:
  template <Callable<std::size_t> Key, Callable<std::size_t, Index> Put>
  void deal(std::size_t size, std::size_t keys, Key key, Put put) {
    // Each part counts every key, which pays only if they are few or the items are many.
    const std::size_t most_parts =
        size > 16 * keys ? size / light_chunk : std::min<std::size_t>(size / 32768, 4);
    const std::size_t parts = std::clamp<std::size_t>(most_parts, 1, thread_count());
    const std::size_t pitch = keys + 16;  // Threads share no cache line.
    const auto for_each = [&](auto visit) {
      parallel_tasks(parts, [&](std::size_t part, std::size_t) {
        Index* const own = &counts_[part * pitch];
        for (std::size_t i = part * size / parts, end = (part + 1) * size / parts; i < end; ++i)
          visit(i, own[key(i)]);
      });
    };
    counts_.assign(parts * pitch, 0);
    for_each([](std::size_t, Index& count) { ++count; });
    starts.resize(keys + 1);
    Index total = 0;
    for (std::size_t k = 0; k < keys; ++k) {
      starts[k] = total;
      for (std::size_t part = 0; part < parts; ++part)
        total += std::exchange(counts_[part * pitch + k], total);
    }
    starts[keys] = total;
    for_each([put](std::size_t i, Index& next) { put(i, next++); });
  }

  Buffer<Index> counts_;
};

}  // namespace vortlet::detail
