#pragma once

// The paper's baseline: complete neighbourhoods, and a LAPACK LU in every simplex iteration.
// It shares the library's search, so that only the way to a stencil differs.

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/search/neighbour_search.hpp"
#include "vortlet/stencil/detail/lu.hpp"

extern "C" {
void dgetrf_(const int* rows, const int* columns, double* a, const int* stride, int* pivots,
             int* info);
void dgetrs_(const char* transpose, const int* size, const int* count, const double* a,
             const int* stride, const int* pivots, double* b, const int* b_stride, int* info,
             std::size_t text_length);
}

namespace suite {

class LapackLaplacian {
 public:
  explicit LapackLaplacian(double spacing)
      : grid_(vortlet::detail::grid_for<vortlet::Plane>(spacing, {}, ring)) {}

  /// It inserts nothing, so every particle with circulation must have a stencil.
  void apply(const vortlet::Cloud<>& cloud, std::vector<double>& rates) {
    using vortlet::detail::Index;
    grid_.build(cloud.size(), vortlet::detail::positions_of(cloud));
    stencils_.resize(cloud.size());
    amounts_.resize(cloud.size());
    sorted_rates_.resize(cloud.size());
    constexpr std::size_t chunk = 512;
    searches_.run(vortlet::detail::chunk_count(cloud.size(), chunk),
                  [&](std::size_t task, Neighbours& found) {
                    for (auto slot = static_cast<Index>(task * chunk);
                         slot < std::min(cloud.size(), (task + 1) * chunk); ++slot) {
                      amounts_[slot] = cloud.gamma()[grid_.particle(slot)];
                      stencils_[slot] = Stencil::none(slot);
                      if (amounts_[slot] == 0) continue;
                      grid_.find(grid_.position(slot), ring, found);
                      solve(found, stencils_[slot]);
                    }
                  });
    product_(stencils_, amounts_, sorted_rates_);
    for (std::size_t i = 0; i < cloud.size(); ++i)
      rates[i] = sorted_rates_[grid_.slot(i)] / (grid_.spacing() * grid_.spacing());
  }

 private:
  using Neighbours = vortlet::detail::Neighbours;
  using Stencil = vortlet::detail::Stencil<1>;
  using Equations = vortlet::detail::Moments<1>;
  static constexpr int rows = 5;
  using Column = std::array<double, rows>;
  static constexpr vortlet::detail::Ring ring = vortlet::detail::paper_ring;

  struct Factors {
    explicit Factors(const std::array<Column, rows>& basis) : lu(basis) {
      int info = 0;
      dgetrf_(&rows, &rows, lu[0].data(), &rows, pivots.data(), &info);
    }
    [[nodiscard]] Column solve(const char* transpose, Column b) const {
      const int one = 1;
      int info = 0;
      dgetrs_(transpose, &rows, &one, lu[0].data(), &rows, pivots.data(), b.data(), &rows, &info,
              1);
      return b;
    }
    std::array<Column, rows> lu;
    std::array<int, rows> pivots{};
  };

  static std::optional<std::size_t> entering(const Neighbours& found, const Column& duals) {
    std::optional<std::size_t> best;
    double best_gain = 1e-10;
    for (std::size_t j = 0; j < found.size; ++j) {
      const double gain = vortlet::detail::dot(duals, Equations::column(found.dx[j], found.dy[j]));
      if (gain > best_gain) best = j;
      best_gain = std::max(gain, best_gain);
    }
    return best;
  }

  /// Phase I of the revised simplex method, from the artificial basis.
  static void solve(const Neighbours& found, Stencil& stencil) {
    std::array<Column, rows> basis{};
    Column artificial{1, 1, 1, 1, 1};
    for (std::size_t i = 0; i < rows; ++i) basis[i][i] = 1;
    for (int iteration = 0; iteration < 100; ++iteration) {
      const Factors factors(basis);
      stencil.weights = factors.solve("N", Equations::rhs<double>());
      if (vortlet::detail::dot(artificial, stencil.weights) < 1e-12) return;
      const auto j = entering(found, factors.solve("T", artificial));
      if (!j) return;
      const Column column = Equations::column(found.dx[*j], found.dy[*j]);
      const Column direction = factors.solve("N", column);
      const auto tightness = [&](std::size_t i) {
        return direction[i] > 1e-9 ? direction[i] / (std::max(stencil.weights[i], 0.0) + 1e-15) : 0;
      };
      std::size_t leaving = 0;
      for (std::size_t i = 1; i < rows; ++i)
        leaving = tightness(i) > tightness(leaving) ? i : leaving;
      basis[leaving] = column;
      artificial[leaving] = 0;
      stencil.targets[leaving] = found.slot(*j);
    }
  }

  vortlet::detail::CellGrid<vortlet::Plane> grid_;
  vortlet::detail::TransposedProduct<1> product_;
  vortlet::detail::PerThread<Neighbours> searches_;
  std::vector<Stencil> stencils_;
  std::vector<double> amounts_, sorted_rates_;
};

}  // namespace suite
