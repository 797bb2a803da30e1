#pragma once

#include <concepts>
#include <span>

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
  /// Replaces each value by its sum over the team.
  void sum(std::span<double> /*values*/) const {}

  [[nodiscard]] double max(double value) const { return value; }

  /// Runs local work. If it throws on one member, it throws on all.
  template <std::invocable Work>
  void together(Work work) const {
    work();
  }
};

template <TeamPolicy Team>
double team_sum(const Team& team, double value) {
  team.sum({&value, 1});
  return value;
}

}  // namespace vortlet::detail
