#pragma once

// The local spacing, as a ratio to that of the run, which is the finest except near edges. A run
// with one spacing has no Grading.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numbers>
#include <utility>

#include "vortlet/core/detail/box.hpp"
#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/loops.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/core/spacing_function.hpp"

namespace vortlet::detail {

class Grading {
 public:
  /// `slope` bounds the change of the spacing per unit of distance.
  Grading(double finest, double slope) : finest_(finest), slope_(slope) {}
  Grading(const Grading&) = delete;
  Grading& operator=(const Grading&) = delete;
  virtual ~Grading() = default;

  /// They are at least 1, except near the edges of a body.
  virtual void find_ratios(Span<const Point<>> points, Span<double> ratios) const = 0;

  [[nodiscard]] double ratio(Point<> p) const {
    double found = 1;
    find_ratios({&p, 1}, {&found, 1});
    return found;
  }

  /// Throws if the spacing varies too fast around p.
  virtual void require_gentle(Point<> /*p*/) const {}

  [[nodiscard]] double finest() const { return finest_; }
  [[nodiscard]] double slope() const { return slope_; }

  /// The most by which the ratio changes over a distance.
  [[nodiscard]] double change_over(double distance) const { return slope_ * distance / finest_; }

 private:
  double finest_, slope_;
};

using SharedGrading = std::shared_ptr<const Grading>;

inline double ratio_at(const SharedGrading& grading, Point<> p) {
  return grading ? grading->ratio(p) : 1;
}

/// Level l has the ratios from 2^l up to the next level's.
inline std::size_t level_of(double ratio) {
  return static_cast<std::size_t>(std::bit_cast<std::uint64_t>(std::max(ratio, 1.0)) >> 52) - 1023;
}

/// Calls work(i, ratio) for every position.
template <PositionOf Position, Callable<std::size_t, double> Work>
void for_each_ratio(const Grading& grading, std::size_t size, Position position, Work work) {
  constexpr std::size_t chunk = 256;
  parallel_tasks(chunk_count(size, chunk), [&](std::size_t task, std::size_t) {
    const std::size_t first = task * chunk, count = std::min(chunk, size - first);
    std::array<Point<>, chunk> points;
    std::array<double, chunk> ratios;
    for (std::size_t k = 0; k < count; ++k) points[k] = position(first + k);
    grading.find_ratios({points.data(), count}, {ratios.data(), count});
    for (std::size_t k = 0; k < count; ++k) work(first + k, ratios[k]);
  });
}

/// A user's function. It is checked where it is used, since nothing else is known of it.
class GivenGrading final : public Grading {
 public:
  GivenGrading(double finest, SpacingFunction spacing_at)
      : Grading(finest, steepest_spacing), spacing_at_(std::move(spacing_at)) {}

  void find_ratios(Span<const Point<>> points, Span<double> ratios) const override {
    for (std::size_t i = 0; i < points.size(); ++i) ratios[i] = checked_ratio(points[i]);
  }

  /// Differences over a whole spacing also find a jump between two particles.
  void require_gentle(Point<> p) const override {
    const double own = ratio(p), stride = own * finest();
    const auto steepest = [&](Point<> displacement) {
      return std::max(std::abs(ratio({p.x + displacement.x, p.y + displacement.y}) - own),
                      std::abs(ratio({p.x - displacement.x, p.y - displacement.y}) - own)) /
             own;
    };
    const double diagonal = stride / std::numbers::sqrt2;
    const double found =
        std::max({steepest({stride, 0}), steepest({0, stride}), steepest({diagonal, diagonal}),
                  steepest({diagonal, -diagonal})});
    if (found <= (1 + 1e-6) * slope()) return;
    throw ParameterError(message("the spacing changes by ", rounded(found),
                                 " per unit of distance at (", rounded(p.x), ", ", rounded(p.y),
                                 "), but at most ", slope(), " is allowed"));
  }

 private:
  static constexpr double largest_ratio = 1e6;

  [[nodiscard]] double checked_ratio(Point<> p) const {
    const double spacing = spacing_at_(p);
    if (is_finite(spacing) && spacing >= (1 - 1e-6) * finest() &&
        spacing <= largest_ratio * finest())
      return std::max(spacing / finest(), 1.0);
    throw ParameterError(message("the spacing at (", rounded(p.x), ", ", rounded(p.y), ") is ",
                                 spacing, ", but it must be from spacing = ", finest(), " to ",
                                 largest_ratio, " times that"));
  }

  SpacingFunction spacing_at_;
};

template <PositionOf Position>
void require_gentle(const SharedGrading& grading, std::size_t size, Position position) {
  if (grading) parallel_for(size, [&](std::size_t i) { grading->require_gentle(position(i)); });
}

}  // namespace vortlet::detail
