#pragma once

// Erases particles, keeping the order of the others.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <utility>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet::detail {

/// Closes the gaps of the entries whose new index is no_index, and returns how many are left.
template <class Value>
requires std::is_move_assignable_v<Value> std::size_t close_gaps(Span<Value> values,
                                                                 Span<const Index> new_index) {
  const Index *const first = new_index.data(), *const last = first + values.size();
  const Index* gap = std::find(first, last, no_index);
  Value* end = values.data() + (gap - first);
  while (gap != last) {
    const Index* const run = gap + 1;
    gap = std::find(run, last, no_index);
    end = std::move(values.data() + (run - first), values.data() + (gap - first), end);
  }
  return static_cast<std::size_t>(end - values.data());
}

/// For a Cloud or a Cloud3.
template <AnyParticles Storage>
void close_gaps(Storage& cloud, Span<const Index> new_index) {
  close_gaps(Span(cloud.x()), new_index);
  close_gaps(Span(cloud.y()), new_index);
  if constexpr (Particles3<Storage>) close_gaps(Span(cloud.z()), new_index);
  cloud.resize(close_gaps(Span(cloud.gamma()), new_index));
}

}  // namespace vortlet::detail
