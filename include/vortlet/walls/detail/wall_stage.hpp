#pragma once

// The walls and the particles at one stage of a step. Each stage fills in one of these from top to
// bottom, and every function of the wall layer takes what it needs from it.

#include <cstddef>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/walls/detail/loads/impulse.hpp"
#include "vortlet/walls/detail/motion/rigid_body.hpp"
#include "vortlet/walls/detail/no_slip/panel_quadrature.hpp"
#include "vortlet/walls/detail/wall_velocity/wall_velocity.hpp"

namespace vortlet::detail {

template <Real T>
struct WallStage {
  SharedLayout layout;
  PanelQuadrature<T> panels;
  Buffer<BodyState> bodies;  ///< Empty if none of them moves.
  SharedWallVelocity velocity;
  ShiftedSources<T> sources;
  /// The ΔΓ that this stage's no-slip solve adds to the wall particle of each site. The integrator
  /// builds each later stage from the first, without the ΔΓ of those between, so this is all that
  /// the wall has created since the first.
  Buffer<double> created;
  /// By how much the implicit solve near edges has changed the impulse, since the first stage.
  Impulse implicit;
  /// Of each body, less what the fluid has given it since the first stage.
  Buffer<Triple> momenta;
  /// With the added mass, in each degree of freedom that is free.
  Buffer<Triple> masses;

  explicit WallStage(const SharedLayout& start)
      : layout(start),
        panels(*start),
        created(start->sites().size()),
        implicit(*start),
        momenta(start->bodies().size()),
        masses(momenta) {}

  void place_walls(const SharedLayout& now) {
    if (now == layout) return;
    panels = PanelQuadrature<T>(*now);
    layout = now;
  }

  /// Adds what was created to the sources, and calls write(particle, gamma) for each wall particle.
  template <Callable<Index, T> Write>
  void add_created(const Cloud<T>& particles, Write write) {
    for (const Shift& shift : sources.shifts()) {
      const Index site = shift.velocity_factor == 0
                             ? layout->site_at(particles.position(shift.particle))
                             : no_index;
      if (site == no_index) continue;
      T& gamma = sources.gamma()[shift.particle];
      gamma = static_cast<T>(gamma + created[site]);
      write(shift.particle, gamma);
    }
  }
};

}  // namespace vortlet::detail
