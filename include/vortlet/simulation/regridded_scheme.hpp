#pragma once

// The scheme for high Reynolds numbers and small errors, and its upkeep.

#include <algorithm>
#include <cmath>
#include <string_view>
#include <vector>

#include "vortlet/regridding/detail/lattice_regridder.hpp"
#include "vortlet/simulation/detail/upkeep.hpp"
#include "vortlet/simulation/schemes.hpp"

namespace vortlet {

/// Fourth order at any Reynolds number, with or without viscosity.
struct RegriddedScheme : AccurateScheme {
  using Upkeep = ByRegridding;
  static constexpr bool corrected_twice = true;
  static constexpr double most_undiffused = 1e-5;

  static VelocityParameters velocity(const Parameters& parameters) {
    const double resolution = parameters.spacing / parameters.length_scale;
    return {.core_radius = 1.4 * parameters.spacing,
            .tolerance = std::clamp(100 * std::pow(resolution, 4), 1e-10, 1e-5),
            .period = parameters.period};
  }

  /// The step shrinks with h, so the error in time has fourth order too.
  static double step(const StepLimits& limits) {
    return std::min(0.9 * limits.stability * limits.a_posteriori,
                    detail::convective_step(limits, 1, 0.4));
  }
};

namespace detail {

template <Real T, int Order, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls, bool Graded>
class UpkeepBy<ByRegridding, T, Order, Domain, Team, Walls, Graded> final
    : public Upkeep<T, Domain, Team> {
 public:
  explicit UpkeepBy(const typename Upkeep<T, Domain, Team>::Setup& setup)
      : regridder_({setup.settings, setup.team}),
        diffusivity_(setup.parameters.diffusivity ? fastest_diffusion(setup.parameters) : 0) {}

  [[nodiscard]] std::string_view name() const override { return "regridding"; }
  [[nodiscard]] bool takes_crowds() const override { return true; }
  [[nodiscard]] bool follows_spacing() const override { return true; }

  Rearrangement apply(State<T>& state, Buffer<T>* carried, GridStorage<Domain> /*spare*/,
                      Statistics& done) override {
    // Strain spoils the isotropy on which the Laplacian's order rests, and each regridding damps a
    // little. So the more viscosity counts, the sooner the next is due.
    const double reynolds =
        diffusivity_ > 0 ? regridder_->team().max(largest_gamma(state.particles)) / diffusivity_
                         : done.cell_reynolds;
    spacings_ = std::clamp(0.3 * std::sqrt(reynolds), 0.01, 1.5);
    if (!due()) return {};
    const Stopwatch stopwatch(done.seconds.regridding);
    ++done.regriddings;
    regridder_->plan(*state.geometry, std::nullopt, state.particles,
                     carried ? staging_.fields(*carried) : FieldSpans());
    regridder_->write(state.particles);
    if (carried) regridder_->write(0, *carried);
    return {.all_new = true};
  }

  void commit(const StepRecord& step) override {
    const StepLimits& limits = step.limits;
    disorder_ =
        (due() ? 0 : disorder_) +
        std::min(step.length / std::min(spacings_ * limits.relative_cfl, 0.5 * limits.turnover),
                 1.0);
  }

  void note_added_particles() override { disorder_ = 1; }
  void save(StateSink& sink) const override { sink.value("disorder", disorder_); }
  void load(const StateSource& source) override {
    disorder_ = source.has("disorder") ? source.number("disorder") : 1;
  }

 private:
  /// Beside a wall, steps on a fresh lattice and on a sheared one give different forces.
  [[nodiscard]] bool due() const { return !std::same_as<Walls, NoWalls> || disorder_ >= 1; }

  Part<Regridder<T, Team>, LatticeRegridder<T, Domain, Team, Walls, Graded>> regridder_;
  double diffusivity_;  // With heat, the greater of ν and κ.
  Staging<T> staging_;
  double spacings_ = 1;  // How many others a particle may pass between two regriddings.
  double disorder_ = 1;  // Since the last regridding, as a share of what is tolerated.
};

}  // namespace detail
}  // namespace vortlet
