#pragma once

// The processes that share a cloud, and the team of one.

#include <concepts>
#include <span>
#include <string_view>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/errors.hpp"
#include "vortlet/core/scalar.hpp"

namespace vortlet::detail {

/// The processes that share a cloud. Every member calls each function, in the same order.
template <class T>
concept TeamPolicy = std::copyable<T> && requires(const T team, std::span<double> values) {
  team.sum(values);
  { team.max(1.0) } -> std::same_as<double>;
  team.together([] {});
};

/// One process that holds the whole cloud.
struct Solo {
  [[nodiscard]] int rank() const { return 0; }
  [[nodiscard]] int size() const { return 1; }

  /// Replaces each value by its sum over the team.
  void sum(std::span<double> /*values*/) const {}

  [[nodiscard]] double max(double value) const { return value; }

  /// Runs local work. If it throws on one member, it throws on all.
  template <Callable Work>
  void together(Work work) const {
    work();
  }

  /// Calls sink on rank 0 with the values of each member in turn, a bounded piece at a time.
  template <std::semiregular Value, Callable<std::span<const Value>> Sink>
  void funnel(std::span<const Value> values, Sink sink) const {
    sink(values);
  }
};

/// Members that disagree on a value would take different paths and wait for each other for ever.
template <TeamPolicy Team>
void require_agreed(const Team& team, std::string_view name, double value) {
  if (team.size() == 1) return;
  const double comparable = is_finite(value) ? value : unbounded;
  if (team.max(comparable) == -team.max(-comparable)) return;
  throw ParameterError(message(name, " differs between the ranks, but it must be the same on all"));
}

template <TeamPolicy Team>
double team_sum(const Team& team, double value) {
  team.sum({&value, 1});
  return value;
}

/// Replaces each member's values by those of all, in the order of their ranks. Returns where its
/// own begin.
template <TeamPolicy Team>
std::size_t team_gather(const Team& team, Buffer<double>& values) {
  if (team.size() == 1) return 0;
  Buffer<double> counts(static_cast<std::size_t>(team.size()));
  counts[static_cast<std::size_t>(team.rank())] = static_cast<double>(values.size());
  team.sum(counts);
  std::size_t first = 0, total = 0;
  for (int rank = 0; const double count : counts) {
    if (rank++ == team.rank()) first = total;
    total += static_cast<std::size_t>(count);
  }
  Buffer<double> all(first);
  all.append(values);
  all.resize(total);
  team.sum(all);
  values = all;
  return first;
}

}  // namespace vortlet::detail
