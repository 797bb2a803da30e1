#pragma once

// Where new particles go (the paper's section 4.2): on circles or spheres within the ring, as far
// from others as can be.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <optional>

#include "vortlet/search/detail/cell_grid.hpp"
#include "vortlet/search/detail/segments.hpp"

#define VORTLET_SIMD_FILE "vortlet/diffusion/detail/building/insertion_candidates.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

/// The places around a particle where a new one may go, and how far each is from any other.
template <int Dimension>
class InsertionCandidatesOf {
 public:
  using Candidate = std::size_t;

  explicit InsertionCandidatesOf(Ring ring) : ring_(ring) {
    for (Candidate candidate = 0; candidate < count; ++candidate) {
      double radius = radius_of(candidate / directions);
      const auto turn = static_cast<double>(candidate % directions);
      double angle = 2 * std::numbers::pi * turn / directions;
      if constexpr (Dimension == 3) {
        // A Fibonacci lattice on half of the sphere, and the opposite of each of its points. A
        // set without that symmetry would give the stencils a common third moment.
        const double pair = std::floor(turn / 2), side = candidate % 2 == 0 ? 1 : -1;
        const double height = 1 - (2 * pair + 1) / directions;
        places_[2][candidate] = side * radius * height;
        radius *= side * std::sqrt(1 - height * height);
        angle = 2 * std::numbers::pi * std::floor(static_cast<double>(candidate) / 2) /
                std::numbers::phi;
      }
      places_[0][candidate] = radius * std::cos(angle);
      places_[1][candidate] = radius * std::sin(angle);
    }
  }

  /// In outer radii R. A candidate's room is its distance from the nearest particle, capped at 0.6
  /// R. Candidates lie within R, so only particles within 1.6 R matter. The 0.36 below is 0.6², and
  /// 0.35 is just under it.
  static constexpr double reach = 1.6;

  void survey(const NeighboursOf<Dimension>& surroundings, std::size_t candidates = count) {
    surveyed_ = candidates;
    squared_room_.fill(0.36 * ring_.outer * ring_.outer);
    note({surroundings.dx.data(), surroundings.dy.data(), surroundings.dz.data()},
         surroundings.size);
  }

  // In space, a hole is a candidate on the first sphere with room for a whole particle.
  [[nodiscard]] double hole_reach() const { return radius_of(0) + hole_size(); }
  void survey_holes(const NeighboursOf<Dimension>& surroundings) {
    survey(surroundings, directions);
  }
  [[nodiscard]] std::optional<Candidate> largest_hole() const {
    const std::optional<Candidate> best = emptiest();
    return best && squared_room_[*best] > hole_size() * hole_size() ? best : std::nullopt;
  }

  /// The paper's place on the centre line of a segment.
  static Candidate centre_of(std::size_t segment) { return segment * (directions / segment_count); }

  [[nodiscard]] bool has_room(Candidate candidate) const {
    return squared_room_[candidate] >
           std::min(ring_.squared_floor(), 0.35 * ring_.outer * ring_.outer);
  }

  /// Of candidates that are equally empty up to rounding, the first. None once all are taken.
  [[nodiscard]] std::optional<Candidate> emptiest() const {
    Candidate best = 0;
    for (Candidate candidate = 1; candidate < surveyed_; ++candidate) {
      if (squared_room_[candidate] > squared_room_[best] + 1e-5) best = candidate;
    }
    return squared_room_[best] < 0 ? std::nullopt : std::optional(best);
  }

  [[nodiscard]] PointOf<Dimension> offset(Candidate candidate) const {
    PointOf<Dimension> place{places_[0][candidate], places_[1][candidate]};
    if constexpr (Dimension == 3) place.z = places_[2][candidate];
    return place;
  }
  void pass_over(Candidate candidate) { squared_room_[candidate] = -1; }

  /// Notes that a particle is now there.
  void take(Candidate candidate) {
    note({&places_[0][candidate], &places_[1][candidate], &places_.back()[candidate]}, 1);
    pass_over(candidate);
  }

 private:
  static constexpr std::size_t directions = Dimension == 3 ? 32 : 16;
  static constexpr std::size_t count = 3 * directions;

  /// With the paper's ring the circles have the radii 1.5, 1 and 1.9. With the ring of
  /// SpaceStencils the first sphere has 1.16, just over the 1.12 of a close packing.
  [[nodiscard]] double radius_of(std::size_t circle) const {
    constexpr std::array depths =
        Dimension == 3 ? std::array{0.4, 0.7, 14.0 / 15} : std::array{2.0 / 3, 1.0 / 3, 14.0 / 15};
    return ring_.inner + (ring_.outer - ring_.inner) * depths[circle];
  }

  /// With 0.9h, the holes fill up to about one particle in h³.
  [[nodiscard]] double hole_size() const { return std::max(0.45 * ring_.outer, ring_.inner); }

  void note(const std::array<const double*, 3>& offsets, std::size_t particles) {
    with_simd([&](auto simd) {
      limit_room(simd, places_, Span(squared_room_).first(surveyed_), offsets, particles);
    });
  }

  Ring ring_;
  std::array<std::array<double, count>, std::size_t{Dimension}> places_{};
  std::array<double, count> squared_room_{};
  std::size_t surveyed_ = count;
};

using InsertionCandidates = InsertionCandidatesOf<2>;

}  // namespace vortlet::detail
