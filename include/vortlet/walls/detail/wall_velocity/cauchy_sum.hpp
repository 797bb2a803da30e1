#pragma once

// The Cauchy integral of a density f that is linear on each of some straight segments,
//   C(z) = 1/(2πi) ∫ f(ζ) dζ/(z − ζ).
// It is greater by f on the right of a segment than on its left. On the segment from a to b, with f
// extended linearly to z, the integral is f(z) log((z − a)/(z − b)) − f(b) + f(a). A tree code
// replaces distant segments by their multipole series, so a point costs O(log n).

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/geometry/detail/vectors.hpp"

namespace vortlet::detail {

// A Vector serves as the complex number x + iy.
inline Vector conjugate(Vector z) { return {z.x, -z.y}; }
inline Vector times(Vector a, Vector b) { return a.x * b + a.y * b.left(); }
inline Vector over(Vector a, Vector b) { return 1 / b.dot(b) * times(a, conjugate(b)); }

struct CauchySegment {
  Vector from, to;
  Vector from_density, to_density;
  /// Where the density jumps, C has a logarithmic singularity. Within these distances of the two
  /// ends, it is cut off.
  double from_core, to_core;
};

class CauchySum {
 public:
  CauchySum() = default;
  /// Segments that follow each other should mostly be neighbours.
  explicit CauchySum(Buffer<CauchySegment> segments) : segments_(std::move(segments)) {
    if (!segments_.empty()) add_cluster(0, segments_.size());
  }

  [[nodiscard]] Vector at(Vector z) const {
    Vector sum;
    for (std::size_t k = 0; k < clusters_.size();) {
      const Cluster& cluster = clusters_[k];
      const Vector offset = z - cluster.centre;
      const double squared = offset.dot(offset);
      if (squared > cluster.squared_reach) {
        sum += series(cluster, offset, squared);
        k = cluster.after;
        continue;
      }
      if (cluster.after == ++k) sum += exact(segments_[cluster.first], z);
    }
    return 1 / (2 * std::numbers::pi) * sum.right();
  }

 private:
  /// A series serves beyond 2.5 times the radius of its cluster. With these terms, its error is
  /// then about 1e-5 of the density.
  static constexpr double separation = 2.5;
  static constexpr std::size_t terms = 10;

  /// Consecutive segments. Its two halves follow it, unless it has only one segment.
  struct Cluster {
    Vector centre;
    double squared_reach;
    std::size_t first, after;           ///< Its first segment, and the next cluster outside it.
    std::array<Vector, terms> moments;  ///< ∫ f (ζ − centre)^k dζ
  };

  static Vector series(const Cluster& cluster, Vector offset, double squared) {
    const Vector inverse = 1 / squared * conjugate(offset);
    // At four times the reach, half of the terms are as accurate.
    Vector sum;
    for (std::size_t k = squared > 16 * cluster.squared_reach ? terms / 2 : terms; k-- > 0;)
      sum = times(sum + cluster.moments[k], inverse);
    return sum;
  }

  static Vector exact(const CauchySegment& segment, Vector z) {
    const Vector a = z - segment.from, b = z - segment.to,
                 rise = segment.to_density - segment.from_density;
    const Vector logarithm{std::log(std::max(a.dot(a), segment.from_core * segment.from_core) /
                                    std::max(b.dot(b), segment.to_core * segment.to_core)) /
                               2,
                           b.angle_to(a)};
    return times(segment.from_density + times(rise, over(a, a - b)), logarithm) - rise;
  }

  void add_cluster(std::size_t first, std::size_t end) {
    const Span<const CauchySegment> own = Span(segments_).subspan(first, end - first);
    Box box;
    for (const CauchySegment& segment : own)
      box = box.joined({segment.from, segment.from}).joined({segment.to, segment.to});
    Cluster cluster{box.centre(), 0, first, 0, {}};
    cluster.squared_reach = std::pow(separation / 2 * Vector(box.sides()).length(), 2);
    for (const CauchySegment& segment : own) add_moments(segment, cluster);
    const std::size_t number = clusters_.size();
    clusters_.push_back(cluster);
    if (own.size() > 1) {
      const std::size_t middle = first + split_of(own);
      add_cluster(first, middle);
      add_cluster(middle, end);
    }
    clusters_[number].after = clusters_.size();
  }

  /// At the widest gap in the middle half, as between an inlet and an outlet, or else in the
  /// middle.
  static std::size_t split_of(Span<const CauchySegment> own) {
    std::size_t split = own.size() / 2;
    double widest = 0;
    for (std::size_t k = own.size() / 4 + 1; k <= 3 * own.size() / 4; ++k) {
      const Vector gap = own[k].from - own[k - 1].to;
      if (gap.dot(gap) <= widest) continue;
      widest = gap.dot(gap);
      split = k;
    }
    return split;
  }

  /// By Gauss's rule with three points.
  static void add_moments(const CauchySegment& segment, Cluster& cluster) {
    constexpr double outer = 0.3872983346207417;  // √15/10
    const Vector side = segment.to - segment.from;
    for (const double along : {0.5 - outer, 0.5, 0.5 + outer}) {
      const Vector offset = segment.from + along * side - cluster.centre;
      Vector term =
          (along == 0.5 ? 8.0 : 5.0) / 18 *
          times(segment.from_density + along * (segment.to_density - segment.from_density), side);
      for (Vector& moment : cluster.moments) moment += std::exchange(term, times(term, offset));
    }
  }

  Buffer<CauchySegment> segments_;
  Buffer<Cluster> clusters_;
};

}  // namespace vortlet::detail
