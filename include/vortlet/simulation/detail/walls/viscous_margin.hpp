#pragma once

// How far a step of a regridded flow with walls may pass the viscous bound. That bound is
// Gershgorin's. On a hexagonal lattice the true limit is 1.57 times as long, and the few stiff rows
// beside a wall make it over 2. Other schemes need the bound itself, to keep the sign.

#include <algorithm>

#include "vortlet/simulation/detail/flow_system.hpp"

namespace vortlet::detail {

// Beside a wall the later stages are stiffer than the first, step after step. The schemes take 0.9
// of the first stage's bound, so 0.93 of the tightest binds only where that is over 3% lower. The
// force is a difference over steps, and jumps with any sudden change of the step. With n equal
// steps to go, the step changes by up to 1/n.
inline constexpr StepRules step_rules_with_walls{.stage_bound_share = 0.93, .equal_last_steps = 24};

class ViscousMargin {
 public:
  /// A body that moves may start at any time, so with one the first stage never has a margin.
  ViscousMargin(bool regridded, bool bodies_move)
      : regridded_(regridded), most_(regridded && !bodies_move ? 1.6 : 1) {}

  /// Returns the bound of a step's first stage, with its margin. The force of an impulsive start is
  /// singular, so there is none in the first 20 steps or so.
  double first_stage(double time, double bound) {
    factor_ = std::clamp(0.04 * time / bound, 1.0, most_);
    return factor_ * bound;
  }

  /// It gets a quarter more, since a retaken step would make the force jump.
  [[nodiscard]] double later_stage(double bound) const {
    return regridded_ ? 1.25 * factor_ * bound : bound;
  }

 private:
  bool regridded_;
  double most_, factor_ = 1;
};

}  // namespace vortlet::detail
