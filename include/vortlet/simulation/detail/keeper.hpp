#pragma once

// Carries out an upkeep policy. Each policy specialises Keeper, with the members of NoUpkeep's.

#include <concepts>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "vortlet/core/detail/saving.hpp"
#include "vortlet/diffusion/detail/removal/remover.hpp"
#include "vortlet/particles/detail/rearrangement.hpp"
#include "vortlet/simulation/schemes.hpp"
#include "vortlet/simulation/statistics.hpp"

namespace vortlet::detail {

template <std::semiregular Upkeep, Real T, SimulationScheme Scheme>
class Keeper {
  static_assert(std::same_as<Upkeep, NoUpkeep>,
                "a scheme's Upkeep must be NoUpkeep, ByRemoval or ByRegridding");

 public:
  static constexpr std::string_view name = "none";
  /// Whether it takes any density of particles in O(N).
  static constexpr bool takes_crowds = false;

  Keeper(const Parameters& /*parameters*/, const Settings& /*settings*/,
         const typename Scheme::Team& /*team*/) {}

  /// Whether particles come to take the spacing of where they are.
  [[nodiscard]] bool follows_spacing() const { return false; }

  /// For walls that have moved.
  void relocate(const Settings& /*settings*/) {}

  /// Runs before each step. `carried`, if not null, holds a further amount for each particle.
  Rearrangement apply(Cloud<T>& /*particles*/, std::vector<T>* /*carried*/,
                      GridStorage<typename Scheme::Domain> /*spare*/, Statistics& /*done*/) {
    return {};
  }

  /// Ends a step of the given length, which began with the given time scales.
  void commit(double /*step*/, const StepLimits& /*limits*/) {}
  void note_added_particles() {}
  void save(StateSink auto& /*sink*/) const {}
  void load(const StateSource auto& /*source*/) {}
};

template <Real T, SimulationScheme Scheme>
class Keeper<ByRemoval, T, Scheme> : public Keeper<NoUpkeep, T, Scheme> {
 public:
  static constexpr std::string_view name = "removal";

  Keeper(const Parameters& parameters, const Settings& settings, const typename Scheme::Team& team)
      : Keeper<NoUpkeep, T, Scheme>(parameters, settings, team),
        viscous_(parameters.viscosity > 0),
        remover_(settings, team) {}

  [[nodiscard]] bool follows_spacing() const { return viscous_; }

  void relocate(const Settings& settings) { remover_.relocate(settings); }

  /// Without viscosity nothing is inserted, so nothing needs removing.
  Rearrangement apply(Cloud<T>& particles, std::vector<T>* carried,
                      GridStorage<typename Scheme::Domain> spare, Statistics& done) {
    if (!viscous_) return {};
    const Stopwatch stopwatch(done.seconds.removal);
    remover_.swap_storage(spare);
    const std::size_t removed =
        carried ? remover_.plan(particles, *carried) : remover_.plan(particles);
    remover_.carry_out(particles);
    remover_.swap_storage(spare);
    if (removed == 0) return {};
    done.removed += removed;
    if (carried) {
      remover_.redistribute(*carried);
      carried->resize(close_gaps(std::span(*carried), remover_.new_index()));
    }
    return {remover_.new_index()};
  }

 private:
  bool viscous_;
  Remover<T, Scheme> remover_;
};

template <SimulationScheme Scheme>
using UpkeepOf =
    std::conditional_t<std::same_as<typename Scheme::Upkeep, ByRemoval> && !Scheme::removal,
                       NoUpkeep, typename Scheme::Upkeep>;

}  // namespace vortlet::detail
