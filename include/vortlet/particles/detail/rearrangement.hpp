#pragma once

// What became of a cloud's particles, for those who keep something for each.

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

struct Rearrangement {
  /// For each earlier particle, or no_index if it is gone. Empty if none changed its index.
  Span<const Index> new_index{};
  bool all_new = false;  ///< No earlier particle is left.
};

}  // namespace vortlet::detail
