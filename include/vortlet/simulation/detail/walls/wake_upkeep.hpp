#pragma once

// The upkeep of the wake behind bodies: the nudge, and then the cutoff.

#include "vortlet/simulation/detail/walls/nudge.hpp"
#include "vortlet/simulation/detail/walls/wake_cutoff.hpp"
#include "vortlet/walls/detail/solid_walls.hpp"

namespace vortlet::detail {

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class WakeUpkeep<SolidWalls, T, Domain, Team> {
  using OwnUpkeep = Upkeep<T, Domain, Team>;

 public:
  explicit WakeUpkeep(const typename OwnUpkeep::Setup& setup) : nudge_(setup), cutoff_(setup) {}

  void append_to(Buffer<OwnUpkeep*>& all) const { all.append({&*nudge_, &*cutoff_}); }

  [[nodiscard]] bool nudged() const {
    return static_cast<const Nudge<T, Domain, Team>&>(*nudge_).has_begun();
  }

 private:
  Part<OwnUpkeep, Nudge<T, Domain, Team>> nudge_;
  Part<OwnUpkeep, WakeCutoff<T, Domain, Team>> cutoff_;
};

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS struct VORTLET_API
    Factory<Upkeep<double, Plane, Solo>, Nudge<double, Plane, Solo>>;
VORTLET_IN_WALLS struct VORTLET_API
    Factory<Upkeep<double, Plane, Solo>, WakeCutoff<double, Plane, Solo>>;
#endif

}  // namespace vortlet::detail
