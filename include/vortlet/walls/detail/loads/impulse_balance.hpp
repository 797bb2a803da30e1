#pragma once

// The balance of impulse: all the ways in which a wall changes Σ Γ x and Σ Γ |x|² of the shifted
// sources. Each is counted for the nearest body. With x̃ the source of the particle at x, the change
// of Σ Γ x̃ from one time to another is
//   created + Δ stored + ∫ rates dt,
//   created = Σ ΔΓ x, over the wall particles (pressure);
//   stored  = Σ Γ (x̃ − x) (friction), plus the interiors of the bodies (pressure);
//   rates   = Σ Γ (dx/dt − u) (pressure), plus ν Σ_i Γ_i Σ_j f_ij r_j (friction).
// The last sum is the drift that mirror images give the stencils. With the change of the shifts it
// makes up ν ∮ ω n ds, which is the friction turned by a right angle. The integrator sums the rates
// with its own stages, so the balance holds to its order.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/diffusion/detail/stencil_table.hpp"
#include "vortlet/walls/detail/loads/impulse.hpp"
#include "vortlet/walls/detail/wall_stage.hpp"

namespace vortlet::detail {

/// Restrained particles carry less circulation along a wall than the flow would. This is the
/// missing part of Γ u·t for one of them. Circulation that the wall creates only to replace this
/// flux is left out of the pressure gradient.
struct MissingFlux {
  Index body;
  double arc, amount;
};

template <Real T>
void add_created(const WallStage<T>& stage, Impulse& impulse) {
  for (std::size_t k = 0; const WallSite& site : stage.layout->sites())
    impulse.create(site.body, Cause::pressure, stage.created[k++], site.position);
  impulse.add(stage.implicit, 1);
}

/// The ∫ rates dt of the whole team, from the first entries of an integrator's sums, if it has any.
template <Real T, TeamPolicy Team>
void read_integrals(Span<const T> integrals, const Team& team, Impulse& impulse) {
  impulse.clear();
  if (!integrals.empty())
    std::copy_n(integrals.begin(), impulse.entries().size(), impulse.entries().begin());
  team.sum(impulse.entries());
}

/// Collective.
template <Real T, TeamPolicy Team>
void find_stored(const WallStage<T>& stage, const Team& team, Impulse& stored) {
  stored.clear();
  for (const Shift& shift : stage.sources.shifts())
    stored.displace(shift.wall.body, Cause::friction, stage.sources.cloud().gamma()[shift.particle],
                    stage.sources.unshifted(shift), shift.displacement,
                    shift.displacement.dot(shift.displacement));
  team.sum(stored.entries());
  for (Index body = 0; body < stage.bodies.size(); ++body)
    stored.add_interior(body, stage.layout->area(body), stage.bodies[body]);
  if (stage.velocity) stage.velocity->add_stored(stored);
}

/// In open fluid a source would move with the `velocities` at the sources. Instead its particle
/// moves, from another place and with the restrained velocity. This adds the difference.
template <Real T>
void add_convection_rates(const WallStage<T>& stage, const Cloud<T>& velocities, Impulse& rates,
                          Buffer<MissingFlux>& fluxes) {
  fluxes.clear();
  for (const Shift& shift : stage.sources.shifts()) {
    const auto& [i, wall, displacement, factor] = shift;
    const Vector particle = stage.sources.unshifted(shift), source = particle + displacement;
    const Vector wall_velocity =
        stage.bodies.empty() ? Vector() : rigid_velocity(stage.bodies[wall.body], source);
    const Vector u = Vector(velocities.position(i)) - wall_velocity;
    const double gamma = stage.sources.cloud().gamma()[i];
    rates.displace(wall.body, Cause::pressure, gamma, particle, (factor - 1) * u,
                   -2 * displacement.dot(u));
    if (factor < 1)
      fluxes.push_back({wall.body, wall.arc, gamma * (1 - factor) * u.dot(wall.normal.left())});
    if (stage.bodies.empty()) continue;
    // What is stored in a shift changes when both its ends move with the wall. That is no friction,
    // so these two terms cancel it.
    rates.displace(wall.body, Cause::friction, gamma, particle,
                   rigid_velocity(stage.bodies[wall.body], particle));
    rates.displace(wall.body, Cause::friction, -gamma, source, wall_velocity);
  }
}

/// The same for what a wall velocity adds to the restrained one. `first` is as for `carried`.
template <Real T>
void add_carried_rates(const WallStage<T>& stage, const WallVelocity& first, Impulse& rates,
                       Buffer<MissingFlux>& fluxes) {
  for (const Shift& shift : stage.sources.shifts()) {
    if (shift.velocity_factor == 1) continue;
    const WallPoint& wall = shift.wall;
    const Vector w = stage.velocity->carried(shift, first);
    const double gamma = stage.sources.cloud().gamma()[shift.particle];
    rates.displace(wall.body, Cause::pressure, gamma, stage.sources.unshifted(shift), w);
    fluxes.push_back({wall.body, wall.arc, -gamma * w.dot(wall.normal.left())});
  }
}

/// A stencil in open fluid has Σ f r = 0 and Σ f |r|² = 4. This adds what those at a wall have
/// more.
inline void add_diffusion_rates(Span<const WallStencilMoments> stencils, double viscosity,
                                Impulse& rates) {
  for (const auto& [body, position, amount, first_moment, second_moment] : stencils)
    rates.displace(body, Cause::friction, viscosity * amount, position, first_moment,
                   second_moment - 4);
}

/// What is created, and the interior of a body, are counted where they are at the end. On the way
/// there they moved with the body, which is convection and no force, so this takes it out. It also
/// takes out the 4νΓ by which the interior would have diffused if it were fluid.
template <Real T>
void add_motion_rates(const WallStage<T>& stage, double viscosity, Impulse& rates) {
  if (stage.bodies.empty()) return;
  for (std::size_t k = 0; const WallSite& site : stage.layout->sites())
    rates.displace(site.body, Cause::pressure, -stage.created[k++], site.position,
                   rigid_velocity(stage.bodies[site.body], site.position));
  for (Index body = 0; body < stage.bodies.size(); ++body) {
    const Area& area = stage.layout->area(body);
    const double gamma = 2 * stage.bodies[body].spin * area.size;
    rates.displace(body, Cause::pressure, -gamma, area.centroid,
                   rigid_velocity(stage.bodies[body], area.centroid));
    rates.displace(body, Cause::friction, -gamma, area.centroid, {}, 4 * viscosity);
  }
}

}  // namespace vortlet::detail
