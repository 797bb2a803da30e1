#pragma once

// Particles with any number of amounts, so that regridding is compiled once for all storage.

#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/core/detail/loops.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

struct LadenParticles {
  std::vector<Point<>> positions;
  std::vector<std::vector<double>> amounts;  ///< Circulation, then the fields.

  [[nodiscard]] std::size_t size() const { return positions.size(); }

  void resize(std::size_t size, std::size_t fields) {
    detail::resize(positions, size);
    amounts.resize(fields);
    for (std::vector<double>& values : amounts) detail::resize(values, size);
  }

  void add(const LadenParticles& from, std::size_t i) {
    positions.push_back(from.positions[i]);
    for (std::size_t field = 0; field < amounts.size(); ++field)
      amounts[field].push_back(from.amounts[field][i]);
  }

  /// The last particles fill the gaps. The indices must ascend.
  void erase(std::span<const Index> indices) {
    std::size_t last = size();
    for (auto gap = indices.rbegin(); gap != indices.rend(); ++gap) {
      positions[*gap] = positions[--last];
      for (std::vector<double>& values : amounts) values[*gap] = values[last];
    }
    resize(last, amounts.size());
  }
};

}  // namespace vortlet::detail
