#pragma once

// Regridding for any storage: all particles are replaced by the nodes of a lattice.

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/core/parameters.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/regridding/detail/lattice_regridder.hpp"

namespace vortlet {

/// Interpolates particles onto a hexagonal lattice with one node to an area of spacing². Each
/// amount keeps its sum to rounding and its moments up to degree 2. Those up to degree 7 change
/// only by what is trimmed at the rim. Negligible particles away from the others stay as they are.
template <Real T = double, StencilScheme Scheme = DefaultStencils>
class Regridding {
 public:
  explicit Regridding(const Parameters& parameters, const typename Scheme::Team& team = {})
      : regridder_({detail::resolve<T, Scheme>(parameters, team), team}) {}

  Regridding(const Parameters& parameters, const typename Scheme::Walls::Bodies& bodies,
             const typename Scheme::Team& team = {}) requires detail::HasWalls<Scheme>
      : regridder_({detail::resolve<T, Scheme>(parameters, team, Scheme::Walls::fixed(bodies)),
                    team}) {}

  Regridding(const Parameters& parameters, const SpacingFunction& spacing_at,
             const typename Scheme::Team& team = {}) requires(Scheme::graded &&
                                                              !detail::HasWalls<Scheme>)
      : regridder_({detail::resolve<T, Scheme>(parameters, team, {}, spacing_at), team}) {}

  Regridding(const Parameters& parameters, const typename Scheme::Walls::Bodies& bodies,
             const SpacingFunction& spacing_at,
             const typename Scheme::Team& team = {}) requires detail::HasWalls<Scheme>
      : regridder_({detail::resolve<T, Scheme>(parameters, team, Scheme::Walls::fixed(bodies),
                                               spacing_at),
                    team}) {}

  /// Replaces a cloud, and vectors of the further amounts that it carries.
  template <Real... Values>
  void apply(Cloud<T>& cloud, std::vector<Values>&... fields) {
    plan(cloud, fields...);
    regridder_->write(cloud);
    [[maybe_unused]] std::size_t field = 0;
    (regridder_->write(field++, fields), ...);
  }

  /// Finds the new particles and returns how many there are, but changes nothing. Copy them from
  /// particles() and field().
  template <Particles Storage, Field... Fields>
  std::size_t plan(const Storage& particles, const Fields&... fields) {
    return plan_for(std::nullopt, particles, fields...);
  }

  /// As plan, for particles that sample a smooth field at another spacing, finer or coarser. It
  /// smooths over the larger of the two, with an error of eighth order.
  template <Particles Storage, Field... Fields>
  std::size_t plan_from(double given_spacing, const Storage& particles, const Fields&... fields) {
    static_assert(!detail::HasWalls<Scheme>,
                  "plan_from does not work with walls: it would smooth across them");
    static_assert(!Scheme::graded,
                  "plan_from is for one spacing: use it first, with a plain scheme");
    const detail::Settings& settings = regridder_->settings();
    detail::require_agreed(regridder_->team(), "given_spacing", given_spacing);
    detail::require_positive("given_spacing", given_spacing);
    // Refuse before the nodes take any memory. A lone particle covers about 100 of its own areas.
    const double size =
        detail::team_sum(regridder_->team(), static_cast<double>(detail::size_of(particles)));
    const double nodes = std::max(size, 100.0) * std::pow(given_spacing / settings.spacing, 2);
    detail::require("the number of particles at the new spacing", nodes,
                    nodes <= static_cast<double>(settings.max_particles),
                    "at most max_particles = ", settings.max_particles);
    return plan_for(given_spacing, particles, fields...);
  }

  /// Those of the last plan.
  [[nodiscard]] Cloud<T> particles() const {
    Cloud<T> cloud;
    regridder_->write(cloud);
    return cloud;
  }

  /// Their amounts of field k of the last plan, from 0.
  [[nodiscard]] std::span<const double> field(std::size_t k) const {
    const auto& amounts = regridder_->result().amounts;
    detail::require("the field's number", static_cast<double>(k),
                    amounts.size() > 1 && k < amounts.size() - 1,
                    "less than the number of fields given to plan");
    return amounts[k + 1];
  }

 private:
  template <Particles Storage, Field... Fields>
  std::size_t plan_for(std::optional<double> given_spacing, const Storage& particles,
                       const Fields&... fields) {
    const auto [cloud, spans] = staging_.checked(*regridder_, particles, fields...);
    regridder_->plan(*regridder_->settings().geometry, given_spacing, *cloud, spans);
    return regridder_->result().size();
  }

  using Team = typename Scheme::Team;
  detail::Part<detail::Regridder<T, Team>,
               detail::LatticeRegridder<T, typename Scheme::Domain, Team, typename Scheme::Walls,
                                        Scheme::graded>>
      regridder_;
  detail::Staging<T> staging_;
};

}  // namespace vortlet
