#pragma once

// Particles with their circulation and any further fields, so that regridding is compiled once for
// all storage.

#include <cstddef>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

struct FieldParticles {
  Buffer<Point<>> positions;
  std::vector<Buffer<double>> amounts;  ///< Circulation, then the fields.

  [[nodiscard]] std::size_t size() const { return positions.size(); }

  void resize(std::size_t size, std::size_t fields) {
    positions.resize(size);
    amounts.resize(fields);
    for (Buffer<double>& values : amounts) values.resize(size);
  }

  void add(const FieldParticles& from, std::size_t i) {
    positions.push_back(from.positions[i]);
    for (std::size_t field = 0; field < amounts.size(); ++field)
      amounts[field].push_back(from.amounts[field][i]);
  }

  /// The last particles fill the gaps. The indices must ascend.
  void erase(Span<const Index> indices) {
    std::size_t last = size();
    for (const Index* gap = indices.end(); gap != indices.begin();) {
      --gap;
      positions[*gap] = positions[--last];
      for (Buffer<double>& values : amounts) values[*gap] = values[last];
    }
    resize(last, amounts.size());
  }
};

}  // namespace vortlet::detail
