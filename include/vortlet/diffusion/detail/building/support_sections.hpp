#pragma once

// Saves and loads the kept supports, on which the bits of a run's next step depend.

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/diffusion/detail/building/supports.hpp"

namespace vortlet::detail {

template <int Order>
inline constexpr std::array support_values{
    std::pair("supports.fourth_moment", &Support<Order>::fourth_moment),
    std::pair("supports.widening", &Support<Order>::widening)};

template <int Order>
VORTLET_COLD void save_supports(StateSink& sink, const Buffer<Support<Order>>& supports) {
  constexpr std::size_t rows = Moments<Order>::rows;
  sink.local_indices("supports.neighbours", rows * supports.size(),
                     [&](std::size_t k) { return supports[k / rows].neighbours[k % rows]; });
  for (const auto& value : support_values<Order>)
    sink.local_floats(value.first, supports.size(),
                      [&](std::size_t i) { return supports[i].*value.second; });
}

/// Supports only save time, so those of another order are left out.
template <int Order>
VORTLET_COLD void load_supports(const StateSource& source, Buffer<Support<Order>>& supports) {
  constexpr std::size_t rows = Moments<Order>::rows;
  supports.clear();
  if (!source.has("supports.neighbours")) return;
  Buffer<Index> neighbours(source.count("supports.neighbours"));
  if (neighbours.size() != rows * source.count("supports.widening")) return;
  source.read("supports.neighbours", 0, Span(neighbours));
  supports.resize(neighbours.size() / rows);
  for (std::size_t i = 0; i < supports.size(); ++i)
    std::copy_n(&neighbours[rows * i], rows, supports[i].neighbours.begin());
  Buffer<float> values(supports.size());
  for (const auto& [name, member] : support_values<Order>) {
    source.read(name, 0, Span(values));
    for (std::size_t i = 0; i < supports.size(); ++i) supports[i].*member = values[i];
  }
}

}  // namespace vortlet::detail
