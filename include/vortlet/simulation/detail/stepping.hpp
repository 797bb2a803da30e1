#pragma once

// An integrator as the engine calls it. The steppers in time/ work on any system of equations, and
// this binds one to that of a flow. time/detail/stepper.hpp says in which order a step calls them.

#include <string>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/simulation/detail/flow_system.hpp"
#include "vortlet/simulation/detail/implicit_flow.hpp"
#include "vortlet/time/detail/imex_runge_kutta.hpp"
#include "vortlet/time/detail/imex_stepper.hpp"
#include "vortlet/time/detail/runge_kutta.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class Stepping {
 public:
  using OwnFlow = Flow<T, Domain, Team>;
  using OwnSystem = FlowSystem<T, Domain, Team>;

  /// The values of the integrator policy.
  struct Setup {
    const RungeKutta* tableau = nullptr;  ///< Null for Imex, which has the other two.
    double tolerance = 0;
    std::size_t max_iterations = 0;
  };

  virtual ~Stepping() = default;

  [[nodiscard]] virtual bool overshoots() const = 0;
  [[nodiscard]] virtual int order() const = 0;
  [[nodiscard]] virtual std::string describe() const = 0;
  [[nodiscard]] virtual StepBounds bounds(double a_priori) const = 0;

  virtual void open(const State<T>& start) = 0;
  [[nodiscard]] virtual Buffer<T>* carried() = 0;
  virtual void follow(const Rearrangement& change) = 0;
  virtual const State<T>& begin(OwnFlow& flow, OwnSystem& system, double time, State<T>& start) = 0;
  virtual double finish(OwnFlow& flow, OwnSystem& system, double time, double step, State<T>& start,
                        State<T>& result) = 0;
  [[nodiscard]] virtual Span<const Stage<T>> stages() const = 0;
  virtual void commit() = 0;

  virtual void save(StateSink& sink) const = 0;
  virtual void load(const StateSource& source, const State<T>& state) = 0;
};

template <Real T, DomainPolicy Domain, TeamPolicy Team, Class OwnStepper>
class SteppingBy final : public Stepping<T, Domain, Team> {
  using OwnFlow = Flow<T, Domain, Team>;
  using OwnSystem = FlowSystem<T, Domain, Team>;
  using Setup = typename Stepping<T, Domain, Team>::Setup;
  static constexpr bool is_runge_kutta = std::derived_from<OwnStepper, RungeKuttaStepper<T>>;

  /// The system as a Runge-Kutta stepper sees it.
  struct ExplicitStage {
    OwnFlow& flow;
    OwnSystem& system;
    bool first;

    double evaluate(double time, State<T>& state, State<T>& rates) {
      return first ? system.first_stage(flow, time, state, rates)
                   : system.later_stage(flow, time, state, rates);
    }
  };

 public:
  VORTLET_COLD explicit SteppingBy(const Setup& setup) : stepper_(made_from(setup)) {}

  [[nodiscard]] bool overshoots() const override { return OwnStepper::overshoots; }
  [[nodiscard]] int order() const override { return stepper_.order(); }
  [[nodiscard]] std::string describe() const override { return stepper_.describe(); }
  [[nodiscard]] StepBounds bounds(double a_priori) const override {
    return stepper_.bounds(a_priori);
  }

  void open(const State<T>& start) override { stepper_.open(start); }
  [[nodiscard]] Buffer<T>* carried() override { return stepper_.carried(); }
  void follow(const Rearrangement& change) override { stepper_.follow(change); }

  const State<T>& begin(OwnFlow& flow, OwnSystem& system, double time, State<T>& start) override {
    auto equations = bind(flow, system, start, true);
    return stepper_.begin(equations, time, start);
  }

  double finish(OwnFlow& flow, OwnSystem& system, double time, double step, State<T>& start,
                State<T>& result) override {
    auto equations = bind(flow, system, start, false);
    return stepper_.finish(equations, time, step, start, result);
  }

  [[nodiscard]] Span<const Stage<T>> stages() const override { return stepper_.stages(); }
  void commit() override { stepper_.commit(); }

  void save(StateSink& sink) const override { stepper_.save(sink); }
  void load(const StateSource& source, const State<T>& state) override {
    stepper_.load(source, state);
  }

 private:
  static OwnStepper made_from(const Setup& setup) {
    if constexpr (std::same_as<OwnStepper, ImexRungeKuttaStepper<T>>) {
      return {};
    } else if constexpr (is_runge_kutta) {
      return OwnStepper(*setup.tableau);
    } else {
      return OwnStepper({setup.tolerance, setup.max_iterations});
    }
  }

  static auto bind(OwnFlow& flow, OwnSystem& system, const State<T>& start, bool first_stage) {
    if constexpr (is_runge_kutta) {
      return ExplicitStage{flow, system, first_stage};
    } else {
      return ImplicitFlow<T, Domain, Team>{flow, *start.geometry};
    }
  }

  static_assert(
      Stepper<OwnStepper, T,
              std::conditional_t<is_runge_kutta, ExplicitStage, ImplicitFlow<T, Domain, Team>>>);

  OwnStepper stepper_;
};

template <Real T, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
auto make_stepping(const RungeKutta& method) {
  return Part<Stepping<T, Domain, Team>, SteppingBy<T, Domain, Team, RungeKuttaStepper<T>>>(
      {.tableau = &method});
}

template <Real T, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls, SolverPolicy Solver>
auto make_stepping(const Imex<Solver>& method) {
  static_assert(std::same_as<Team, Solo>,
                "Imex does not run under MPI: use an explicit integrator");
  using Own = std::conditional_t<std::same_as<Walls, NoWalls>, ImexStepper<T, Solver>,
                                 ImexRungeKuttaStepper<T>>;
  return Part<Stepping<T, Domain, Team>, SteppingBy<T, Domain, Team, Own>>(
      {.tolerance = method.tolerance, .max_iterations = method.max_iterations});
}

#ifdef VORTLET_COMPILED
VORTLET_IN_ENGINE struct VORTLET_API Factory<
    Stepping<double, Plane, Solo>, SteppingBy<double, Plane, Solo, RungeKuttaStepper<double>>>;
VORTLET_IN_ENGINE struct VORTLET_API
    Factory<Stepping<double, Periodic, Solo>,
            SteppingBy<double, Periodic, Solo, RungeKuttaStepper<double>>>;
VORTLET_IN_ENGINE struct VORTLET_API Factory<
    Stepping<double, Plane, Solo>, SteppingBy<double, Plane, Solo, ImexStepper<double, BiCgStab>>>;
VORTLET_IN_ENGINE struct VORTLET_API
    Factory<Stepping<double, Periodic, Solo>,
            SteppingBy<double, Periodic, Solo, ImexStepper<double, BiCgStab>>>;
#endif

}  // namespace vortlet::detail
