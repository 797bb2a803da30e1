#pragma once

// The parts that a scheme's policies have become, as the engine sees them.

#include "vortlet/simulation/detail/flow_system.hpp"
#include "vortlet/simulation/detail/stepping.hpp"
#include "vortlet/simulation/detail/upkeep.hpp"

namespace vortlet::detail {

/// The simulation owns them.
template <Real T, DomainPolicy Domain, TeamPolicy Team>
struct Parts {
  Diffuser<T, Domain, Team>* diffuser;
  BiotSavart<T, Team>* biot_savart;
  FlowSystem<T, Domain, Team>* system;
  Stepping<T, Domain, Team>* stepping;
  Buffer<Upkeep<T, Domain, Team>*>
      upkeep;  ///< In the order in which they run. The first is the scheme's.
};

}  // namespace vortlet::detail
