#pragma once

// Where new particles go (the paper's section 4.2): on circles within the ring, as far from others
// as can be.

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
class InsertionCandidates {
 public:
  using Candidate = std::size_t;

  explicit InsertionCandidates(Ring ring) : ring_(ring) {
    // With the paper's ring these are the radii 1.5, 1 and 1.9.
    constexpr std::array depths{2.0 / 3, 1.0 / 3, 14.0 / 15};
    for (Candidate candidate = 0; candidate < count; ++candidate) {
      const double radius = ring.inner + (ring.outer - ring.inner) * depths[candidate / directions];
      const double angle =
          2 * std::numbers::pi * static_cast<double>(candidate % directions) / directions;
      x_[candidate] = radius * std::cos(angle);
      y_[candidate] = radius * std::sin(angle);
    }
  }

  /// In outer radii R. A candidate's room is its distance from the nearest particle, capped at 0.6
  /// R. Candidates lie within R, so only particles within 1.6 R matter. The 0.36 below is 0.6², and
  /// 0.35 is just under it.
  static constexpr double reach = 1.6;

  void survey(const Neighbours& surroundings) {
    squared_room_.fill(0.36 * ring_.outer * ring_.outer);
    note(surroundings.dx.data(), surroundings.dy.data(), surroundings.size);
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
    for (Candidate candidate = 1; candidate < count; ++candidate) {
      if (squared_room_[candidate] > squared_room_[best] + 1e-5) best = candidate;
    }
    return squared_room_[best] < 0 ? std::nullopt : std::optional(best);
  }

  [[nodiscard]] Point<> offset(Candidate candidate) const { return {x_[candidate], y_[candidate]}; }
  void pass_over(Candidate candidate) { squared_room_[candidate] = -1; }

  /// Notes that a particle is now there.
  void take(Candidate candidate) {
    note(&x_[candidate], &y_[candidate], 1);
    pass_over(candidate);
  }

 private:
  static constexpr std::size_t directions = 16;
  static constexpr std::size_t count = 3 * directions;

  void note(const double* x, const double* y, std::size_t particles) {
    with_simd([&](auto simd) { limit_room(simd, x_, y_, squared_room_, x, y, particles); });
  }

  Ring ring_;
  std::array<double, count> x_{}, y_{}, squared_room_{};
};

}  // namespace vortlet::detail
