#pragma once

// Rates of change at the end of a step, by the backward difference of second order (BDF2). With the
// mean rates m and m⁻ over the last two intervals, of lengths Δt and Δt⁻,
//   rate = m + Δt/(Δt + Δt⁻) (m − m⁻).
// An interval is one step. After a step of less than a quarter of the last interval, the rates stay
// as they were, and the interval goes on.

#include <algorithm>
#include <cstddef>
#include <string_view>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

class BackwardDifference {
 public:
  /// `name` is its section in a checkpoint.
  BackwardDifference(std::string_view name, std::size_t size)
      : name_(name), size_(size), state_(parts * size + lengths) {}

  [[nodiscard]] Span<const double> rates() const { return Span(state_).first(size_); }

  /// 0 before the first.
  [[nodiscard]] double last_step() const { return state_.back(); }

  /// `changes` took place during the step, and `jumps` in the upkeep before it. Upkeep repairs what
  /// the previous step did, so jumps count over that step's length, and not at all before the
  /// first.
  void advance(double step, Span<const double> jumps, Span<const double> changes) {
    double& last_interval = length(0);
    double& interval = length(1);
    double& time_of_jumps = length(2);
    double& last_step = length(3);
    for (std::size_t k = 0; k < size_; ++k) {
      at(Part::changes, k) += changes[k];
      at(Part::jumps, k) += last_step > 0 ? jumps[k] : 0;
    }
    interval += step;
    time_of_jumps += std::exchange(last_step, step);
    // A very short step, as before an end time, would magnify noise, so the interval goes on. It
    // ends after three such steps, since the flow has then really sped up.
    if (interval < std::min(last_interval / 4, 2.5 * step)) return;
    const double lead = last_interval > 0 ? interval / (interval + last_interval) : 0;
    for (std::size_t k = 0; k < size_; ++k) {
      const double jump = std::exchange(at(Part::jumps, k), 0);
      const double mean = std::exchange(at(Part::changes, k), 0) / interval +
                          (time_of_jumps > 0 ? jump / time_of_jumps : 0);
      at(Part::rate, k) = mean + lead * (mean - std::exchange(at(Part::mean, k), mean));
    }
    last_interval = std::exchange(interval, 0);
    time_of_jumps = 0;
  }

  void save(StateSink& sink) const { sink.common(name_, state_); }

  /// Returns whether it found its section. One of other walls, or of another spacing, is left out.
  bool load(const StateSource& source) {
    if (!source.has(name_) || source.count(name_) != state_.size()) return false;
    read_finite(source, name_, state_);
    return true;
  }

 private:
  enum class Part : std::size_t { rate, mean, changes, jumps };
  static constexpr std::size_t parts = 4, lengths = 4;

  double& at(Part part, std::size_t k) {
    return state_[static_cast<std::size_t>(part) * size_ + k];
  }
  double& length(std::size_t k) { return state_[parts * size_ + k]; }

  std::string_view name_;
  std::size_t size_;
  Buffer<double> state_;  // The parts, then the lengths of time, as the checkpoint has them.
};

}  // namespace vortlet::detail
