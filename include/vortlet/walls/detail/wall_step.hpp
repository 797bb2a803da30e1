#pragma once

// What the stages of one step with walls have in common: the values at the first stage, from which
// the later ones count, and the balance of impulse over the step. The calls come in the order in
// which they stand here. A step that fails leaves the WallHistory as it was, since only commit
// changes that.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

#include "vortlet/walls/detail/layout/reflection.hpp"
#include "vortlet/walls/detail/loads/impulse_balance.hpp"
#include "vortlet/walls/detail/loads/wall_values.hpp"
#include "vortlet/walls/detail/no_slip/condition.hpp"
#include "vortlet/walls/detail/wall_history.hpp"

namespace vortlet::detail {

template <Real T>
class WallStep {
 public:
  VORTLET_COLD explicit WallStep(const WallHistory& history)
      : first_stored_(history.stored),
        last_stored_(history.stored),
        scratch_(history.stored),
        jumps_(history.load_rates.rates().size()),
        changes_(jumps_),
        missing_flux_(history.missing_flux),
        velocity_jumps_(history.layer_momenta.size()),
        velocity_changes_(velocity_jumps_),
        sheet_jumps_(history.sheet_rates.rates().size()),
        sheet_changes_(sheet_jumps_) {}

  /// Notes where the points start.
  void follow(const SharedLayout& layout, const Cloud<T>& particles, const Cloud<T>& tracers) {
    particles_.start(layout, particles);
    tracers_.start(layout, tracers);
    wall_particles_.clear();
    const bool walls_move = layout->moving_bodies() > 0;
    for (Index i = 0; walls_move && i < particles.size(); ++i) {
      if (const Index site = layout->site_at(particles.position(i)); site != no_index)
        wall_particles_.push_back({i, site});
    }
  }

  /// Takes the first stage, once it meets the no-slip condition. What that stage created cancels
  /// the slip that upkeep left, and is recorded apart from the step.
  template <TeamPolicy Team>
  void open(const RigidBodies& bodies, const WallHistory& history, WallStage<T>& first,
            const Team& team) {
    first_bodies_ = first.bodies;
    first_velocity_ = first.velocity;
    masses_ = first.masses;
    for (std::size_t body = 0; body < bodies.size(); ++body)
      first.momenta[body] = bodies[body].momentum(first.bodies[body]);
    find_stored(first, team, first_stored_);
    Impulse& integrated = scratch_;
    integrated.clear();
    write_balance(first, integrated, history.stored, first_stored_, jumps_);
    std::fill(first.created.begin(), first.created.end(), 0);  // The step counts from here.
  }

  [[nodiscard]] Span<const BodyState> first_bodies() const { return first_bodies_; }
  /// For a later stage, with the `integrals` of its state.
  [[nodiscard]] Reference<T> since_first(Span<const T> integrals) const {
    return {first_bodies_,
            first_stored_,
            integrals,
            {},
            first_velocity_ ? Span(first_velocity_->circulations) : Span<const double>()};
  }
  [[nodiscard]] Span<const Triple> masses() const { return masses_; }

  /// At each later stage. The integrator takes a wall particle along a chord, where its site turns
  /// on an arc, so it is put back on its site.
  void keep_in_fluid(const SharedLayout& layout, Cloud<T>& particles, Cloud<T>& tracers) {
    particles_.apply(layout, particles);
    for (const auto& [i, site] : wall_particles_)
      particles_.put(particles, i, layout->sites()[site].position);
    tracers_.apply(layout, tracers);
  }

  /// After that, for a particle whose place is known exactly.
  void put(Cloud<T>& particles, Index i, Vector p) { particles_.put(particles, i, p); }

  /// At each stage, after diffusion.
  void follow_inserted(const Cloud<T>& particles) { particles_.extend(particles); }

  /// At each stage. `velocities` are those at its sources. Each member of the team writes its own
  /// part.
  template <TeamPolicy Team>
  void write_impulse_rates(const WallStage<T>& stage, const Cloud<T>& velocities,
                           Span<const WallStencilMoments> stencils, double viscosity,
                           const Team& team, Span<T> rates) {
    scratch_.clear();
    add_convection_rates(stage, velocities, scratch_, latest_fluxes_);
    add_diffusion_rates(stencils, viscosity, scratch_);
    if (team.rank() == 0) add_motion_rates(stage, viscosity, scratch_);
    if (stage.velocity) add_carried_rates(stage, *first_velocity_, scratch_, latest_fluxes_);
    if (stage.velocity && team.rank() == 0) stage.velocity->add_rates(scratch_);
    for (std::size_t k = 0; const double rate : scratch_.entries())
      rates[k++] = static_cast<T>(rate);
  }

  /// Before the later stages are taken again.
  void rewind() {
    particles_.rewind();
    tracers_.rewind();
  }

  /// Takes the end of the step. Returns how much Σ|Γ| the walls have created.
  template <TeamPolicy Team>
  double close(const WallStage<T>& end, Span<const T> integrals, const Team& team) {
    last_bodies_ = end.bodies;
    last_velocity_ = end.velocity;
    find_stored(end, team, last_stored_);
    Impulse& integrated = scratch_;
    read_integrals(integrals, team, integrated);
    write_balance(end, integrated, first_stored_, last_stored_, changes_);
    std::fill(missing_flux_.begin(), missing_flux_.end(), 0);
    for (const auto& [body, arc, flux] : latest_fluxes_)
      smooth_along_wall(*end.layout, body, arc, flux, missing_flux_);
    team.sum(missing_flux_);
    double created = 0;
    for (std::size_t k = scratch_.entries().size(); k < changes_.size(); ++k)
      created += std::abs(jumps_[k]) + std::abs(changes_[k]);
    return created;
  }

  /// Returns the momentum that all bodies got in the step.
  Vector commit(double step, WallHistory& history) {
    history.load_rates.advance(step, jumps_, changes_);
    std::swap(history.stored, last_stored_);
    std::swap(history.missing_flux, missing_flux_);
    for (std::size_t k = 0; k < velocity_changes_.size(); ++k) {
      const double first = velocities_of(first_bodies_[k / 3])[k % 3];
      velocity_jumps_[k] = first - velocities_of(history.bodies[k / 3])[k % 3];
      velocity_changes_[k] = velocities_of(last_bodies_[k / 3])[k % 3] - first;
    }
    history.accelerations.advance(step, velocity_jumps_, velocity_changes_);
    std::swap(history.bodies, last_bodies_);
    if (last_velocity_) commit_sheets(step, history);
    std::fill(history.layer_momenta.begin(), history.layer_momenta.end(), 0);
    // Loads are linear in the rates, so changes in their place give a momentum.
    Vector momentum;
    for (Index body = 0; body < scratch_.bodies(); ++body)
      momentum += scratch_.loads(body, changes_).force;
    return momentum;
  }

 private:
  struct WallParticle {
    Index particle, site;
  };

  /// Writes created + Δ stored + ∫ rates dt, of which `integrated` holds the last. It is used up.
  /// The circulation that was created at each site follows.
  static void write_balance(const WallStage<T>& stage, Impulse& integrated, const Impulse& before,
                            const Impulse& after, Span<double> sums) {
    add_created(stage, integrated);
    const std::size_t entries = integrated.entries().size();
    for (std::size_t k = 0; k < entries; ++k)
      sums[k] = integrated.entries()[k] + after.entries()[k] - before.entries()[k];
    std::copy(stage.created.begin(), stage.created.end(), sums.subspan(entries).begin());
  }

  void commit_sheets(double step, WallHistory& history) {
    for (std::size_t k = 0; k < sheet_changes_.size(); ++k) {
      sheet_jumps_[k] = first_velocity_->strengths[k] - history.velocity->strengths[k];
      sheet_changes_[k] = last_velocity_->strengths[k] - first_velocity_->strengths[k];
    }
    history.sheet_rates.advance(step, sheet_jumps_, sheet_changes_);
    history.take(last_velocity_);
  }

  Reflection<T> particles_, tracers_;
  SharedWallVelocity first_velocity_, last_velocity_;
  Buffer<WallParticle> wall_particles_;  // Only if bodies move.
  Buffer<BodyState> first_bodies_, last_bodies_;
  Buffer<Triple> masses_;
  Impulse first_stored_, last_stored_, scratch_;
  /// The balance over the upkeep before the step, and over the step.
  Buffer<double> jumps_, changes_;
  /// The end of the step has no velocities, so those of the last stage serve. With Euler's method
  /// they lag by a whole step.
  Buffer<MissingFlux> latest_fluxes_;
  Buffer<double> missing_flux_, velocity_jumps_, velocity_changes_, sheet_jumps_, sheet_changes_;
};

}  // namespace vortlet::detail
