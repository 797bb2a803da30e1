// The no-slip condition, the loads and regridding.

#include "vortlet/regridding/detail/lattice_regridder.hpp"
#include "vortlet/simulation/detail/walls/wall_boundary.hpp"
#include "vortlet/simulation/detail/walls/wall_fields.hpp"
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
template struct Factory<Boundary<double, Solo>, BoundaryOf<SolidWalls, double, Solo>>;
template class WallFields<double, Solo>;
template class FlowFields<double, Gaussian<6>, Plane, Solo, SolidWalls>;

}  // namespace vortlet::detail
