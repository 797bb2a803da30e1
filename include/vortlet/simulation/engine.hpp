#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "vortlet/diffusion/removal.hpp"
#include "vortlet/particles/balancer.hpp"
#include "vortlet/simulation/flow.hpp"
#include "vortlet/simulation/schemes.hpp"
#include "vortlet/simulation/time_scales.hpp"
#include "vortlet/time/imex.hpp"
#include "vortlet/time/runge_kutta.hpp"

namespace vortlet::detail {

/// With the supports of the stencils, all that the future of a run depends on.
template <Real T>
struct State {
  double time = 0;
  std::size_t steps = 0;
  Phase<T> phase;
  History<T> history;
  double least_strength = 0;  ///< The least Σ|Γ| so far; 0 if unknown.
};

template <Real T>
RungeKuttaStepper<T> stepper_for(const RungeKutta& method) {
  return RungeKuttaStepper<T>(method);
}

template <Real T, SolverPolicy Solver>
ImexStepper<T, Solver> stepper_for(const Imex<Solver>& method) {
  return ImexStepper<T, Solver>(method);
}

/// Takes one step of a simulation. It works on copies, so a step that fails leaves the state alone.
template <Real T, SimulationScheme Scheme>
class Engine {
  using Velocity = typename Scheme::Velocity;
  using Integrator = typename Scheme::Integrator;
  using Domain = typename Scheme::Domain;
  using Team = typename Scheme::Team;
  using Stepper = decltype(stepper_for<T>(std::declval<Integrator>()));
  static_assert(!Stepper::implicit || std::same_as<Team, Solo>,
                "Imex does not run under MPI: use an explicit integrator");

 public:
  Flow<T, Scheme, Velocity> flow;

  Engine(const Parameters& parameters, Velocity velocity, const Integrator& integrator,
         const Team& team)
      : flow(parameters, std::move(velocity), team),
        parameters_(parameters),
        team_(team),
        ring_(checked_ring(parameters, {Scheme::inner_radius, Scheme::outer_radius})),
        geometry_(parameters.period, 0),
        stepper_(stepper_for<T>(integrator)),
        removal_(parameters, team),
        time_scales_(parameters, ring_),
        balancer_(team) {
    require_non_negative("viscosity", parameters.viscosity);
    if (const auto step = parameters.time_step) {
      require_positive("time_step", *step);
      const double bound = Stepper::implicit ? unbounded : stepper_.stability() * a_priori_step();
      require("time_step", *step, RungeKuttaStepper<T>::within(*step, bound),
              "at most the stability bound ", bound);
    }
  }

  [[nodiscard]] const Parameters& parameters() const { return parameters_; }
  [[nodiscard]] const Team& team() const { return team_; }

  /// Checks the particles and tracers, and wraps them into a periodic box.
  void admit(Phase<T>& phase) const {
    team_.together([&] {
      for (const auto& [points, kind] :
           {std::pair(&phase.particles, "particle"), {&phase.tracers, "tracer"}}) {
        require_valid(*points, largest_coordinate<T>(parameters_.spacing), kind);
        if constexpr (Geometry<Domain>::periodic) wrap(*points);
      }
    });
    require_within_limit(team_, phase.particles.size(), parameters_.max_particles);
  }

  /// Sends each particle to the member of the team whose region it is in.
  void balance(Cloud<T>& particles) {
    const std::span<const Index> moved = balancer_.balance(particles);
    if (!moved.empty()) relabel(flow.supports(), moved);
  }

  void step(State<T>& state, double end_time) {
    const Stopwatch stopwatch(flow.statistics.seconds.total);
    const Statistics before = flow.statistics;
    const auto located = [&](const Error& error) {
      return message(error.what(), ", in the step from time ", state.time);
    };
    try {
      attempt(state, end_time);
    } catch (...) {
      flow.statistics = before;
      try {
        throw;
      } catch (const ParticleError& error) {
        throw ParticleError(located(error));
      } catch (const RunError& error) {
        throw RunError(located(error));
      }
    }
  }

 private:
  void attempt(State<T>& state, double end_time) {
    start_.copy(state.phase);
    history_.step = Stepper::implicit ? state.history.step : 0;
    if (history_.step > 0)
      history_.values.copy(state.history.values);
    else
      history_.values.resize_like({});
    const double least_strength =
        state.least_strength > 0 ? state.least_strength : strength(start_.particles);
    balance(start_.particles);
    if constexpr (Scheme::removal) remove_particles();

    const double euler_bound = stepper_.begin(flow, state.time, start_);
    const double remaining = end_time - state.time;
    double step = landing_step(choose_step(euler_bound), remaining);
    while (true) {
      if (!(state.time + step > state.time))
        throw RunError(message("the step has shrunk to ", step));
      const double allowed = stepper_.finish(flow, state.time, step, start_, result_, history_);
      if (allowed >= step) break;
      if (parameters_.time_step) {
        throw RunError(message("time_step is ", *parameters_.time_step,
                               ", beyond the stability bound ", allowed));
      }
      step = landing_step(0.9 * allowed, remaining);
      ++flow.statistics.shortened_steps;
    }
    admit(result_);
    state.least_strength = require_stable(least_strength);
    std::swap(state.phase, result_);
    std::swap(state.history, history_);
    state.time = remaining - step <= time_rounding * step ? end_time : state.time + step;
    ++state.steps;
  }

  /// Without viscosity nothing is inserted, so nothing needs removing.
  void remove_particles() {
    if (parameters_.viscosity == 0) return;
    const Stopwatch stopwatch(flow.statistics.seconds.removal);
    if (history_.step > 0) history_.extend_to(start_);
    const std::size_t removed =
        history_.step > 0 ? removal_.apply(start_.particles, history_.values.particles.gamma())
                          : removal_.apply(start_.particles);
    if (removed == 0) return;
    flow.statistics.removed += removed;
    relabel(flow.supports(), Internals::new_index(removal_));
    if constexpr (Stepper::implicit) {
      if (history_.step == 0) return;
      removal_.redistribute(history_.values.particles.gamma());
      close_gaps(history_.values.particles, Internals::new_index(removal_));
    }
  }

  [[nodiscard]] double a_priori_step() const {
    const double inner = ring_.inner * parameters_.spacing;
    return parameters_.viscosity > 0
               ? std::min(inner * inner / (4 * parameters_.viscosity), unbounded)
               : unbounded;
  }

  double choose_step(double euler_bound) {
    double step = parameters_.time_step.value_or(0);
    if (!parameters_.time_step) {
      StepLimits limits{.a_priori = a_priori_step(),
                        .a_posteriori = Stepper::implicit ? a_priori_step() : euler_bound,
                        .stability = stepper_.stability(),
                        .order = stepper_.order()};
      time_scales_.measure(start_, stepper_.first_rates(), team_, limits);
      step = Scheme::step(limits);
      // A multistep method starts with an Euler step, which should be short.
      if (Stepper::implicit && history_.step == 0) step = std::min(step, limits.a_priori);
    }
    // BDF2 is stable while each step is less than 2.4 times the last.
    return history_.step > 0 ? std::min(step, 2 * history_.step) : step;
  }

  [[nodiscard]] double strength(const Cloud<T>& particles) const {
    double total = 0;
    for (const T gamma : particles.gamma()) total += std::abs(gamma);
    return team_sum(team_, total);
  }

  /// The equations never increase Σ|Γ|, and an unstable mode does so exponentially.
  [[nodiscard]] double require_stable(double least_strength) const {
    const double now = strength(result_.particles);
    // With long steps BDF2 decays through zero, so its least value says nothing.
    if (now <= 2 * least_strength)
      return Stepper::implicit ? least_strength : std::min(now, least_strength);
    throw RunError(
        message("the run is unstable: the sum of |gamma| grew from ", least_strength, " to ", now));
  }

  void wrap(Cloud<T>& points) const {
    parallel_for(points.size(), [&](std::size_t i) {
      const Point<T> p = narrow<T>(geometry_.wrap(positions_of(points)(i)));
      points.x()[i] = p.x;
      points.y()[i] = p.y;
    });
  }

  Parameters parameters_;
  Team team_;
  Ring ring_;
  Geometry<Domain> geometry_;
  Stepper stepper_;
  Removal<T, Scheme> removal_;
  TimeScales<Domain> time_scales_;
  Balancer<Team> balancer_;
  Phase<T> start_, result_;
  History<T> history_;
};

}  // namespace vortlet::detail
