#pragma once

// The step control. A step goes through four decisions:
//   1. The scheme chooses it from the time scales at its start (time_scales.hpp).
//   2. It is shortened for what is known ahead: the motion of the bodies (body_step_limit.hpp)
//      and the external velocity (external_survey.hpp).
//   3. Each stage checks it against its own viscous bound.
//   4. It is checked against the angles by which its stages turned velocities (stage_check.hpp).
// If 3 or 4 fails, the step is taken again, shorter. They also limit the next step. A fixed step
// changes only to meet the end time. It gets an error if it is unstable, or far too long.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/search/detail/halo.hpp"
#include "vortlet/simulation/detail/flow_system.hpp"
#include "vortlet/simulation/detail/step_control/external_survey.hpp"
#include "vortlet/simulation/detail/step_control/stage_check.hpp"
#include "vortlet/simulation/detail/step_control/time_scales.hpp"
#include "vortlet/simulation/detail/stepping.hpp"

namespace vortlet::detail {

struct Interval {
  double begin, end;
};

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class StepController {
  using OwnFlow = Flow<T, Domain, Team>;
  using OwnSystem = FlowSystem<T, Domain, Team>;
  using OwnStepping = Stepping<T, Domain, Team>;

 public:
  VORTLET_COLD StepController(const Parameters& parameters, const Settings& settings,
                              double (*scheme_step)(const StepLimits&), const StepRules& rules,
                              const OwnStepping& stepper, const Team& team)
      : team_(team),
        scheme_step_(scheme_step),
        rules_(rules),
        halo_(team, LoneParticles::reach),
        spacing_(settings.spacing),
        viscosity_(parameters.viscosity),
        fixed_(parameters.time_step),
        longest_(parameters.max_time_step.value_or(unbounded)),
        angles_(AngleLimits::of_order(stepper.order())) {
    require_non_negative("viscosity", parameters.viscosity);
    require_positive("max_time_step", longest_);
    const double inner = settings.ring.inner * settings.spacing;
    const double fastest = fastest_diffusion(parameters);
    limits_.a_priori = fastest > 0 ? std::min(inner * inner / (4 * fastest), unbounded) : unbounded;
    limits_.order = stepper.order();
    if (!fixed_) return;
    require_positive("time_step", *fixed_);
    const double stable = stepper.bounds(limits_.a_priori).longest_fixed;
    require("time_step", *fixed_, within_bound(*fixed_, stable), "at most the stability bound ",
            stable);
    require("time_step", *fixed_, *fixed_ <= longest_, "at most max_time_step = ", longest_);
  }

  /// Those at the start of the step under way.
  [[nodiscard]] const StepLimits& limits() const { return limits_; }

  /// Decisions 1 and 2. `rates` are those of the first stage, and `left` is the time up to the end.
  double choose(OwnFlow& flow, const OwnSystem& system, const OwnStepping& stepper, Interval left,
                const State<T>& start, const State<T>& rates) {
    left_ = left;
    const StepBounds bounds = stepper.bounds(limits_.a_priori);
    limits_.stability = bounds.stability;
    limits_.a_posteriori = bounds.a_posteriori;
    CellGrid<Domain>& grid = flow.diffuser->lend().grid;
    halo_.fill(grid, start.geometry->grading, start.particles.size(),
               positions_of(start.particles));
    TimeScales(grid).measure(
        start, rates, team_, [&](Point<> p) { return system.shear_weight(*start.geometry, p); },
        limits_);
    system.tighten(limits_);
    check_.lone.find(grid, start.particles.size());
    check_.particles = start.particles.size();
    check_.external = {};

    const double wish =
        fixed_ ? *fixed_
               : std::min({scheme_step_(limits_), bounds.longest_chosen, longest_, allowed_step_});
    double step = fitted_to_end(std::min(wish, bounds.longest));
    if (fixed_) require_fixed_step_fits(step, lasting_share(step) * step / limits_.turnover);
    while (const auto shorter = check_boundaries(system, step)) step = *shorter;
    if (!flow.outer.stream_at && team_.max(flow.outer.external_velocity ? 1 : 0) == 0) return step;
    const ExternalVelocity<T> outer = [&flow](double time, Point<T> p) {
      const Point<T> u =
          flow.outer.external_velocity ? flow.outer.external_velocity(time, p) : Point<T>{};
      const Point<> stream = flow.outer.stream_at ? flow.outer.stream_at(time) : Point<>{};
      return narrow<T>({u.x + stream.x, u.y + stream.y});
    };
    while (const auto shorter = check_external(outer, step, start, rates)) step = *shorter;
    return step;
  }

  /// Decision 3: the step to try after a stage has found the viscous bound to be `stable`. It keeps
  /// the margin of a tenth that the schemes keep.
  [[nodiscard]] double shorten_to_stable(double stable) const {
    if (!fixed_) return fitted_to_end(0.9 * stable);
    throw RunError(message("time_step is ", *fixed_, ", beyond the stability bound ", stable));
  }

  /// Decision 4, for the step that choose began: nothing if the step stands, or else the one to try
  /// in its place. `stable` is the tightest viscous bound of the stages.
  std::optional<double> check_stages(OwnFlow& flow, OwnSystem& system, Span<const Stage<T>> stages,
                                     double step, double stable, const State<T>& result) {
    const StageAngles seen =
        check_.measure(flow, system, stages, limits_, left_.begin, step, result);
    if (fixed_) {
      // A single path is spoilt by half the angle that spoils a field.
      require_fixed_step_fits(step, 2 * lasting_share(step) * seen.least_single);
      return std::nullopt;
    }
    const double excess = std::max(seen.single / angles_.accurate, seen.cloud / cloud_angle);
    next_allowed_step_ = excess > step / unbounded ? safety_factor * step / excess : unbounded;
    if (const auto share = rules_.stage_bound_share)
      next_allowed_step_ = std::min(next_allowed_step_, *share * stable);
    return shortened(step, excess);
  }

  void commit() { allowed_step_ = next_allowed_step_; }
  void save(StateSink& sink) const { sink.value("next_step", allowed_step_); }
  void load(const StateSource& source) {
    allowed_step_ = source.has("next_step") ? source.number("next_step") : unbounded;
  }

 private:
  /// Three times the widest angle that a scheme plans for. The scheme sets the step of a cloud, and
  /// this only catches what the start of the step did not show.
  static constexpr double cloud_angle = 1.8;
  /// The usual safety factor of adaptive Runge-Kutta codes, which makes few steps fail.
  static constexpr double safety_factor = 0.85;

  std::optional<double> check_external(const ExternalVelocity<T>& external, double step,
                                       const State<T>& start, const State<T>& rates) {
    ExternalSurvey seen;
    team_.together([&] {
      seen = ExternalSurveyor<T>(external, spacing_, left_.begin, step).survey(start, rates);
    });
    check_.external = seen.variation;
    const double strain = step * team_.max(seen.gradient);
    if (fixed_) {
      // A velocity that goes back and forth within the step has made a whole turn.
      const bool swings = step * team_.max(seen.swing) > spacing_ / 2;
      require_fixed_step_fits(step, swings ? std::max(strain, 2 * std::numbers::pi) : strain);
      return std::nullopt;
    }
    // Below third order the change of the velocity makes the error, and above it the bend.
    const double speed =
        std::max({seen.variation.speed, spacing_ / limits_.cfl, negligible_path * spacing_ / step});
    const double angle = limits_.order < 3 ? seen.variation.change / speed
                                           : std::sqrt(8 * seen.variation.bend / speed);
    return shortened(step, std::max(strain, team_.max(angle)) / angles_.accurate);
  }

  std::optional<double> check_boundaries(const OwnSystem& system, double step) const {
    const double excess = system.step_excess(left_.begin, step, spacing_ / limits_.cfl);
    if (fixed_) {
      require_fixed_step_fits(step, boundary_angle * excess);
      return std::nullopt;
    }
    // That angle suits an integrator of third order or more. Lower orders shrink it as they do
    // theirs.
    return shortened(step,
                     excess * std::max(1.0, AngleLimits::of_order(3).accurate / angles_.accurate));
  }

  /// The share of its rate of turning that the fastest vortex keeps after ten steps of diffusion. A
  /// point vortex turns very fast at first, which does no lasting harm.
  [[nodiscard]] double lasting_share(double step) const {
    if (limits_.turnover >= unbounded) return 1;
    // A Lamb-Oseen vortex of radius a has max|u| = 0.638 a max|∇u|. Its a² grows by 4νt, and it
    // turns at a rate that goes as 1/a².
    constexpr double per_peak_speed = 1.57, steps = 10;
    const double radius = per_peak_speed * spacing_ * limits_.turnover / limits_.relative_cfl;
    return radius * radius / (radius * radius + 4 * steps * viscosity_ * step);
  }

  /// `angle` is that by which the flow turns in the step. The message suggests 0.3 of the limit,
  /// which is about the angle that the schemes choose.
  VORTLET_NOINLINE void require_fixed_step_fits(double step, double angle) const {
    if (angle <= angles_.refused) return;
    throw RunError(message("time_step is ", *fixed_, ", far beyond the convective bound of about ",
                           rounded(0.3 * angles_.refused * step / angle),
                           ": shorten it, or leave it to the step control"));
  }

  /// Nothing unless the step is too long by a factor `excess` above 1. A jump in the velocity looks
  /// the same in any step, so one try says little, and shortens the step at most ten times.
  [[nodiscard]] std::optional<double> shortened(double step, double excess) const {
    if (excess <= 1) return std::nullopt;
    return fitted_to_end(std::max(safety_factor / excess, 0.1) * step);
  }

  [[nodiscard]] VORTLET_NOINLINE double fitted_to_end(double step) const {
    const double remaining = left_.end - left_.begin;
    if (!fixed_ && remaining <= rules_.equal_last_steps * step)
      step = equal_step(step, remaining, longest_);
    step = step_towards_end(step, remaining);
    if (left_.begin + step > left_.begin) return step;
    throw RunError(message("the step has shrunk to ", step));
  }

  Team team_;
  double (*scheme_step_)(const StepLimits&);
  StepRules rules_;
  Halo<Team, Domain> halo_;
  double spacing_;
  double viscosity_;
  std::optional<double> fixed_;
  double longest_;
  AngleLimits angles_;

  StageCheck<T, Domain, Team> check_;
  StepLimits limits_;
  Interval left_{};
  double allowed_step_ = unbounded;  // What the stages of the last step allow this one.
  double next_allowed_step_ = unbounded;
};

}  // namespace vortlet::detail
