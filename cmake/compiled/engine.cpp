// The engine and the integrators.

#include "vortlet/simulation/detail/engine.hpp"
#include "vortlet/core/detail/settings/settings.hpp"
#include "vortlet/simulation/detail/flow.hpp"
#include "vortlet/simulation/detail/stepping.hpp"

namespace vortlet::detail {

template struct Resolver<NoWalls, Solo, false>;
template struct Resolver<NoWalls, Solo, true>;
template class Flow<double, Plane, Solo>;
template class Flow<double, Periodic, Solo>;
template class Engine<double, Plane, Solo>;
template class Engine<double, Periodic, Solo>;
template struct Factory<Stepping<double, Plane, Solo>,
                        SteppingBy<double, Plane, Solo, RungeKuttaStepper<double>>>;
template struct Factory<Stepping<double, Periodic, Solo>,
                        SteppingBy<double, Periodic, Solo, RungeKuttaStepper<double>>>;
template struct Factory<Stepping<double, Plane, Solo>,
                        SteppingBy<double, Plane, Solo, ImexStepper<double, BiCgStab>>>;
template struct Factory<Stepping<double, Periodic, Solo>,
                        SteppingBy<double, Periodic, Solo, ImexStepper<double, BiCgStab>>>;

}  // namespace vortlet::detail
