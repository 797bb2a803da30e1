#pragma once

// Keeps the Ledger through a step, and turns it into loads and wall pressures. It has states, which
// are booked at both ends of the step, and rates, which the integrator sums with all else.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/walls/detail/loads/backward_difference.hpp"
#include "vortlet/walls/detail/loads/impulse.hpp"
#include "vortlet/walls/detail/loads/wall_values.hpp"

namespace vortlet::detail {

/// The walls and the particles at one stage.
template <Real T>
struct Scene {
  const WallLayout& layout;
  const ShiftedSources<T>& acting;
  Span<const BodyState> states;  ///< Empty if no body moves.
  Span<const double> created;    ///< At each site, since the step began.
};

template <Real T, TeamPolicy Team>
class ImpulseBalance {
 public:
  VORTLET_COLD ImpulseBalance(const WallLayout& layout, double viscosity, const Team& team)
      : team_(team),
        viscosity_(viscosity),
        ledger_(layout),
        committed_(layout),
        opening_(layout),
        closing_(layout),
        changes_(entries() + layout.sites().size()),
        jumps_(changes_.size()),
        rates_("loads.rates", changes_.size()),
        held_back_(layout.sites().size()),
        next_held_back_(held_back_) {}

  /// How many integrals it needs.
  [[nodiscard]] std::size_t entries() const { return ledger_.entries().size(); }
  [[nodiscard]] Loads loads(Index body) const { return ledger_.loads(body, rates_.present()); }
  /// The momentum that the body got in the last step.
  [[nodiscard]] Vector last_push(Index body) const { return ledger_.loads(body, changes_).force; }

  /// Without the part that accelerates the fluid at a moving wall.
  [[nodiscard]] std::vector<WallValue> pressures(const WallLayout& layout) const {
    return wall_pressures(layout, rates_.present().last(held_back_.size()), held_back_);
  }

  [[nodiscard]] Buffer<double> slopes(const WallLayout& layout) const {
    return wall_slopes(layout, rates_.present().last(held_back_.size()), held_back_, viscosity_);
  }

  void settle(const Scene<T>& scene) { book_state(scene, committed_); }

  void open(const Scene<T>& scene) {
    book_state(scene, opening_);
    ledger_.clear();
    total(scene, committed_, opening_, jumps_);
  }

  /// What the bodies have got so far, but for the solve that is under way. With no integrals it
  /// counts from the end of the last step, and else from the opening.
  const Impulse& so_far(const Scene<T>& scene, Span<const T> integrals) {
    read(integrals);
    book_state(scene, closing_);
    ledger_.add(closing_.entries(), 1);
    ledger_.add((integrals.empty() ? committed_ : opening_).entries(), -1);
    return ledger_;
  }

  /// `velocities` are those at the acting cloud, and `stencils` are those beside the walls.
  void book_rates(const Scene<T>& scene, const Cloud<T>& velocities,
                  Span<const WallStencilMoments> stencils, Span<T> rates) {
    ledger_.clear();
    book_held_back(scene, velocities);
    for (const auto& [body, position, amount, drift, spread] : stencils)
      ledger_.move(body, Cause::friction, viscosity_ * amount, position, drift, spread - 4);
    if (!scene.states.empty() && team_.rank() == 0) book_carried(scene);
    std::transform(ledger_.entries().begin(), ledger_.entries().end(), rates.begin(),
                   [](double rate) { return static_cast<T>(rate); });
  }

  /// Returns how much Σ|Γ| the walls have created.
  double close(const Scene<T>& scene, Span<const T> integrals) {
    book_state(scene, closing_);
    read(integrals);
    total(scene, opening_, closing_, changes_);
    std::fill(next_held_back_.begin(), next_held_back_.end(), 0);
    for (const auto& [body, arc, flux] : fluxes_)
      smooth_along_wall(scene.layout, body, arc, flux, next_held_back_);
    team_.sum(next_held_back_);
    double created = 0;
    for (std::size_t k = entries(); k < changes_.size(); ++k)
      created += std::abs(jumps_[k]) + std::abs(changes_[k]);
    return created;
  }

  void commit(double step) {
    rates_.advance(step, jumps_, changes_);
    std::swap(committed_, closing_);
    std::swap(held_back_, next_held_back_);
  }

  void save(StateSink& sink) const {
    rates_.save(sink);
    sink.common("loads.held_back", Span<const double>(held_back_));
  }

  void load(const StateSource& source) {
    if (rates_.load(source)) read_finite(source, "loads.held_back", held_back_);
  }

 private:
  /// Of circulation along a wall, which the damping takes from a particle.
  struct Flux {
    Index body;
    double arc, amount;
  };

  void read(Span<const T> integrals) {
    ledger_.clear();
    if (!integrals.empty()) std::copy_n(integrals.begin(), entries(), ledger_.entries().begin());
    team_.sum(ledger_.entries());
  }

  /// Writes the ledger's entries, with what was created and the change of state, and then what was
  /// created at each site.
  void total(const Scene<T>& scene, const Impulse& before, const Impulse& after,
             Span<double> sums) {
    for (std::size_t k = 0; const WallSite& site : scene.layout.sites())
      ledger_.create(site.body, Cause::pressure, scene.created[k++], site.position);
    for (std::size_t k = 0; k < entries(); ++k)
      sums[k] = ledger_.entries()[k] + after.entries()[k] - before.entries()[k];
    std::copy(scene.created.begin(), scene.created.end(), sums.subspan(entries()).begin());
  }

  void book_state(const Scene<T>& scene, Impulse& ledger) const {
    ledger.clear();
    for (const Shift& offset : scene.acting.offsets())
      ledger.move(offset.nearest_point.body, Cause::friction,
                  scene.acting.cloud().gamma()[offset.particle], scene.acting.place(offset),
                  offset.shift, offset.shift.dot(offset.shift));
    team_.sum(ledger.entries());
    for (Index body = 0; body < scene.states.size(); ++body)
      ledger.add_interior(body, scene.layout.area(body), scene.states[body]);
  }

  /// Particles move from their own places at the restrained velocity, where a free one would move
  /// from its acting place at the full one.
  void book_held_back(const Scene<T>& scene, const Cloud<T>& velocities) {
    fluxes_.clear();
    for (const Shift& offset : scene.acting.offsets()) {
      const auto& [i, nearest_point, shift, damping] = offset;
      const Vector p = scene.acting.place(offset), acting = p + shift;
      const Vector wall = scene.states.empty()
                              ? Vector()
                              : rigid_velocity(scene.states[nearest_point.body], acting);
      const Vector u = Vector(velocities.position(i)) - wall;
      const double gamma = scene.acting.cloud().gamma()[i];
      ledger_.move(nearest_point.body, Cause::pressure, gamma, p, (damping - 1) * u,
                   -2 * shift.dot(u));
      if (damping < 1)
        fluxes_.push_back({nearest_point.body, nearest_point.arc,
                           gamma * (1 - damping) * u.dot(nearest_point.normal.left())});
      if (scene.states.empty()) continue;
      // The offsets' state changes by just moving with the wall, which is no friction.
      ledger_.move(nearest_point.body, Cause::friction, gamma, p,
                   rigid_velocity(scene.states[nearest_point.body], p));
      ledger_.move(nearest_point.body, Cause::friction, -gamma, acting, wall);
    }
  }

  /// What was created, and the inside of a body, are booked where they end up. That they were
  /// carried there is free convection, and the inside does not diffuse as free vorticity would.
  void book_carried(const Scene<T>& scene) {
    for (std::size_t k = 0; const WallSite& site : scene.layout.sites())
      ledger_.move(site.body, Cause::pressure, -scene.created[k++], site.position,
                   rigid_velocity(scene.states[site.body], site.position));
    for (Index body = 0; body < scene.states.size(); ++body) {
      const Area& area = scene.layout.area(body);
      const double gamma = 2 * scene.states[body].spin * area.size;
      ledger_.move(body, Cause::pressure, -gamma, area.centroid,
                   rigid_velocity(scene.states[body], area.centroid));
      ledger_.move(body, Cause::friction, -gamma, area.centroid, {}, 4 * viscosity_);
    }
  }

  Team team_;
  double viscosity_;
  Impulse ledger_;
  Impulse committed_, opening_, closing_;  // States.
  Buffer<double> changes_, jumps_;         // Totals, in this step and in the upkeep before it.
  BackwardDifference rates_;
  Buffer<Flux> fluxes_;
  Buffer<double> held_back_, next_held_back_;
};

}  // namespace vortlet::detail
