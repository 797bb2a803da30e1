#pragma once

// Drops the negligible nodes, which interpolation adds at the rim of the cloud. What a tile drops
// is added to the nodes that it and its eight neighbours keep, as the quadratic that has the same
// moments up to degree 2. That is the correction of least norm, and it keeps those moments nearby.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/regridding/detail/tiles.hpp"
#include "vortlet/stencil/detail/least_norm.hpp"
#include "vortlet/stencil/detail/lu.hpp"

namespace vortlet::detail {

class Trim {
 public:
  /// Nodes that are marked as kept already stay, unless they are zero. It leaves zeros on the nodes
  /// that are not kept.
  void run(Tiles& tiles, Span<const double> negligible) {
    parallel_for_tiles(tiles.size(), [&](std::size_t tile) { choose(tiles, tile, negligible); });
    corrections_.resize(tiles.size() * tiles.fields());
    outcomes_.resize(tiles.size());
    parallel_for_tiles(tiles.size(),
                       [&](std::size_t tile) { outcomes_[tile] = plan_correction(tiles, tile); });
    parallel_for_tiles(tiles.size(), [&](std::size_t tile) { correct(tiles, tile); });
  }

 private:
  using Quadratic = std::array<double, 6>;
  enum class Outcome : std::uint8_t { nothing_dropped, corrected, isolated };

  /// Of a node in the tile that is `right` and `up` of the one whose centre is the origin.
  static Quadratic monomials(std::size_t place, int right = 0, int up = 0) {
    const Node node = node_at({0, 0}, place);
    const double x =
        (static_cast<double>(node.column) + HexagonalLattice::indent(node.row) - 3.75) / 8 + right;
    const double y = (static_cast<double>(node.row) - 3.5) / 8 + up;
    return {1, x, y, x * x, x * y, y * y};
  }

  template <Callable<Index, int, int> Visit>
  static void for_each_neighbour(const Tiles& tiles, std::size_t tile, Visit visit) {
    for (int up = -1; up <= 1; ++up) {
      for (int right = -1; right <= 1; ++right) {
        const Index other = tiles.find(beside(tiles.corner(tile), right, up));
        if (other != no_index) visit(other, right, up);
      }
    }
  }

  /// A tile that is nearly full keeps every node that is not zero. Its weak nodes lie where the
  /// sign changes, and insertion would fill the holes again. 54 of 64 leaves room for one such
  /// line.
  static void choose(Tiles& tiles, std::size_t tile, Span<const double> negligible) {
    const std::uint64_t strong =
        above(tiles, tile, [&](std::size_t field) { return negligible[field]; });
    const std::uint64_t wanted = std::popcount(strong) >= 54 ? ~std::uint64_t{0} : tiles.kept(tile);
    tiles.kept(tile) = wanted == 0 ? strong : strong | (wanted & non_zero(tiles, tile));
  }

  /// A node that is exactly zero may lie in a solid.
  static std::uint64_t non_zero(const Tiles& tiles, std::size_t tile) {
    return above(tiles, tile, [](std::size_t) { return 0.0; });
  }

  template <Callable<std::size_t> Threshold>
  static std::uint64_t above(const Tiles& tiles, std::size_t tile, Threshold threshold) {
    std::uint64_t nodes = 0;
    for (std::size_t field = 0; field < tiles.fields(); ++field) {
      for (std::size_t place = 0; place < tile_size; ++place)
        nodes |= std::uint64_t{std::abs(tiles.values(tile, field)[place]) > threshold(field)}
                 << place;
    }
    return nodes;
  }

  Outcome plan_correction(const Tiles& tiles, std::size_t tile) {
    const Span<Quadratic> corrections(&corrections_[tile * tiles.fields()], tiles.fields());
    for (std::size_t field = 0; field < tiles.fields(); ++field) {
      corrections[field] = {};
      for_each_place(~tiles.kept(tile), [&](std::size_t place) {
        const Quadratic powers = monomials(place);
        for (std::size_t a = 0; a < 6; ++a)
          corrections[field][a] += tiles.values(tile, field)[place] * powers[a];
      });
    }
    if (std::all_of(corrections.begin(), corrections.end(),
                    [](const Quadratic& q) { return q == Quadratic{}; }))
      return Outcome::nothing_dropped;

    MomentMatrix<2, double> matrix;
    bool any_kept = false;
    for_each_neighbour(tiles, tile, [&](Index other, int right, int up) {
      any_kept = any_kept || tiles.kept(other) != 0;
      for_each_place(tiles.kept(other), [&](std::size_t place) {
        const Quadratic powers = monomials(place, right, up);
        matrix.add(powers[1], powers[2], 1);
      });
    });
    if (!any_kept) return Outcome::isolated;
    matrix.factorise(ridge, ridge / 2);
    for (Quadratic& moments : corrections) moments = fit(matrix, moments);
    return Outcome::corrected;
  }

  /// Iterative refinement takes out the effect of the ridge, wherever the nodes can hold the
  /// moments.
  static Quadratic fit(const MomentMatrix<2, double>& matrix, const Quadratic& moments) {
    Quadratic quadratic{};
    for (int pass = 0; pass < 4; ++pass) {
      const Quadratic more = matrix.solve(matrix.residual(moments, quadratic));
      for (std::size_t a = 0; a < 6; ++a) quadratic[a] += more[a];
    }
    return quadratic;
  }

  void correct(Tiles& tiles, std::size_t tile) const {
    const bool isolated = outcomes_[tile] == Outcome::isolated;
    // The first node from the centre on that is not zero.
    const std::size_t last_node =
        isolated ? (centre + static_cast<std::size_t>(
                                 std::countr_zero(std::rotr(non_zero(tiles, tile), centre)))) %
                       tile_size
                 : 0;
    for (std::size_t field = 0; field < tiles.fields(); ++field) {
      double* const values = tiles.values(tile, field);
      for_each_place(~tiles.kept(tile), [&](std::size_t place) { values[place] = 0; });
      if (isolated) values[last_node] = corrections_[tile * tiles.fields() + field][0];
      for_each_neighbour(tiles, tile, [&](Index other, int right, int up) {
        if (outcomes_[other] != Outcome::corrected) return;
        const Quadratic& quadratic = corrections_[other * tiles.fields() + field];
        for_each_place(tiles.kept(tile), [&](std::size_t place) {
          values[place] += dot(quadratic, monomials(place, -right, -up));
        });
      });
    }
    // With no node to go to, as where amounts have cancelled, the sum becomes a particle.
    if (isolated) tiles.kept(tile) = std::uint64_t{1} << last_node;
  }

  /// Below the x⁴ = 2e-4 of a single node that is one column from the centre.
  static constexpr double ridge = 1e-4;
  static constexpr std::size_t centre = 4 * tile_side + 4;

  Buffer<Quadratic> corrections_;  // By tile and field.
  Buffer<Outcome> outcomes_;
};

}  // namespace vortlet::detail
