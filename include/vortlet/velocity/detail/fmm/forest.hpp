#pragma once

// The FMM's upward pass: a_k = Σ_j Γ_j ((z_j − c)/r)^k on every cell.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/velocity/detail/evaluation.hpp"
#include "vortlet/velocity/detail/fmm/expansions.hpp"
#include "vortlet/velocity/detail/fmm/periodic_images.hpp"

namespace vortlet::detail {

/// When and how closely the FMM approximates, from checked parameters.
struct FmmAccuracy {
  double core_radius;
  double opening_angle;
  double reach;  ///< The smoothed kernel is not harmonic, so no series holds within this distance.
  std::size_t terms;
  bool single_precision;  ///< Whether float is enough for pairs that it resolves.

  template <KernelPolicy Kernel>
  VORTLET_COLD static FmmAccuracy of(const VelocityParameters& parameters) {
    const double tolerance = parameters.tolerance;
    const double angle = parameters.opening_angle;
    require("tolerance", tolerance, tolerance >= 1e-13 && tolerance <= 0.1, "in [1e-13, 0.1]");
    require("opening_angle", angle, angle > 0 && angle < 1, "in (0, 1)");
    // The far periodic images lie at an angle of one half.
    const double rate = parameters.period ? std::max(angle, 0.5) : angle;
    // The error falls as rate^terms. The 4 is empirical: the tests check the tolerance against
    // plain sums.
    const double needed = std::max(3.0, std::ceil(std::log(4 * tolerance) / std::log(rate)));
    const double terms = parameters.terms ? static_cast<double>(*parameters.terms) : needed;
    require(
        parameters.terms ? "terms" : "the number of terms that tolerance and opening_angle need",
        terms, terms >= 2 && terms <= most_terms, "from 2 to ", most_terms);

    const double core_radius = checked_core_radius<Kernel>(parameters);
    const double reach = core_radius * smoothing_reach<Kernel>(tolerance);
    if (const auto period = parameters.period) {
      for (const double side : {period->x, period->y}) {
        require("period", side, side > reach, "greater than ", reach, " to hold a blob");
      }
      require_period_in_x(period);
      const double aspect =
          is_strip(period) ? 1 : std::max(period->x / period->y, period->y / period->x);
      require("the aspect ratio of period", aspect, aspect <= 1e4, "at most 10000");
    }
    return {core_radius, angle, reach, static_cast<std::size_t>(terms), tolerance >= 1e-6};
  }
};

/// The sources of an FMM: trees with a multipole on every cell. A leaf with no particles stands
/// for a part of another process's tree that is far enough for its multipole to do.
struct Forest {
  Tree tree;
  Buffer<Coefficient> multipoles;
  Buffer<Index> roots;

  /// Builds one tree of the sources, with their circulations divided by `gamma_scale`.
  template <Particles Storage>
  void build(const Storage& sources, double gamma_scale, std::size_t leaf_size,
             const PeriodicImages& images, const Expansions& expansions) {
    const std::size_t size = size_of(sources);
    roots.assign(size > 0 ? 1 : 0, 0);
    tree.cells.clear();
    tree.particles.resize(size);
    multipoles.resize(size > 0 ? multipoles.size() : 0);
    own_ = {};
    if (size == 0) return;
    tree.build(
        size, [&](std::size_t i) { return images.wrap(positions_of(sources)(i)); }, leaf_size);
    parallel_for(size, [&, scale = 1 / gamma_scale](std::size_t k) {
      tree.particles.gamma[k] =
          flush_negligible<double>(amounts_of(sources)(tree.index(k)) * scale);
    });
    gather_multipoles(expansions);
    own_ = {tree.cells.size(), multipoles.size(), size};
  }

  /// Leaves only the tree of this process.
  void drop_remote_trees() {
    roots.resize(own_.cells > 0 ? 1 : 0);
    tree.cells.resize(own_.cells);
    multipoles.resize(own_.multipoles);
    tree.particles.resize(own_.particles);
  }

 private:
  struct {
    std::size_t cells = 0, multipoles = 0, particles = 0;
  } own_;

  void gather_multipoles(const Expansions& expansions) {
    multipoles.resize(tree.cells.size() * expansions.terms());
    tree.upwards([&](std::size_t cell) {
      with_simd(
          [&](auto simd) { gather_multipole(simd, expansions, tree, cell, multipoles.data()); });
    });
  }
};

}  // namespace vortlet::detail
