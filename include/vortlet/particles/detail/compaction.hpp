#pragma once

// Erases particles, keeping the order of the others.

#include <concepts>
#include <cstddef>
#include <span>
#include <utility>

#include "vortlet/particles/cloud.hpp"

namespace vortlet::detail {

/// Closes the gaps of the entries whose new index is no_index, and returns how many are left.
template <std::movable Value>
std::size_t close_gaps(std::span<Value> values, std::span<const Index> new_index) {
  std::size_t size = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (new_index[i] == no_index) continue;
    if (size != i) values[size] = std::move(values[i]);
    ++size;
  }
  return size;
}

template <Real T>
void close_gaps(Cloud<T>& cloud, std::span<const Index> new_index) {
  close_gaps(cloud.x(), new_index);
  close_gaps(cloud.y(), new_index);
  cloud.resize(close_gaps(cloud.gamma(), new_index));
}

}  // namespace vortlet::detail
