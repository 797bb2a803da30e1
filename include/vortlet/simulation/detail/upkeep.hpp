#pragma once

// Upkeep is what changes the cloud between two steps: removal, regridding, or the care of a wake.
// Each policy specialises UpkeepBy.

#include <string_view>
#include <type_traits>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/saving.hpp"
#include "vortlet/diffusion/detail/removal/merging_remover.hpp"
#include "vortlet/particles/detail/rearrangement.hpp"
#include "vortlet/particles/invariants.hpp"
#include "vortlet/simulation/schemes.hpp"
#include "vortlet/simulation/statistics.hpp"
#include "vortlet/time/detail/state.hpp"

namespace vortlet::detail {

/// A step that has just been taken.
struct StepRecord {
  double length;
  const StepLimits& limits;  ///< At its start.
  const Geometry& geometry;  ///< At its end.
  Point<> stream_displacement;
  Point<> momentum_to_bodies;
};

/// Its own functions are those of NoUpkeep.
template <Real T, DomainPolicy Domain, TeamPolicy Team>
class Upkeep {
 public:
  struct Setup {
    const Parameters& parameters;
    const Settings& settings;
    bool keep_signs;
    const Team& team;
  };

  virtual ~Upkeep() = default;

  [[nodiscard]] virtual std::string_view name() const { return "none"; }

  /// Whether it takes any density of particles in O(N).
  [[nodiscard]] virtual bool takes_crowds() const { return false; }

  /// Whether particles come to take the spacing of where they are.
  [[nodiscard]] virtual bool follows_spacing() const { return false; }

  /// Runs before each step. `carried`, if not null, holds a further amount for each particle, and
  /// `spare` is memory that it may use.
  virtual Rearrangement apply(State<T>& /*state*/, Buffer<T>* /*carried*/,
                              GridStorage<Domain> /*spare*/, Statistics& /*done*/) {
    return {};
  }

  /// Nothing that outlasts a step changes before this, and it does not throw.
  virtual void commit(const StepRecord& /*step*/) {}

  /// Of the vorticity that it has taken out of the cloud.
  [[nodiscard]] virtual Invariants dropped() const { return {}; }
  [[nodiscard]] virtual double dropped_heat() const { return 0; }

  virtual void note_added_particles() {}
  virtual void save(StateSink& /*sink*/) const {}
  virtual void load(const StateSource& /*source*/) {}
};

template <Class Policy, Real T, int Order, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls,
          bool Graded>
class UpkeepBy final : public Upkeep<T, Domain, Team> {
  static_assert(std::same_as<Policy, NoUpkeep>,
                "a scheme's Upkeep must be NoUpkeep, ByRemoval or ByRegridding");

 public:
  explicit UpkeepBy(const typename Upkeep<T, Domain, Team>::Setup& /*setup*/) {}
};

template <Real T, int Order, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls, bool Graded>
class UpkeepBy<ByRemoval, T, Order, Domain, Team, Walls, Graded> final
    : public Upkeep<T, Domain, Team> {
 public:
  explicit UpkeepBy(const typename Upkeep<T, Domain, Team>::Setup& setup)
      : inserts_(setup.parameters.viscosity > 0 || setup.parameters.diffusivity),
        remover_({setup.settings, setup.keep_signs, setup.team}) {}

  [[nodiscard]] std::string_view name() const override { return "removal"; }
  [[nodiscard]] bool follows_spacing() const override { return inserts_; }

  /// Without viscosity or heat nothing is inserted, so nothing needs removing.
  Rearrangement apply(State<T>& state, Buffer<T>* carried, GridStorage<Domain> spare,
                      Statistics& done) override {
    if (!inserts_) return {};
    const Stopwatch stopwatch(done.seconds.removal);
    remover_->swap_storage(spare);
    const std::size_t removed = remover_->plan(*state.geometry, state.particles,
                                               carried ? staging_.fields(*carried) : FieldSpans());
    remover_->carry_out(state.particles);
    remover_->swap_storage(spare);
    if (removed == 0) return {};
    done.removed += removed;
    if (carried) {
      remover_->redistribute(*carried);
      carried->resize(close_gaps(Span<T>(*carried), remover_->new_index()));
    }
    return {remover_->new_index()};
  }

 private:
  bool inserts_;
  Part<Remover<T, Domain, Team>, MergingRemover<T, Order, Domain, Team, Walls>> remover_;
  Staging<T> staging_;
};

/// The further upkeep that walls bring. walls/wake_upkeep.hpp specialises it.
template <WallsPolicy Walls, Real T, DomainPolicy Domain, TeamPolicy Team>
class WakeUpkeep {
 public:
  explicit WakeUpkeep(const typename Upkeep<T, Domain, Team>::Setup& /*setup*/) {}
  void append_to(Buffer<Upkeep<T, Domain, Team>*>& /*all*/) const {}
};

template <SimulationScheme Scheme>
using UpkeepOf =
    std::conditional_t<std::same_as<typename Scheme::Upkeep, ByRemoval> && !Scheme::removal,
                       NoUpkeep, typename Scheme::Upkeep>;

}  // namespace vortlet::detail
