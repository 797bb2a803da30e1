#pragma once

// Counts and times of a run.

#include <chrono>
#include <cstddef>

#include "vortlet/diffusion/report.hpp"

namespace vortlet {

/// What a Simulation has done since it was made or loaded. Under MPI, on this rank.
struct Statistics {
  StencilCounts stencils{};
  std::size_t inserted = 0;
  std::size_t removed = 0;
  std::size_t shortened_steps = 0;  ///< Steps that a later stage's bound sent back.
  std::size_t velocity_evaluations = 0;
  std::size_t linear_solves = 0;
  std::size_t solver_iterations = 0;

  /// Wall-clock time. The total holds the other phases.
  struct Seconds {
    double velocity = 0;
    double diffusion = 0;
    double removal = 0;
    double solver = 0;
    double total = 0;
    double regridding = 0;
  } seconds{};

  std::size_t regriddings = 0;
  /// max|Γ|/ν over all ranks, now. It is 1e300 for vortices without viscosity.
  double cell_reynolds = 0;
  /// In crevices of walls, where none meets the moment equations. `stencils` leaves them out.
  std::size_t inexact_stencils = 0;
};

namespace detail {

/// Adds its lifetime to a total.
class Stopwatch {
 public:
  explicit Stopwatch(double& seconds) : seconds_(seconds) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() { seconds_ += std::chrono::duration<double>(Clock::now() - started_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  double& seconds_;
  Clock::time_point started_ = Clock::now();
};

}  // namespace detail
}  // namespace vortlet
