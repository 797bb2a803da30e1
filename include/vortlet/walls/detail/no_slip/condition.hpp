#pragma once

// The no-slip condition at one stage, with bodies that may move. It puts the pieces together:
//   1. shift the sources (shifted_sources.hpp);
//   2. integrate the slip on every panel (slip.hpp, motion/rigid_bodies.hpp);
//   3. solve for the circulation that cancels it (block_jacobi.hpp, panel_system.hpp);
//   4. correct the velocities of free bodies, and that circulation with them
//      (motion/free_bodies.hpp);
//   5. add the circulation to the wall particles.
// By Kelvin's theorem a body and its wall keep their circulation together. So what a wall creates
// sums to −2 ΔΩ · area, which is zero unless the body's spin has changed by ΔΩ. Any change of
// the vortex sheet of a wall velocity is taken from that sum too.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/containers/function_ref.hpp"
#include "vortlet/walls/detail/loads/impulse_balance.hpp"
#include "vortlet/walls/detail/motion/free_bodies.hpp"
#include "vortlet/walls/detail/no_slip/slip.hpp"

namespace vortlet::detail {

/// The earlier time from which the balances of a stage count.
template <Real T>
struct Reference {
  Span<const BodyState> bodies;  ///< The particles' circulation goes with these states.
  const Impulse& stored;
  /// What the integrator has summed since: the entries of an Impulse, then those of the
  /// RigidBodies. It is empty if no time has passed.
  Span<const T> integrals;
  Span<const double> layer_momenta;       ///< To take from the bodies. It may be empty.
  Span<const double> sheet_circulations;  ///< By body. It is empty if no wall has a velocity.
};

template <Real T, TeamPolicy Team>
class NoSlipCondition {
 public:
  /// It adds the velocity that is neither the particles' nor the bodies' to some targets.
  using AddOuter = FunctionRef<void, const Targets<T>&>;

  VORTLET_COLD NoSlipCondition(const RigidBodies& bodies, const Team& team)
      : team_(team),
        solver_(bodies.start(), team),
        free_(bodies, team),
        fluid_impulse_(bodies.start()),
        stored_(bodies.start()),
        totals_(bodies.start().bodies().size()),
        targets_(bodies.size()) {}

  /// It may change the circulations and stage.created further, by more solves.
  using Correct = FunctionRef<void, CancelSlip<T>>;

  /// Takes a stage with its walls placed, and its free velocities guessed. It fills in the rest.
  /// `correct` may be null.
  VORTLET_NOINLINE void meet(const RigidBodies& bodies, AddOuter add_outer, const Correct* correct,
                             const Reference<T>& since, SlipAccuracy accuracy, Cloud<T>& particles,
                             WallStage<T>& stage) {
    find_slips(bodies, add_outer, since, accuracy, particles, stage);
    if (correct || free_.empty()) {
      solver_.solve(stage.panels, left_, totals_, stage.created);
      for (Buffer<double>* values : {&left_, &totals_})
        std::fill(values->begin(), values->end(), 0);
    }
    const auto cancel = [&](const Cloud<T>& sources, SlipAccuracy wanted, Span<double> created) {
      solver_.solve(stage.panels, slips_.of(stage.panels, sources, wanted), totals_, created);
    };
    if (correct) (*correct)(cancel);
    if (!free_.empty()) solve_for_free_velocities(bodies, since, stage);
    stage.add_created(particles, writer(particles));
  }

  /// For new particles, or bodies that were as `before` and now jump to the states of the
  /// stage. Free bodies keep their velocities for now. The momenta that the next step must take
  /// from them are added to `layer_momenta`.
  VORTLET_COLD void start_impulsively(const RigidBodies& bodies, AddOuter add_outer,
                                      const Reference<T>& before, Cloud<T>& particles,
                                      WallStage<T>& stage, Buffer<double>& layer_momenta) {
    const WallLayout& layout = *stage.layout;
    double in_bodies = bodies.circulation(before.bodies);
    for (const double circulation : before.sheet_circulations) in_bodies += circulation;
    const double gain = balance_container(layout, particles, in_bodies, team_, writer(particles));
    find_slips(bodies, add_outer, before, SlipAccuracy::fine, particles, stage);
    solver_.solve(stage.panels, left_, totals_, stage.created);
    stage.add_created(particles, writer(particles));
    Buffer<double> sheet, momenta = layer_momenta;
    for (std::size_t k = 0; const WallSite& site : layout.sites())
      sheet.push_back(stage.created[k++] + (site.body == layout.container() ? gain : 0));
    free_.add_layer_momenta(bodies, solver_, stage, sheet, momenta);
    layer_momenta = momenta;
  }

 private:
  static auto writer(Cloud<T>& particles) {
    return [&particles](Index i, T gamma) { particles.gamma()[i] = gamma; };
  }

  /// Writes left_ and totals_, for a stage that has created nothing yet.
  void find_slips(const RigidBodies& bodies, AddOuter add_outer, const Reference<T>& since,
                  SlipAccuracy accuracy, const Cloud<T>& particles, WallStage<T>& stage) {
    stage.implicit.clear();
    std::fill(stage.created.begin(), stage.created.end(), 0);
    team_.together([&] { stage.sources.build(*stage.layout, particles); });
    left_.clear();
    left_.append(slips_.of(stage, team_, accuracy, [&](const Targets<T>& targets) {
      add_outer(targets);
      bodies.add_slip(*stage.layout, stage.bodies, targets);
      if (!stage.velocity) return;
      stage.velocity->add_slip([&](std::size_t k, Vector u) {
        targets.u[k] += static_cast<T>(u.x);
        targets.v[k] += static_cast<T>(u.y);
      });
    }));
    std::fill(totals_.begin(), totals_.end(), 0);
    for (std::size_t body = 0; body < bodies.size(); ++body)
      totals_[body] =
          2 * (since.bodies[body].spin - stage.bodies[body].spin) * stage.layout->area(body).size;
    for (std::size_t body = 0; body < since.sheet_circulations.size(); ++body)
      totals_[body] += since.sheet_circulations[body] - stage.velocity->circulations[body];
  }

  void solve_for_free_velocities(const RigidBodies& bodies, const Reference<T>& since,
                                 WallStage<T>& stage) {
    read_integrals(since.integrals, team_, fluid_impulse_);
    find_stored(stage, team_, stored_);
    fluid_impulse_.add(stored_, 1);
    fluid_impulse_.add(stage.implicit, 1);
    fluid_impulse_.add(since.stored, -1);
    for (std::size_t body = 0; body < bodies.size(); ++body) {
      targets_[body] = bodies[body].momentum(since.bodies[body]);
      const std::size_t first =
          fluid_impulse_.entries().size() + RigidBodies::integrals_per_body * body + 3;
      for (std::size_t k = 0; k < 3; ++k) {
        if (!since.integrals.empty()) targets_[body][k] += since.integrals[first + k];
        if (!since.layer_momenta.empty()) targets_[body][k] -= since.layer_momenta[3 * body + k];
      }
    }
    free_.solve(bodies, solver_, left_, totals_, targets_, fluid_impulse_, stage);
  }

  Team team_;
  BlockJacobi<T, Team> solver_;
  SlipIntegrals<T> slips_;
  FreeBodies<T, Team> free_;
  Impulse fluid_impulse_, stored_;
  Buffer<double> left_, totals_;  // The slips and the totals that the stage has yet to solve for.
  Buffer<Triple> targets_;
};

}  // namespace vortlet::detail
