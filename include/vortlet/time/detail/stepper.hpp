#pragma once

// What a step needs of its integrator, whatever its kind.

#include <concepts>
#include <string>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/particles/detail/rearrangement.hpp"
#include "vortlet/time/detail/landing.hpp"
#include "vortlet/time/detail/state.hpp"

namespace vortlet::detail {

/// An integrator's own bounds on its next step.
struct StepBounds {
  double stability;                   ///< As in StepLimits.
  double a_posteriori;                ///< Likewise.
  double longest_fixed = unbounded;   ///< For Parameters::time_step, which is refused beyond it.
  double longest_chosen = unbounded;  ///< For a step that the scheme chooses.
  double longest = unbounded;         ///< For any step.
};

/// A step calls open, follow, begin, finish (again if it is retaken) and commit. Nothing that
/// outlasts the step changes before commit.
template <class S, class T, class System>
concept Stepper = requires(S stepper, System& system, State<T>& state, double time) {
  { S::overshoots } -> std::convertible_to<bool>;
  { stepper.order() } -> std::same_as<int>;
  { stepper.describe() } -> std::same_as<std::string>;
  { stepper.bounds(time) } -> std::same_as<StepBounds>;
  stepper.open(state);
  { stepper.carried() } -> std::same_as<Buffer<T>*>;
  stepper.follow(Rearrangement{});
  { stepper.begin(system, time, state) } -> std::same_as<const State<T>&>;
  { stepper.finish(system, time, time, state, state) } -> std::same_as<double>;
  { stepper.stages() } -> std::same_as<Span<const Stage<T>>>;
  stepper.commit();
};

}  // namespace vortlet::detail
