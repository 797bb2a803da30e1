#pragma once

#include <unistd.h>

#include <chrono>
#include <cstddef>
#include <cstdio>
#include <string>

namespace examples {

/// A progress bar on standard error. In a log file it is a line every ten seconds.
class Progress {
 public:
  /// With `may_end_early`, the end is only a limit.
  Progress(double start, double end, bool may_end_early = false)
      : start_(start), end_(end), shown_time_(start), bound_(may_end_early ? "at most " : "") {}
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() {
    if (line_open_) std::fputc('\n', stderr);
  }

  void show(double time, std::size_t particles) {
    const double waited = std::chrono::duration<double>(Clock::now() - shown_at_).count();
    if (time < end_ && waited < (terminal_ ? 0.25 : 10)) return;
    const double done = (time - start_) / (end_ - start_);
    // The cloud grows, so the latest pace says more than the mean.
    const double left = waited * (end_ - time) / (time - shown_time_);
    const std::string bar(static_cast<std::size_t>(30 * done), '#');
    std::fprintf(stderr, "%s[%-30s] %3.0f%%  t = %-9.4g N = %-9zu %s%.0f s left%s",
                 terminal_ ? "\r" : "", bar.c_str(), 100 * done, time, particles, bound_, left,
                 terminal_ ? "   " : "\n");
    line_open_ = terminal_;
    shown_at_ = Clock::now();
    shown_time_ = time;
  }

  /// On a line of its own.
  void say(const char* before, double time, const char* after) {
    std::fprintf(stderr, "%s%s%g%s\n", line_open_ ? "\n" : "", before, time, after);
    line_open_ = false;
  }

 private:
  using Clock = std::chrono::steady_clock;
  double start_, end_, shown_time_;
  const char* bound_;
  Clock::time_point shown_at_ = Clock::now();
  bool terminal_ = isatty(STDERR_FILENO) != 0;
  bool line_open_ = false;
};

}  // namespace examples
