#pragma once

// The smoothed vorticity ω_ε(x) = Σ_j Γ_j ζ(|x − x_j|²/ε²)/(π ε²).

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <type_traits>
#include <vector>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/search/detail/halo.hpp"
#include "vortlet/velocity/detail/evaluation.hpp"

namespace vortlet::detail {

template <class K>
concept BlobKernel = KernelPolicy<K> && requires(double z) {
  { K::vorticity(z) } -> std::same_as<double>;
};

/// Blobs are below 1e-11 of their peak beyond this many core radii.
inline constexpr double blob_reach = 5.6;

/// With a grading, all blobs take the radius at the point.
template <BlobKernel Kernel, DomainPolicy Domain, Particles Storage, Real T, TeamPolicy Team>
std::vector<T> sum_blobs(const Storage& sources, Span<const Point<T>> points,
                         const VelocityParameters& parameters, const Team& team,
                         const SharedGrading& grading) {
  const double core_radius = checked_core_radius<Kernel>(parameters);
  const std::size_t size = size_of(sources);
  CellGrid<Domain> grid({parameters.period, 2 * core_radius}, core_radius, blob_reach);
  Halo<Team, Domain> halo(team, blob_reach);
  const auto position = [&](std::size_t i) {
    return i < size ? positions_of(sources)(i) : Point<>{points[i - size].x, points[i - size].y};
  };
  halo.fill(grid, grading, size, position, points.size());
  Buffer<double> gamma(grid.size());
  for (std::size_t i = 0; i < size; ++i) gamma[grid.slot(i)] = amounts_of(sources)(i);
  halo.update_copies(gamma);

  // In a box less than two reaches wide, images beyond the nearest count too.
  const Point<> period = grid.metric().period();
  const Point<> box{period.x / core_radius,
                    (is_box(parameters.period) ? period.y : period.x) / core_radius};
  const int images =
      parameters.period ? static_cast<int>(std::round(blob_reach / std::min(box.x, box.y))) : 0;
  const int rows = is_box(parameters.period) ? images : 0;
  const auto blob = [&](Point<> offset) {
    double total = 0;
    for (int row = -rows; row <= rows; ++row) {
      for (int column = -images; column <= images; ++column) {
        total += Kernel::vorticity(std::pow(offset.x + column * box.x, 2) +
                                   std::pow(offset.y + row * box.y, 2));
      }
    }
    return total;
  };

  constexpr std::size_t chunk = 256;
  std::vector<T> vorticity(points.size());
  PerThread<Neighbours>().run(
      chunk_count(points.size(), chunk), [&](std::size_t task, Neighbours& found) {
        for (std::size_t i = task * chunk; i < std::min(points.size(), (task + 1) * chunk); ++i) {
          const double ratio = ratio_at(grading, position(size + i));
          grid.find_at(grid.metric().wrap(position(size + i)), ratio, {0, blob_reach}, found);
          double total = 0;
          for (std::size_t k = 0; k < found.size; ++k) {
            if (const double strength = gamma[found.slot(k)]; strength != 0) {
              total += strength * blob({found.dx[k], found.dy[k]});
            }
          }
          const double radius = core_radius * ratio;
          vorticity[i] = static_cast<T>(total / (std::numbers::pi * radius * radius));
        }
      });
  return vorticity;
}

/// The vorticity at any points, with each particle a blob.
template <BlobKernel Kernel, Real T, TeamPolicy Team, bool MayBePeriodic = true>
struct BlobSum {
  static std::vector<T> at(const Cloud<T>& sources, Span<const Point<T>> points,
                           const VelocityParameters& parameters, const Team& team,
                           const SharedGrading& grading);
};

template <BlobKernel Kernel, Real T, TeamPolicy Team, bool MayBePeriodic>
std::vector<T> BlobSum<Kernel, T, Team, MayBePeriodic>::at(const Cloud<T>& sources,
                                                           Span<const Point<T>> points,
                                                           const VelocityParameters& parameters,
                                                           const Team& team,
                                                           const SharedGrading& grading) {
  team.together([&] {
    require_valid(sources);
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (!is_finite(points[i].x) || !is_finite(points[i].y))
        refuse_particle("point", i, points[i], T{});
    }
  });
  if constexpr (MayBePeriodic) {
    if (parameters.period)
      return sum_blobs<Kernel, Periodic>(sources, points, parameters, team, grading);
  }
  return sum_blobs<Kernel, Plane>(sources, points, parameters, team, grading);
}

#ifdef VORTLET_COMPILED
VORTLET_IN_VELOCITY struct VORTLET_API BlobSum<Gaussian<2>, double, Solo>;
VORTLET_IN_VELOCITY struct VORTLET_API BlobSum<Gaussian<4>, double, Solo>;
VORTLET_IN_VELOCITY struct VORTLET_API BlobSum<Gaussian<6>, double, Solo>;
#endif

}  // namespace vortlet::detail
