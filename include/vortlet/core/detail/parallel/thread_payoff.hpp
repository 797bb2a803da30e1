#pragma once

// Finds out whether threads pay at present, and pauses them while they do not.
//
// OpenMP's threads spin while they wait for each other. If another process takes one of their
// cores, a loop of microseconds then lasts a time slice of the scheduler, and a run takes many
// times as long as on one thread. A library cannot change how OpenMP waits. So each parallel loop
// is timed against what it would have taken on one thread, and the savings are summed. When they
// turn into a loss, loops run on one thread for a while. No result depends on this.

#ifdef _OPENMP

#include <omp.h>

#include <cstdlib>

namespace vortlet::detail {

/// Times are in seconds.
class ThreadPayoff {
 public:
  explicit ThreadPayoff(bool users_choice) : users_choice_(users_choice) {}

  /// That of the loops which this thread starts.
  static ThreadPayoff& own() {
    static thread_local ThreadPayoff payoff(std::getenv("OMP_WAIT_POLICY") != nullptr);
    return payoff;
  }

  [[nodiscard]] bool paused(double now) const { return now < paused_until_; }

  /// Whether threads have paid for some time, so that loops which are not timed may use them too.
  [[nodiscard]] bool proven() const { return users_choice_ || savings_ > most_savings / 2; }

  /// Takes what a loop saved, which is negative if it was slower than on one thread.
  void note(double saved, double now) {
    savings_ = savings_ + saved < most_savings ? savings_ + saved : most_savings;
    if (savings_ > -tolerated_loss || users_choice_) return;
    const double pause = -savings_ * pause_per_loss;
    paused_until_ = now + (pause < longest_pause ? pause : longest_pause);
    savings_ = 0;
  }

 private:
  /// A few time slices, so that a brief interruption of an idle machine causes no pause.
  static constexpr double most_savings = 0.02;
  /// Less than a time slice, and more than it takes to start or wake the threads.
  static constexpr double tolerated_loss = 0.001;
  /// Trying the threads again then costs a busy machine about a twentieth of its time.
  static constexpr double pause_per_loss = 20;
  /// For a process that was suspended in a loop.
  static constexpr double longest_pause = 2;

  double savings_ = 0, paused_until_ = -1e300;
  /// Whoever says how OpenMP should wait gets the threads that they ask for.
  bool users_choice_;
};

/// While it lives, Eigen's loops run on one thread, unless threads are known to pay.
class EigenThreads {
 public:
  EigenThreads() {
    if (!ThreadPayoff::own().proven()) omp_set_num_threads(1);
  }
  EigenThreads(const EigenThreads&) = delete;
  EigenThreads& operator=(const EigenThreads&) = delete;
  ~EigenThreads() { omp_set_num_threads(before_); }

 private:
  int before_ = omp_get_max_threads();
};

}  // namespace vortlet::detail

#else

namespace vortlet::detail {

struct EigenThreads {};

}  // namespace vortlet::detail

#endif
