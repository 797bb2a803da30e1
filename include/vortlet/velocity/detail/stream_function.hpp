#pragma once

// The stream function ψ = −Σ Γ ln(r/L)/2π of blobs, with u = ∂ψ/∂y and v = −∂ψ/∂x, and their
// vorticity. It takes O(N log N) time, and trusts its input.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>

#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/velocity/detail/fmm/fmm_engine.hpp"
#include "vortlet/velocity/detail/fmm/potential_walk.hpp"
#include "vortlet/velocity/detail/fmm/tree_exchange.hpp"

namespace vortlet::detail {

struct StreamValues {
  Buffer<double> stream_function, vorticity;
};

template <BlobKernel Kernel, TeamPolicy Team>
class StreamFunction {
 public:
  /// Only the plane has a use for `length_scale`.
  StreamFunction(const VelocityParameters& blobs, double length_scale, const Grading* grading,
                 const Team& team)
      : team_(team),
        length_scale_(length_scale),
        grading_(grading),
        engine_({.core_radius = blobs.core_radius,
                 .tolerance = std::max(blobs.tolerance, 1e-7),
                 .terms = 20,
                 .period = blobs.period}),
        exchange_(team, blobs.period) {}

  /// Collective.
  template <Real T>
  VORTLET_NOINLINE StreamValues at(const Cloud<T>& sources, const Cloud<T>& points) {
    const double largest = team_.max(largest_gamma(sources));
    engine_.fit_images(sources, team_);
    const Tree* tree = nullptr;
    team_.together([&] {
      engine_.build(sources, largest, grading_);
      tree = engine_.tree_of(Targets<T>{points.x(), points.y(), {}, {}}, sources);
    });
    const std::array<double, 2> moments = own_moments();
    exchange_.complete(engine_.accuracy(), engine_.grading(), tree, engine_.forest());
    StreamValues values{Buffer<double>(points.size()), Buffer<double>(points.size())};
    if (!tree || engine_.forest().roots.empty()) return values;
    walk(*tree, values);
    const PeriodicImages& images = engine_.images();
    const Series multipole = images.periodic() ? engine_.box_multipole() : Series{};
    const Series series =
        images.periodic() ? images.far_potential(multipole, engine_.expansions()) : Series{};
    parallel_for(points.size(), [&](std::size_t i) {
      const Point<> p = positions_of(points)(i);
      const double rest = images.periodic()
                              ? real_part(series, images.wrap(p)) +
                                    images.background_potential(multipole, moments[1], p)
                              : -moments[0] * std::log(length_scale_);
      values.stream_function[i] =
          -(values.stream_function[i] / 2 + rest) * engine_.gamma_scale() / (2 * std::numbers::pi);
      values.vorticity[i] *= engine_.gamma_scale();
    });
    return values;
  }

 private:
  /// Σ Γ and Σ Γ |x|² of all members' own sources.
  std::array<double, 2> own_moments() {
    const SourceArrays& own = engine_.forest().tree.particles;
    std::array<double, 2> moments{};
    for (std::size_t k = 0; k < own.size(); ++k) {
      moments[0] += own.gamma[k];
      moments[1] += own.gamma[k] * (own.x[k] * own.x[k] + own.y[k] * own.y[k]);
    }
    team_.sum(moments);
    return moments;
  }

  static void list_leaves(const Tree& tree, Index cell, Buffer<Index>& leaves) {
    if (tree.cells[cell].leaf()) return leaves.push_back(cell);
    for (const Index child : {0U, 1U}) list_leaves(tree, tree.cells[cell].children + child, leaves);
  }

  void walk(const Tree& tree, StreamValues& values) {
    const Series none{};
    const FmmProblem problem{engine_.accuracy(),
                             engine_.expansions(),
                             engine_.images(),
                             engine_.forest(),
                             tree,
                             none,
                             engine_.grading() != nullptr};
    Buffer<Index> leaves;
    list_leaves(tree, 0, leaves);
    const BlobProfile profile = BlobProfile::of<Kernel>();
    PerThread<KernelScratch>().run(leaves.size(), [&](std::size_t task, KernelScratch& scratch) {
      const Cell& leaf = tree.cells[leaves[task]];
      with_simd([&](auto simd) {
        auto& walker = potential_walk_in(simd, scratch);
        walker.run(problem, profile, leaf);
        for (std::size_t k = 0; k < leaf.size(); ++k) {
          values.stream_function[tree.index(leaf.begin + k)] = walker.potential[k];
          values.vorticity[tree.index(leaf.begin + k)] = walker.vorticity[k];
        }
      });
    });
  }

  [[nodiscard]] double real_part(const Series& series, Point<> p) const {
    const Coefficient z = Coefficient{p.x, p.y} * (1 / engine_.images().box().radius);
    Coefficient total{};
    for (std::size_t l = engine_.accuracy().terms; l-- > 0;)
      total = multiply_add(total, z, series[l]);
    return total.re;
  }

  Team team_;
  double length_scale_;
  const Grading* grading_;
  FmmEngine<Varying<Kernel>> engine_;
  TreeExchange<Team> exchange_;
};

}  // namespace vortlet::detail
