#pragma once

// The policies for what happens to the cloud between steps.

namespace vortlet {

/// Particles are only ever added.
struct NoUpkeep {};

/// Before each viscous step, crowded and negligible particles go, as in Removal.
struct ByRemoval {};

/// Before shear has disordered the particles, they are interpolated onto a lattice, as in
/// Regridding.
struct ByRegridding {};

}  // namespace vortlet
