#pragma once

// Stencils by the simplex method: f_j ≥ 0 that meet the moment equations with the least Σ f_j
// |r_j|⁴.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/core/detail/compiler.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/search/detail/segments.hpp"
#include "vortlet/stencil/detail/lane_simplex.hpp"
#include "vortlet/stencil/detail/moments.hpp"

namespace vortlet::detail {

/// Eight columns cannot in general meet nine equations, so second order takes two a segment.
template <int Order>
using SmallNeighbourhoodFor = SmallNeighbourhood<std::size_t{Order}>;

/// Collects the candidate neighbours of one particle for each SIMD lane, and solves for all their
/// stencils at once.
template <int Order>
class StencilBatch {
 public:
  [[nodiscard]] bool full() const { return size_ == lanes; }

  void add(Index slot, const Neighbours& found, const SmallNeighbourhoodFor<Order>& small) {
    widen(small.capacity);
    by_segment_ = true;
    VORTLET_UNROLL
    for (std::size_t place = 0; place < small.capacity; ++place) {
      const std::size_t k = small.at(place);
      const double present = small.has(place);
      set(place, present * found.dx[k], present * found.dy[k], found.slots[k]);
    }
    slots_[size_++] = slot;
  }

  /// The equations hold in any frame, so `turns` changes only the path of the simplex method.
  void add(Index slot, const Neighbours& found, int turns = 0) {
    widen(found.size);
    by_segment_ = false;
    for (std::size_t k = 0; k < found.size; ++k) set(k, found.dx[k], found.dy[k], found.slots[k]);
    if (turns > 0) turn_lane(found.size, turns);
    slots_[size_++] = slot;
  }

  /// For neighbours that are within a hair of a lattice or a line. Their pivots are so small that
  /// one path may fail, so this tries several, and allows a residual of 1e-7. The batch must be
  /// empty.
  VORTLET_NOINLINE std::optional<Stencil<Order>> persist(Index slot, const Neighbours& found,
                                                         bool least_error) {
    constexpr int paths = 8;
    for (int turns = 0; turns < paths;) {
      while (!full() && turns < paths) add(slot, found, turns++);
      run_simplex(least_error);
      const unsigned good = (exact_ != 0 ? exact_ : nearly_exact_) & first_lanes(size_);
      size_ = width_ = 0;
      if (good != 0) return stencil(static_cast<std::size_t>(std::countr_zero(good)));
    }
    return std::nullopt;
  }

  /// Calls solved(slot, stencil) or failed(slot) for each particle, and empties the batch.
  template <std::invocable<Index, const Stencil<Order>&> Solved, std::invocable<Index> Failed>
  void solve(bool least_error, Solved solved, Failed failed) {
    if (size_ == 0) return;
    run_simplex(least_error);
    for (std::size_t i = 0; i < size_; ++i) {
      if (exact_ >> i & 1) {
        solved(slots_[i], stencil(i));
      } else {
        failed(slots_[i]);
      }
    }
    size_ = 0;
    width_ = 0;
  }

 private:
  using V = Pack<double>;
  using Equations = Moments<Order>;
  using Column = std::array<V, Equations::rows>;
  static constexpr std::size_t lanes = width_of<V>;

  /// The segments on the axes, for the rows x², y², x and y: most stencils resemble the five-point
  /// one.
  static constexpr std::array five_point_guess{0, 2, -1, 4, 6};

  struct alignas(V) Candidate {
    std::array<double, lanes> dx, dy, slot, scale;
  };

  /// A zero offset is a zero column, which pads a lane.
  void widen(std::size_t width) {
    make_room(candidates_, width);
    for (; width_ < width; ++width_) {
      store(candidates_[width_].dx.data(), V{});
      store(candidates_[width_].dy.data(), V{});
    }
  }

  void set(std::size_t k, double dx, double dy, double slot) {
    candidates_[k].dx[size_] = dx;
    candidates_[k].dy[size_] = dy;
    candidates_[k].slot[size_] = slot;
  }

  VORTLET_NOINLINE void turn_lane(std::size_t width, int turns) {
    Point<> by{1, 0};
    for (int turn = 0; turn < turns; ++turn)
      by = {(12 * by.x - 5 * by.y) / 13, (5 * by.x + 12 * by.y) / 13};
    for (std::size_t k = 0; k < width; ++k) {
      const double dx = candidates_[k].dx[size_], dy = candidates_[k].dy[size_];
      candidates_[k].dx[size_] = by.x * dx - by.y * dy;
      candidates_[k].dy[size_] = by.y * dx + by.x * dy;
    }
  }

  /// Dividing column j by |r_j|⁴ makes unknown j its share of the error, so all costs are one and
  /// phase I already leans towards close neighbours.
  VORTLET_NOINLINE void run_simplex(bool least_error) {
    make_room(columns_, width_);
    unit_costs_.resize(columns_.size(), splat<V>(1));
    for (std::size_t k = 0; k < width_; ++k) {
      const V dx = load(candidates_[k].dx.data());
      const V dy = load(candidates_[k].dy.data());
      const V squared = tilted_squared_length(dx, dy);
      const V scale = 1.0 / (squared * squared + 1e-30);
      store(candidates_[k].scale.data(), scale);
      columns_[k] = Equations::column(dx, dy, scale);
    }
    const LaneSimplex<Equations::rows, V> simplex(
        {columns_.data(), width_}, Equations::template rhs<V>(),
        {unit_costs_.data(), least_error ? width_ : 0},
        {five_point_guess.data(), by_segment_ ? five_point_guess.size() : 0});
    for (std::size_t k = 0; k < Equations::rows; ++k) {
      store(basis_[k].data(), simplex.basis()[k]);
      store(errors_[k].data(), simplex.values()[k]);
    }
    exact_ = simplex.solved();
    nearly_exact_ = simplex.solved(1e-7);
  }

  [[nodiscard]] Stencil<Order> stencil(std::size_t i) const {
    Stencil<Order> result;
    double fourth_moment = 0;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < Equations::rows; ++k) {
      const auto column = static_cast<int>(basis_[k][i]);
      const Candidate& chosen = candidates_[static_cast<std::size_t>(std::max(column, 0))];
      result.targets[k] = column < 0 ? slots_[i] : static_cast<Index>(chosen.slot[i]);
      result.weights[k] = errors_[k][i] * chosen.scale[i];
      fourth_moment += errors_[k][i];
    }
    result.fourth_moment = static_cast<float>(fourth_moment);
    return result;
  }

  std::size_t size_ = 0;
  std::size_t width_ = 0;
  bool by_segment_ = false;
  unsigned exact_ = 0, nearly_exact_ = 0;  // A bit for each lane that is solved.
  std::array<Index, lanes> slots_{};
  std::vector<Candidate> candidates_;
  std::vector<Column> columns_;
  std::vector<V> unit_costs_;
  std::array<std::array<double, lanes>, Equations::rows> basis_{}, errors_{};
};

}  // namespace vortlet::detail
