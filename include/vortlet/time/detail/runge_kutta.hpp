#pragma once

// An explicit Runge-Kutta step of the coupled system y' = f(t, y), with no splitting:
// k_s = f(t + c_s Δt, y + Δt Σ_r a_sr k_r), and the result is y + Δt Σ_s b_s k_s.

#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/settings/checks.hpp"
#include "vortlet/time/detail/state.hpp"
#include "vortlet/time/detail/stepper.hpp"
#include "vortlet/time/tableaux.hpp"

namespace vortlet::detail {

/// evaluate(time, state, rates) may append empty particles to the state. It sizes and fills the
/// rates, and returns the longest Euler step that is stable there.
template <class S, class T>
concept ExplicitSystem = requires(S system, double time, State<T>& state) {
  { system.evaluate(time, state, state) } -> std::same_as<double>;
};

/// Advances positions and circulations together, with new rates of both at every stage.
template <Real T>
class RungeKuttaStepper {
 public:
  static constexpr bool overshoots = false;

  VORTLET_COLD explicit RungeKuttaStepper(const RungeKutta& method)
      : method_(method), rates_(method.rows.size()) {
    const auto stages = static_cast<double>(method.rows.size());
    require("the number of stages", stages, stages >= 1 && stages <= most_stages, "from 1 to ",
            most_stages);
    for (std::size_t s = 0; s < method.rows.size(); ++s) {
      require_size("a row of the tableau", method.rows[s].size(), s + 1);
    }
    const double total = std::accumulate(method.rows.back().begin(), method.rows.back().end(), 0.0);
    require("the sum of the tableau's last row", total, std::abs(total - 1) < 1e-9, "1");
    require_positive("stability", method.stability);
    require_positive("order", method.order);
  }

  [[nodiscard]] int order() const { return method_.order; }
  [[nodiscard]] std::string describe() const {
    return message("Runge-Kutta of order ", order(), " with ", rates_.size(), " stages");
  }

  [[nodiscard]] StepBounds bounds(double a_priori) const {
    return {.stability = method_.stability,
            .a_posteriori = first_bound_,
            .longest_fixed = method_.stability * a_priori};
  }

  // A one-step method has no history.
  void open(const State<T>& /*start*/) {}
  [[nodiscard]] Buffer<T>* carried() { return nullptr; }
  void follow(const Rearrangement& /*change*/) {}
  void commit() {}
  void save(StateSink& /*sink*/) const {}
  void load(const StateSource& /*source*/, const State<T>& /*state*/) {}

  /// Evaluates the first stage, which does not depend on the step, and returns its rates.
  template <ExplicitSystem<T> System>
  const State<T>& begin(System& system, double time, State<T>& start) {
    first_bound_ = system.evaluate(time, start, rates_[0]);
    return rates_[0];
  }

  /// Writes the state after `step` to `result`. Returns the longest step that the stages allow: if
  /// that is less than `step`, there is no result, and a shorter step may be tried.
  template <ExplicitSystem<T> System>
  double finish(System& system, double time, double step, State<T>& start, State<T>& result) {
    double allowed = method_.stability * first_bound_;
    stages_.assign(1, {0, &rates_[0]});
    for (std::size_t stage = 1; within_bound(step, allowed); ++stage) {
      const std::vector<double>& row = method_.rows[stage - 1];
      combine(start, row, step, result);
      if (stage == rates_.size()) return std::max(allowed, step);
      stages_.push_back({std::accumulate(row.begin(), row.end(), 0.0), &rates_[stage]});
      const double elapsed = step * stages_.back().fraction;
      allowed = std::min(
          allowed, method_.stability * system.evaluate(time + elapsed, result, rates_[stage]));
      trace_back(result.particles, stage, elapsed, start);
    }
    return allowed;
  }

  /// Those of the last finish.
  [[nodiscard]] Span<const Stage<T>> stages() const { return stages_; }

 private:
  static constexpr std::size_t block = 8;

  VORTLET_NOINLINE void combine(const State<T>& start, const std::vector<double>& row, double step,
                                State<T>& result) const {
    result.resize_like(start);
    for (std::size_t c = 0; c < State<T>::component_count; ++c) {
      std::array<const T*, most_stages> rates{};
      std::array<double, most_stages> weights{};
      std::size_t terms = 0;
      for (std::size_t s = 0; s < row.size(); ++s) {
        rates[terms] = rates_[s].component(c).data();
        weights[terms] = step * row[s];
        terms += row[s] != 0;
      }
      const T* const from = start.component(c).data();
      T* const to = result.component(c).data();
      parallel_ranges(start.component(c).size(), [&](std::size_t begin, std::size_t end) {
        add_weighted({rates.data(), terms}, weights, from, to, begin, end);
      });
    }
  }

  /// In blocks of a fixed length, which compilers turn into packs.
  static void add_weighted(Span<const T* const> rates,
                           const std::array<double, most_stages>& weights, const T* from, T* to,
                           std::size_t begin, std::size_t end) {
    const auto add = [&]<std::size_t Length>(std::size_t first, std::array<double, Length> change) {
      for (std::size_t k = 0; k < rates.size(); ++k) {
        VORTLET_UNROLL
        for (std::size_t i = 0; i < Length; ++i) change[i] += weights[k] * rates[k][first + i];
      }
      VORTLET_UNROLL
      for (std::size_t i = 0; i < Length; ++i) change[i] += from[first + i];
      VORTLET_UNROLL
      for (std::size_t i = 0; i < Length; ++i) to[first + i] = static_cast<T>(change[i]);
    };
    for (; begin + block <= end; begin += block) add(begin, std::array<double, block>{});
    for (; begin < end; ++begin) add(begin, std::array<double, 1>{});
  }

  /// A particle inserted at a stage has been empty so far and has influenced nothing. So it can be
  /// given a past, along its present velocity, and the step need not be redone.
  VORTLET_NOINLINE void trace_back(const Cloud<T>& particles, std::size_t stage, double elapsed,
                                   State<T>& start) {
    for (std::size_t i = start.particles.size(); i < particles.size(); ++i) {
      const Point<T> velocity = rates_[stage].particles.position(i);
      const Point<T> p = particles.position(i);
      start.particles.add(
          {static_cast<T>(p.x - elapsed * velocity.x), static_cast<T>(p.y - elapsed * velocity.y)},
          0);
      for (std::size_t s = 0; s < stage; ++s) rates_[s].particles.add(velocity, 0);
    }
    start.extend_heat();
    for (std::size_t s = 0; s < stage; ++s) rates_[s].extend_heat();
  }

  RungeKutta method_;
  std::vector<State<T>> rates_;
  Buffer<Stage<T>> stages_;
  double first_bound_ = unbounded;
};

}  // namespace vortlet::detail
