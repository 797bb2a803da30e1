#pragma once

// Bodies that do not move relative to each other, and their sites.

#include <cstddef>
#include <numeric>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/walls/detail/layout/layout.hpp"

namespace vortlet::detail {

struct RigidGroup {
  Buffer<Index> bodies;
  Buffer<std::size_t> sites;
  Buffer<std::size_t> firsts = {0};  ///< Of each body's places in `sites`, then the end.

  void add(const WallLayout& layout, Index body) {
    bodies.push_back(body);
    for (std::size_t site = layout.first_site(body); site < layout.first_site(body + 1); ++site)
      sites.push_back(site);
    firsts.push_back(size());
  }

  [[nodiscard]] std::size_t size() const { return sites.size(); }

  /// Over the k-th of the bodies, of `values` that are in the order of `sites`.
  [[nodiscard]] double sum_on(std::size_t k, const double* values) const {
    return std::accumulate(values + firsts[k], values + firsts[k + 1], 0.0);
  }
};

}  // namespace vortlet::detail
