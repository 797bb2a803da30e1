#pragma once

// Rates of change at the end of a step, by the backward difference of second order.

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
      : name_(name), size_(size), state_(parts * size + spans) {}

  [[nodiscard]] Span<const double> present() const { return Span(state_).first(size_); }

  /// `changes` took place in the step, and `jumps` in the upkeep before it. Upkeep answers the step
  /// before, so jumps are spread over that one's length.
  void advance(double step, Span<const double> jumps, Span<const double> changes) {
    double& window = length(0);
    double& elapsed = length(1);
    double& lagging = length(2);
    double& last_step = length(3);
    for (std::size_t k = 0; k < size_; ++k) {
      at(Part::changes, k) += changes[k];
      at(Part::jumps, k) += last_step > 0 ? jumps[k] : 0;
    }
    elapsed += step;
    lagging += std::exchange(last_step, step);
    // A sliver of a step, as before an end time, would magnify noise. It joins the next. A few
    // in a row are no slivers: the flow has sped up.
    if (elapsed < std::min(window / 4, 2.5 * step)) return;
    const double lead = window > 0 ? elapsed / (elapsed + window) : 0;
    for (std::size_t k = 0; k < size_; ++k) {
      const double jump = std::exchange(at(Part::jumps, k), 0);
      const double mean =
          std::exchange(at(Part::changes, k), 0) / elapsed + (lagging > 0 ? jump / lagging : 0);
      at(Part::present, k) = mean + lead * (mean - std::exchange(at(Part::mean, k), mean));
    }
    window = std::exchange(elapsed, 0);
    lagging = 0;
  }

  void save(StateSink& sink) const { sink.common(name_, state_); }

  /// Those of other walls, or of another spacing, are left out. Returns whether there were any.
  bool load(const StateSource& source) {
    if (!source.has(name_) || source.count(name_) != state_.size()) return false;
    read_finite(source, name_, state_);
    return true;
  }

 private:
  enum class Part : std::size_t { present, mean, changes, jumps };
  static constexpr std::size_t parts = 4, spans = 4;

  double& at(Part part, std::size_t k) {
    return state_[static_cast<std::size_t>(part) * size_ + k];
  }
  double& length(std::size_t k) { return state_[parts * size_ + k]; }

  std::string_view name_;
  std::size_t size_;
  Buffer<double> state_;  // The parts, then the lengths of time.
};

}  // namespace vortlet::detail
