#pragma once

// Chooses a step from the flow at its start, then judges it by what its stages saw.

#include <algorithm>
#include <cmath>
#include <optional>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/search/detail/halo.hpp"
#include "vortlet/simulation/detail/flow.hpp"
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
  using OwnStepping = Stepping<T, Domain, Team>;

 public:
  VORTLET_COLD StepController(const Parameters& parameters, const Settings& settings,
                              const SchemeValues& scheme, const OwnStepping& stepper,
                              const Team& team)
      : team_(team),
        rule_(scheme.step),
        has_walls_(scheme.has_walls),
        halo_(team, LoneParticles::reach),
        spacing_(settings.spacing),
        viscosity_(parameters.viscosity),
        fixed_(parameters.time_step),
        longest_(parameters.max_time_step.value_or(unbounded)),
        angles_(AngleLimits::of_order(stepper.order())) {
    require_non_negative("viscosity", parameters.viscosity);
    require_positive("max_time_step", longest_);
    const double inner = settings.ring.inner * settings.spacing;
    limits_.a_priori = parameters.viscosity > 0
                           ? std::min(inner * inner / (4 * parameters.viscosity), unbounded)
                           : unbounded;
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

  double choose(OwnFlow& flow, const OwnStepping& stepper, Interval left, const State<T>& start,
                const State<T>& rates) {
    left_ = left;
    const StepBounds bounds = stepper.bounds(limits_.a_priori);
    limits_.stability = bounds.stability;
    limits_.a_posteriori = bounds.a_posteriori;
    CellGrid<Domain>& grid = flow.diffuser->lend().grid;
    halo_.fill(grid, start.particles.size(), positions_of(start.particles));
    TimeScales(grid).measure(
        start, rates, team_, [&](Point<> p) { return flow.boundary->shear_weight(p); }, limits_);
    check_.lone.find(grid, start.particles.size());
    check_.particles = start.particles.size();
    check_.external = {};

    const double wish =
        fixed_ ? *fixed_
               : std::min({rule_(limits_), bounds.longest_chosen, longest_, allowed_step_});
    double step = landed(std::min(wish, bounds.longest));
    if (fixed_) require_fixed_step_fits(step, lasting_share(step) * step / limits_.turnover);
    while (const auto shorter = check_bodies(flow, step)) step = *shorter;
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

  /// The step to try after a stage has found the viscous bound to be `stable`.
  [[nodiscard]] double shorten_to_stable(double stable) const {
    if (!fixed_) return landed(0.9 * stable);
    throw RunError(message("time_step is ", *fixed_, ", beyond the stability bound ", stable));
  }

  /// Nothing if the step stands, or else the one to try in its place. `stable` is the stages'
  /// viscous bound.
  std::optional<double> check_stages(OwnFlow& flow, Span<const Stage<T>> stages, double step,
                                     double stable, const State<T>& result) {
    const StageAngles seen = check_.measure(flow, stages, limits_, left_.begin, step, result);
    if (fixed_) {
      require_fixed_step_fits(step, 2 * lasting_share(step) * seen.gross);
      return std::nullopt;
    }
    const double excess = std::max(seen.single / angles_.accurate, seen.cloud / cloud_turn);
    next_allowed_step_ = excess > step / unbounded ? margin * step / excess : unbounded;
    // Beside a wall, the later stages are stiffer than the first in every step.
    if (has_walls_) next_allowed_step_ = std::min(next_allowed_step_, 0.93 * stable);
    return excess <= 1 ? std::nullopt : std::optional(shortened(step, excess));
  }

  void commit() { allowed_step_ = next_allowed_step_; }
  void save(StateSink& sink) const { sink.value("next_step", allowed_step_); }
  void load(const StateSource& source) {
    allowed_step_ = source.has("next_step") ? source.number("next_step") : unbounded;
  }

 private:
  /// The scheme sets a cloud's step. This only catches what the start of the step did not show.
  static constexpr double cloud_turn = 1.8;
  /// Steps aim this far below their bound, so that few are retaken.
  static constexpr double margin = 0.85;

  /// As judge, but for the external velocity alone and before any stage.
  std::optional<double> check_external(const ExternalVelocity<T>& external, double step,
                                       const State<T>& start, const State<T>& rates) {
    ExternalSurvey seen;
    team_.together([&] {
      seen = ExternalSurveyor<T>(external, spacing_, left_.begin, step).survey(start, rates);
    });
    check_.external = seen.variation;
    const double strain = step * team_.max(seen.gradient);
    if (fixed_) {
      const bool swings = step * team_.max(seen.swing) > spacing_ / 2;
      require_fixed_step_fits(step, swings ? std::max(strain, 2 * std::numbers::pi) : strain);
      return std::nullopt;
    }
    const double speed =
        std::max({seen.variation.speed, spacing_ / limits_.cfl, negligible_path * spacing_ / step});
    const double angle_in_step = limits_.order < 3 ? seen.variation.change / speed
                                                   : std::sqrt(8 * seen.variation.bend / speed);
    const double excess = std::max(strain, team_.max(angle_in_step)) / angles_.accurate;
    return excess <= 1 ? std::nullopt : std::optional(shortened(step, excess));
  }

  /// The same for the motion of the bodies.
  std::optional<double> check_bodies(const OwnFlow& flow, double step) const {
    if (!flow.boundary->moved_settings()) return std::nullopt;
    double excess = 0;
    team_.together(
        [&] { excess = flow.boundary->excess(left_.begin, step, spacing_ / limits_.cfl); });
    if (fixed_) require_fixed_step_fits(step, 0.1 * excess);
    excess = team_.max(excess) * std::max(1.0, 0.04 / angles_.accurate);
    return fixed_ || excess <= 1 ? std::nullopt : std::optional(shortened(step, excess));
  }

  /// How much of its rate the fastest vortex keeps after ten steps of diffusion. A point vortex
  /// turns very fast at first, which does no lasting harm.
  [[nodiscard]] double lasting_share(double step) const {
    if (limits_.turnover >= unbounded) return 1;
    const double radius = 1.57 * spacing_ * limits_.turnover / limits_.relative_cfl;
    return radius * radius / (radius * radius + 40 * viscosity_ * step);
  }

  VORTLET_NOINLINE void require_fixed_step_fits(double step, double angle_in_step) const {
    if (angle_in_step <= angles_.refused) return;
    throw RunError(message("time_step is ", *fixed_, ", far beyond the convective bound of about ",
                           rounded(0.3 * angles_.refused * step / angle_in_step),
                           ": shorten it, or leave it to the step control"));
  }

  /// A jump looks the same in any step, so one try says little of how much shorter it must be.
  [[nodiscard]] double shortened(double step, double excess) const {
    return landed(std::max(margin / excess, 0.1) * step);
  }

  [[nodiscard]] VORTLET_NOINLINE double landed(double step) const {
    if (has_walls_ && !fixed_) step = even_step(step, left_.end - left_.begin, longest_);
    step = landing_step(step, left_.end - left_.begin);
    if (left_.begin + step > left_.begin) return step;
    throw RunError(message("the step has shrunk to ", step));
  }

  Team team_;
  double (*rule_)(const StepLimits&);
  bool has_walls_;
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
