#pragma once

// A sort that is one small function. std::sort compiles some forty for each comparison.

#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"

namespace vortlet::detail {

/// A stable merge sort, from the bottom up.
template <Plain Value, Callable<const Value&, const Value&> Less>
VORTLET_NOINLINE void merge_sort(Buffer<Value>& values, Buffer<Value>& scratch, Less less) {
  const std::size_t size = values.size();
  scratch.resize_for_overwrite(size);
  Value *from = values.data(), *to = scratch.data();
  for (std::size_t width = 1; width < size; width *= 2) {
    for (std::size_t first = 0; first < size; first += 2 * width) {
      const std::size_t middle = first + width < size ? first + width : size;
      const std::size_t end = middle + width < size ? middle + width : size;
      for (std::size_t left = first, right = middle, next = first; next < end; ++next) {
        const bool takes_right = left == middle || (right < end && less(from[right], from[left]));
        to[next] = from[takes_right ? right++ : left++];
      }
    }
    Value* const sorted = to;
    to = from;
    from = sorted;
  }
  if (from != values.data()) values = scratch;
}

template <Plain Value>
void merge_sort(Buffer<Value>& values, Buffer<Value>& scratch) {
  merge_sort(values, scratch, [](Value a, Value b) { return a < b; });
}

}  // namespace vortlet::detail
