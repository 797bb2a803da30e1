#pragma once

// Stencils as linear programs (the paper's section 4.1):
//   min Σ_j f_j |r_j|⁴   subject to the moment equations, and f_j ≥ 0.
// Three forms of the simplex method solve them. The general one takes a problem in each SIMD lane.
// small_tableau.hpp and single_tableau.hpp are faster on two common cases, as the benchmarks
// simplex/* show, and leave to it whatever they cannot settle.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <optional>
#include <span>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/diffusion/detail/building/single_tableau.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/search/detail/segments.hpp"
#include "vortlet/stencil/detail/lane_simplex.hpp"
#include "vortlet/stencil/detail/moments.hpp"

namespace vortlet::detail {

using BatchValues = std::array<double, widest_pack>;

/// Scratch space starts with room for this many, or when it grew would depend on which thread met
/// the fullest ring.
inline constexpr std::size_t usual_candidates = 64;

/// One neighbour of each particle in a batch.
template <int Dimension>
struct alignas(64) StencilCandidate {
  std::array<BatchValues, std::size_t{Dimension}> offset;
  BatchValues slot, scale;
};

template <int Order, int Dimension>
struct StencilAnswers {
  std::array<BatchValues, Moments<Order, Dimension>::rows> basis{}, scaled_weights{};
  unsigned exact = 0, nearly_exact = 0;  ///< A bit for each particle that is solved.
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/diffusion/detail/building/stencil_batch.inc"
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

/// Eight columns cannot in general meet nine equations, so second order takes two a segment.
template <int Order>
using SmallNeighbourhoodFor = SmallNeighbourhood<std::size_t{Order}>;

/// Collects the candidate neighbours of a few particles, and solves for all their stencils at once.
template <int Order, int Dimension = 2>
class StencilBatch {
  using Found = NeighboursOf<Dimension>;
  using Candidate = StencilCandidate<Dimension>;

 public:
  [[nodiscard]] bool full() const { return size_ == lanes; }

  void add(Index slot, const Found& found, const SmallNeighbourhoodFor<Order>& small) {
    widen(small.capacity);
    by_segment_ = true;
    VORTLET_UNROLL
    for (std::size_t place = 0; place < small.capacity; ++place) {
      const std::size_t k = small.at(place);
      const double present = small.has(place);
      set(place, {present * found.dx[k], present * found.dy[k]}, found.slots[k]);
    }
    slots_[size_++] = slot;
  }

  /// The equations hold in any frame, so `turns` changes only the path of the simplex method.
  void add(Index slot, const Found& found, int turns = 0) {
    widen(found.size);
    by_segment_ = false;
    for (std::size_t k = 0; k < found.size; ++k) set(k, found.offset(k), found.slots[k]);
    if (turns > 0) turn_lane(found.size, turns);
    slots_[size_++] = slot;
  }

  /// For one particle alone. The batch must be empty.
  VORTLET_NOINLINE std::optional<Stencil<Order, Dimension>> solve_one(Index slot,
                                                                      const Found& found,
                                                                      bool least_error,
                                                                      bool degenerate) {
    if constexpr (Dimension == 2) {
      Stencil<Order> result;
      const Verdict verdict = !least_error ? Verdict::unsure : with_simd([&](auto simd) {
        return solve_single(simd, slot, found, result);
      });
      if (verdict != Verdict::unsure)
        return verdict == Verdict::solved ? std::optional(result) : std::nullopt;
    }
    if (degenerate) return solve_in_turned_frames(slot, found, least_error);
    add(slot, found);
    run_simplex(least_error);
    size_ = width_ = 0;
    return answers_.exact != 0 ? std::optional(stencil(0)) : std::nullopt;
  }

  /// For neighbours that lie almost exactly on a lattice or a line. Their pivots are so small that
  /// one path may fail, so this tries the problem in eight turned frames, and allows a residual of
  /// 1e-7. The batch must be empty.
  VORTLET_NOINLINE std::optional<Stencil<Order, Dimension>> solve_in_turned_frames(
      Index slot, const Found& found, bool least_error) {
    constexpr int paths = 8;
    for (int turns = 0; turns < paths;) {
      while (!full() && turns < paths) add(slot, found, turns++);
      run_simplex(least_error);
      const unsigned good = answers_.exact != 0 ? answers_.exact : answers_.nearly_exact;
      size_ = width_ = 0;
      if (good != 0) return stencil(static_cast<std::size_t>(std::countr_zero(good)));
    }
    return std::nullopt;
  }

  /// Calls solved(slot, stencil) or failed(slot) for each particle, and empties the batch.
  template <Callable<Index, const Stencil<Order, Dimension>&> Solved, Callable<Index> Failed>
  void solve(bool least_error, Solved solved, Failed failed) {
    if (size_ == 0) return;
    run_simplex(least_error);
    for (std::size_t i = 0; i < size_; ++i) {
      if (answers_.exact >> i & 1) {
        solved(slots_[i], stencil(i));
      } else {
        failed(slots_[i]);
      }
    }
    size_ = 0;
    width_ = 0;
  }

 private:
  using Equations = Moments<Order, Dimension>;
  static constexpr std::size_t lanes = widest_pack;

  /// A zero offset is a zero column, which pads a lane.
  void widen(std::size_t width) {
    candidates_.make_room(width);
    for (; width_ < width; ++width_) {
      candidates_[width_].offset = {};
    }
  }

  void set(std::size_t k, PointOf<Dimension> offset, double slot) {
    candidates_[k].offset[0][size_] = offset.x;
    candidates_[k].offset[1][size_] = offset.y;
    if constexpr (Dimension == 3) candidates_[k].offset[2][size_] = offset.z;
    candidates_[k].slot[size_] = slot;
  }

  /// By multiples of the angle of a 5-12-13 triangle, which no lattice has. In space it turns about
  /// z, and then about x.
  VORTLET_NOINLINE void turn_lane(std::size_t width, int turns) {
    Point<> by{1, 0};
    for (int turn = 0; turn < turns; ++turn)
      by = {(12 * by.x - 5 * by.y) / 13, (5 * by.x + 12 * by.y) / 13};
    for (std::size_t k = 0; k < width; ++k) {
      for (std::size_t axis = 0; axis + 1 < Dimension; ++axis) {
        auto& offset = candidates_[k].offset;
        const double dx = offset[axis][size_], dy = offset[axis + 1][size_];
        offset[axis][size_] = by.x * dx - by.y * dy;
        offset[axis + 1][size_] = by.y * dx + by.x * dy;
      }
    }
  }

  void run_simplex(bool least_error) {
    with_simd([&](auto simd) {
      solve_stencils(simd, Span(candidates_).first(width_), size_, least_error, by_segment_,
                     scratch_, answers_);
    });
  }

  [[nodiscard]] Stencil<Order, Dimension> stencil(std::size_t i) const {
    Stencil<Order, Dimension> result;
    double fourth_moment = 0;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < Equations::rows; ++k) {
      const auto column = static_cast<int>(answers_.basis[k][i]);
      const Candidate& chosen = candidates_[static_cast<std::size_t>(std::max(column, 0))];
      result.targets[k] = column < 0 ? slots_[i] : static_cast<Index>(chosen.slot[i]);
      result.weights[k] = answers_.scaled_weights[k][i] * chosen.scale[i];
      fourth_moment += answers_.scaled_weights[k][i];
    }
    result.fourth_moment = static_cast<float>(fourth_moment);
    return result;
  }

  std::size_t size_ = 0;
  std::size_t width_ = 0;
  bool by_segment_ = false;
  std::array<Index, lanes> slots_{};
  Buffer<Candidate> candidates_ = Buffer<Candidate>(usual_candidates);
  StencilAnswers<Order, Dimension> answers_;
  KernelScratch scratch_;
};

}  // namespace vortlet::detail
