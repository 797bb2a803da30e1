#pragma once

// Samples an external velocity along a step before the step is taken. It is a cheap function of
// time and place, so it can be sampled far more densely than the stages do. They would miss a gust
// between them, or a period that divides the step.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <numbers>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/simulation/detail/outer_flow.hpp"
#include "vortlet/time/detail/state.hpp"
#include "vortlet/time/detail/variation.hpp"

namespace vortlet::detail {

/// The greatest values along the straight paths of a few particles and tracers.
struct ExternalSurvey {
  Variation variation;
  double gradient = 0;
  double swing = 0;  ///< The change, on a path where the velocity goes back and forth repeatedly.
};

template <Real T>
class ExternalSurveyor {
 public:
  ExternalSurveyor(const ExternalVelocity<T>& external, double spacing, double time, double step)
      : external_(external), offset_(spacing / 16), time_(time), step_(step) {}

  VORTLET_NOINLINE ExternalSurvey survey(const State<T>& state, const State<T>& rates) {
    survey_paths(state.particles, rates.particles);
    survey_paths(state.tracers, rates.tracers);
    return found_;
  }

 private:
  static constexpr std::size_t most_paths = 8;
  static constexpr std::size_t dense = 256;  // Samples on the first path.
  static constexpr std::size_t sparse = 8;

  void survey_paths(const Cloud<T>& points, const Cloud<T>& velocities) {
    const std::size_t paths = std::min(points.size(), most_paths);
    for (std::size_t path = 0; path < paths; ++path) {
      const std::size_t i = (2 * path + 1) * points.size() / (2 * paths);
      survey_path(positions_of(points)(i), positions_of(velocities)(i), path == 0 ? dense : sparse);
    }
  }

  void survey_path(Point<> start, Point<> velocity, std::size_t count) {
    std::array<VelocitySample, dense + 1> samples;
    std::size_t size = 0;
    double travelled = 0;
    for (std::size_t k = 0; k <= count; ++k) {
      const double fraction = uneven_fraction(k, count);
      const double elapsed = fraction * step_;
      const Point<> p{start.x + elapsed * velocity.x, start.y + elapsed * velocity.y};
      const Point<> u = at(elapsed, p);
      // A stage that meets such a value reports it.
      if (!is_finite(u.x) || !is_finite(u.y)) break;
      if (k % 4 == 0) note_gradient(elapsed, p, u);
      if (size > 0) travelled += distance(u, samples[size - 1].velocity);
      samples[size++] = {fraction, u};
    }
    if (size == 0) return;
    const Variation variation = variation_of(Span(samples).first(size));
    Variation& greatest = found_.variation;
    greatest = {std::max(greatest.speed, variation.speed),
                std::max(greatest.change, variation.change),
                std::max(greatest.bend, variation.bend)};
    // Going there and back once makes twice the change.
    if (travelled > 2.5 * variation.change) found_.swing = std::max(found_.swing, variation.change);
  }

  void note_gradient(double elapsed, Point<> p, Point<> u) {
    for (const Point<> beside : {Point<>{p.x + offset_, p.y}, Point<>{p.x, p.y + offset_}}) {
      const double rate = distance(at(elapsed, beside), u) / offset_;
      if (is_finite(rate)) found_.gradient = std::max(found_.gradient, rate);
    }
  }

  [[nodiscard]] Point<> at(double elapsed, Point<> p) const {
    const Point<T> u = external_(time_ + elapsed, narrow<T>(p));
    return {u.x, u.y};
  }

  static double distance(Point<> a, Point<> b) {
    return std::sqrt((a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y));
  }

  const ExternalVelocity<T>& external_;
  double offset_, time_, step_;
  ExternalSurvey found_;
};

}  // namespace vortlet::detail
