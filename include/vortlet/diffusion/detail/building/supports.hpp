#pragma once

// New weights on the neighbours of the last update: the moment equations as a square system.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/particles/detail/compaction.hpp"
#include "vortlet/search/detail/cell_grid.hpp"
#include "vortlet/stencil/detail/lu.hpp"
#include "vortlet/stencil/detail/moments.hpp"

namespace vortlet::detail {

/// The neighbours that a particle's stencil last used, as particle indices.
template <int Order, int Dimension = 2>
struct Support {
  std::array<Index, Moments<Order, Dimension>::rows> neighbours{};
  float fourth_moment = 0;  ///< That of the stencil when it was chosen; 0 if there is none.
  float widening = 1;       ///< How many times the outer radius its neighbours may be away.
};

template <int Order, DomainPolicy Domain>
using SupportIn = Support<Order, dimension_of<Domain>>;

/// Follows particles to new indices, which keep their order. no_index marks one that is gone.
template <int Order, int Dimension>
void relabel(Buffer<Support<Order, Dimension>>& supports, Span<const Index> new_index) {
  supports.resize(std::min(supports.size(), new_index.size()));
  parallel_for(supports.size(), [&](std::size_t i) {
    for (Index& neighbour : supports[i].neighbours) {
      neighbour = neighbour < new_index.size() ? new_index[neighbour] : no_index;
      if (neighbour == no_index) supports[i].fourth_moment = 0;
    }
  });
  supports.resize(close_gaps(Span(supports), new_index));
}

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/diffusion/detail/building/supports.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"
