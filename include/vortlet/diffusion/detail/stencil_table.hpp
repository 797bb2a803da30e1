#pragma once

// A row of F, and the product (Fᵀ a)_j = Σ_i f_ij a_i with f_ii = −Σ_{j≠i} f_ij.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/core/domain.hpp"
#include "vortlet/stencil/detail/moments.hpp"

namespace vortlet::detail {

/// Where one particle's circulation goes. Targets are grid slots, and lengths are in units of h.
template <int Order, int Dimension = 2>
struct Stencil {
  static constexpr std::size_t size = Moments<Order, Dimension>::rows;

  std::array<double, size> weights;
  std::array<Index, size> targets;  ///< Unused places point at the particle itself, with weight 0.
  float fourth_moment;              ///< Σ f |r|⁴, which sets the leading error.

  static Stencil none(Index slot) {
    Stencil stencil{};
    stencil.targets.fill(slot);
    return stencil;
  }

  /// |f_ii|
  [[nodiscard]] double outflow() const {
    double total = 0;
    VORTLET_UNROLL
    for (const double weight : weights) total += weight;
    return total;
  }

  /// The c of the leading error c·Δ². The Taylor term (r·∇)⁴/24, averaged over directions, is |r|⁴
  /// Δ²/64, and |r|⁴ Δ²/120 in space.
  [[nodiscard]] double error_constant() const {
    return fourth_moment / (Dimension == 3 ? 120.0 : 64.0);
  }

  /// The c_k of Δ = F − c₁ F² + c₂ F³ − ..., as it is on a hexagonal lattice. There the isotropic
  /// part of F is Δ + c Δ² + (4/9) c² Δ³, which gives c₂ = (2 − 4/9) c².
  [[nodiscard]] double correction(int k) const {
    const double c = error_constant();
    return k == 0 ? 1 : k == 1 ? c : 14.0 / 9 * c * c;
  }

  /// Row `slot` of F times `values`.
  [[nodiscard]] double difference(std::size_t slot, Span<const double> values) const {
    double total = 0;
    VORTLET_UNROLL
    for (std::size_t k = 0; k < size; ++k)
      total += weights[k] * (values[targets[k]] - values[slot]);
    return total;
  }
};

template <int Order, DomainPolicy Domain>
using StencilIn = Stencil<Order, dimension_of<Domain>>;

/// The stencils of a lone process, whatever their order.
struct StencilRows {
  Span<const Stencil<1>> first_order;  ///< By slot. Only one of these and in_space is not empty.
  Span<const Stencil<2>> second_order;
  Span<const Index> slots, particles;  ///< By particle, and by slot.
  double spacing;
  int corrections;
  Span<const Stencil<1, 3>> in_space{};

  /// Calls work(stencils) with those that it has.
  template <int Dimension, Class Visit>
  void visit(Visit work) const {
    if constexpr (Dimension == 3) {
      work(in_space);
    } else if (second_order.empty()) {
      work(first_order);
    } else {
      work(second_order);
    }
  }
};

/// The moments of a stencil beside a wall. Mirror images make them differ from those of the
/// Laplacian, which are 0 and 4, and the difference is the wall's friction.
struct WallStencilMoments {
  Index body;
  Point<> position;
  double amount;         ///< What the stencil was applied to.
  Point<> first_moment;  ///< Σ f r
  double second_moment;  ///< Σ f |r|²
};

template <class Rows, class Row>
concept RowsOf = requires(const Rows& rows, std::size_t slot) {
  { rows.size() } -> std::same_as<std::size_t>;
  { rows[slot] } -> std::convertible_to<Row>;
};

/// Multiplies by Fᵀ on several threads, with the sums in an order that no thread count changes.
///
/// Slots are sorted in space, so a chunk of them writes almost only to itself and to the near
/// halves of the chunks beside it. Even chunks run together, then odd ones, and the few amounts
/// that go farther wait in an outbox.
template <int Order, int Dimension = 2>
class TransposedProduct {
 public:
  void operator()(Span<const Stencil<Order, Dimension>> stencils, Span<const double> amounts,
                  Span<double> rates) {
    by_rows(stencils, amounts, rates);
  }

  /// The same for rows that `stencils[slot]` makes as they are needed.
  template <RowsOf<Stencil<Order, Dimension>> Rows>
  void by_rows(const Rows& stencils, Span<const double> amounts, Span<double> rates) {
    const std::size_t size = stencils.size();
    const auto least_half =
        std::max(light_chunk / 2, 8 * static_cast<std::size_t>(std::sqrt(size)));
    // A power of two divides evenly among threads.
    const std::size_t chunks = std::max<std::size_t>(std::bit_floor(size / (2 * least_half)), 1);
    const std::size_t half = chunk_count(size, 2 * chunks);
    outboxes_.make_room(chunks);
    parallel_for(size, [&](std::size_t slot) { rates[slot] = 0; });
    for (std::size_t parity = 0; parity < 2; ++parity) {
      parallel_tasks((chunks + 1 - parity) / 2, [&](std::size_t task, std::size_t) {
        const std::size_t chunk = 2 * task + parity;
        multiply_chunk(stencils, amounts, rates, chunk, half);
      });
    }
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) {
      for (const auto& [target, flow] : outboxes_[chunk]) rates[target] += flow;
    }
  }

 private:
  template <RowsOf<Stencil<Order, Dimension>> Rows>
  void multiply_chunk(Rows stencils, Span<const double> amounts, Span<double> rates,
                      std::size_t chunk, std::size_t half) {
    auto& outbox = outboxes_[chunk];
    outbox.clear();
    const std::size_t begin = 2 * half * chunk;
    const std::size_t end = std::min(stencils.size(), begin + 2 * half);
    for (std::size_t slot = begin; slot < end; ++slot) {
      const Stencil<Order, Dimension>& stencil = stencils[slot];
      const double amount = amounts[slot];
      double lost = 0;
      VORTLET_UNROLL
      for (std::size_t k = 0; k < Stencil<Order, Dimension>::size; ++k) {
        const Index target = stencil.targets[k];
        const double flow = stencil.weights[k] * amount;
        lost += flow;
        if (target + half - begin < 4 * half) [[likely]] {
          rates[target] += flow;
        } else {
          outbox.push_back({target, flow});
        }
      }
      rates[slot] -= lost;
    }
  }

  struct Parcel {
    Index target;
    double flow;
  };

  PerTask<Buffer<Parcel>> outboxes_;
};

}  // namespace vortlet::detail
