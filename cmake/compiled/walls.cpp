// The no-slip condition, the loads and regridding.

#include "vortlet/regridding/detail/lattice_regridder.hpp"
#include "vortlet/simulation/detail/walls/wake_upkeep.hpp"
#include "vortlet/simulation/detail/walls/walled_fields.hpp"
#include "vortlet/simulation/detail/walls/walled_system.hpp"
#include "vortlet/walls/detail/no_slip/fixed_walls.hpp"
#include "vortlet/walls/walled.hpp"

namespace vortlet::detail {

template struct Factory<Regridder<double, Solo>,
                        LatticeRegridder<double, Plane, Solo, NoWalls, false>>;
template struct Factory<Regridder<double, Solo>,
                        LatticeRegridder<double, Plane, Solo, NoWalls, true>>;
template struct Factory<Regridder<double, Solo>,
                        LatticeRegridder<double, Periodic, Solo, NoWalls, false>>;
template struct Resolver<SolidWalls, Solo, true>;
template struct Factory<Regridder<double, Solo>,
                        LatticeRegridder<double, Plane, Solo, SolidWalls, true>>;
template struct Factory<NoSlipSolver<double>, FixedWalls<double>>;
template struct Factory<FlowSystem<double, Plane, Solo>, SystemOf<SolidWalls, double, Plane, Solo>>;
template struct Factory<Upkeep<double, Plane, Solo>, Nudge<double, Plane, Solo>>;
template struct Factory<Upkeep<double, Plane, Solo>, WakeCutoff<double, Plane, Solo>>;
template class WallOutputs<double, Solo>;
template class WalledFields<double, Gaussian<6>, Solo>;

}  // namespace vortlet::detail
