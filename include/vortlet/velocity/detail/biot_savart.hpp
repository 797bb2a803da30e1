#pragma once

// A Biot-Savart sum as the velocity policies and a simulation use it: for several sets of points at
// once.

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/part.hpp"
#include "vortlet/velocity/detail/evaluation.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class BiotSavart {
 public:
  struct Setup {
    const VelocityParameters& parameters;
    const Team& team;
  };

  virtual ~BiotSavart() = default;

  /// Checks a user's input. The other functions trust theirs.
  virtual void require_valid(const Cloud<T>& sources, const Targets<T>& targets) const {
    targets.require_valid_with(sources);
  }

  /// The blobs follow the `grading`, if it is not null and they can.
  virtual void sum(const Cloud<T>& sources, TargetSets<T> sets, const Grading* grading) = 0;
};

/// One of the library's own sums.
template <Real T, TeamPolicy Team, Class Sum>
class BiotSavartBy final : public BiotSavart<T, Team> {
 public:
  VORTLET_COLD explicit BiotSavartBy(const typename BiotSavart<T, Team>::Setup& setup)
      : sum_(made(setup)) {}

  void sum(const Cloud<T>& sources, TargetSets<T> sets, const Grading* grading) override {
    sum_.sum(sources, sets, grading);
  }

 private:
  static Sum made(const typename BiotSavart<T, Team>::Setup& setup) {
    if constexpr (std::same_as<Team, Solo>) {
      return Sum(setup.parameters);
    } else {
      return Sum(setup.parameters, setup.team);
    }
  }

  Sum sum_;
};

template <Real T, TeamPolicy Team, Class Sum>
using BiotSavartOf = Part<BiotSavart<T, Team>, BiotSavartBy<T, Team, Sum>>;

}  // namespace vortlet::detail
