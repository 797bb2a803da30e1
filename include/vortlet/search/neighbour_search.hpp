#pragma once

// Neighbourhoods, for users of their own stencils.

#include <algorithm>
#include <cstddef>
#include <vector>

#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/parameters.hpp"
#include "vortlet/particles/detail/staging.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/search/detail/cell_grid.hpp"
#include "vortlet/search/detail/segments.hpp"

namespace vortlet {
namespace detail {

inline constexpr Ring paper_ring{0.5, 2};

}  // namespace detail

/// The neighbourhoods rh ≤ d ≤ Rh of a set of particles, in O(N) time and memory. The radii
/// default to the paper's, r = 1/2 and R = 2.
template <DomainPolicy Domain = Plane>
class NeighbourSearch {
 public:
  template <detail::ParticlesIn<Domain> Storage>
  NeighbourSearch(const Storage& particles, const Parameters& parameters)
      : ring_(detail::checked_ring(parameters, detail::paper_ring)),
        grid_(detail::grid_for<Domain>(parameters.spacing, parameters.period, ring_)) {
    detail::Staging<detail::ScalarIn<Storage>, dimension> staging;
    build(staging.cloud(particles));
  }

  /// Every neighbour of particle i, in ascending order.
  [[nodiscard]] std::vector<std::size_t> complete(std::size_t i) const;

  /// The closest neighbour of each 45° segment that has one, anticlockwise from the x axis. In
  /// space, those in the inner part of the ring that holds about 18, in ascending order.
  [[nodiscard]] std::vector<std::size_t> small(std::size_t i) const;

 private:
  static constexpr int dimension = detail::dimension_of<Domain>;

  void build(const detail::CloudOf<float, dimension>& particles);
  void build(const detail::CloudOf<double, dimension>& particles);

  template <detail::AnyParticles Staged>
  void check_and_build(const Staged& particles) {
    detail::require_valid(particles,
                          detail::largest_coordinate<typename Staged::Scalar>(grid_.spacing()));
    grid_.build(particles.size(), detail::positions_of(particles));
  }

  [[nodiscard]] detail::NeighboursIn<Domain> find(std::size_t i, detail::Ring ring) const {
    detail::require("the particle index", static_cast<double>(i), i < grid_.size(), "less than ",
                    grid_.size());
    detail::NeighboursIn<Domain> found;
    grid_.find_around(grid_.slot(i), ring, found);
    return found;
  }

  [[nodiscard]] std::vector<std::size_t> all_within(std::size_t i, detail::Ring ring) const {
    const auto found = find(i, ring);
    std::vector<std::size_t> indices(found.size);
    for (std::size_t k = 0; k < found.size; ++k) indices[k] = grid_.particle(found.slot(k));
    std::sort(indices.begin(), indices.end());
    return indices;
  }

  detail::Ring ring_;
  detail::CellGrid<Domain> grid_;
};

template <DomainPolicy Domain>
std::vector<std::size_t> NeighbourSearch<Domain>::complete(std::size_t i) const {
  return all_within(i, ring_);
}

template <DomainPolicy Domain>
std::vector<std::size_t> NeighbourSearch<Domain>::small(std::size_t i) const {
  if constexpr (dimension == 3) {
    return all_within(i, detail::small_ring(ring_));
  } else {
    const detail::Neighbours found = find(i, ring_);
    const detail::SmallNeighbourhood<1> closest(found);
    std::vector<std::size_t> indices;
    for (std::size_t segment = 0; segment < detail::segment_count; ++segment) {
      if (closest.has(segment)) indices.push_back(grid_.particle(found.slot(closest.at(segment))));
    }
    return indices;
  }
}

template <DomainPolicy Domain>
void NeighbourSearch<Domain>::build(const detail::CloudOf<float, dimension>& particles) {
  check_and_build(particles);
}

template <DomainPolicy Domain>
void NeighbourSearch<Domain>::build(const detail::CloudOf<double, dimension>& particles) {
  check_and_build(particles);
}

#ifdef VORTLET_COMPILED
VORTLET_IN_PLANE class VORTLET_API NeighbourSearch<Plane>;
VORTLET_IN_PERIODIC class VORTLET_API NeighbourSearch<Periodic>;
#endif

}  // namespace vortlet
