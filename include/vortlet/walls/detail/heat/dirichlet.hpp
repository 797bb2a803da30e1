#pragma once

// The Dirichlet condition T = T_w, in weak form. For a test function φ that vanishes on the wall,
//   d/dt ∫ T φ = κ ∫ T Δφ + κ ∮ T_w ∂φ/∂n ds.
// With the particles, the last term comes from the first moment m_i = Σ_j f_ij r_j, which mirror
// images give the stencils beside a wall. So the condition at site k is
//   Σ_i s_k(x_i) Q_i m_i · n_k = T_w ∫ s_k n · n_k ds,
// where the hat function s_k falls from 1 at the site to 0 at its neighbours. It is solved for the
// heat of the wall particle. That needs no areas of particles, and holds for any stencils.

#include <algorithm>
#include <cstddef>

#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/walls/detail/heat/thermal_sites.hpp"

namespace vortlet::detail {

class DirichletCondition {
 public:
  /// One term of the sum, but for the wall particle's own.
  struct Term {
    Index particle, site;
    double factor;
  };

  /// Begins a stage, whose particles are then added.
  void clear(std::size_t sites) {
    terms_.clear();
    own_factors_.assign(sites, 0);
  }

  /// For a particle at p, with its `nearest` point of a wall and the first `moment` of its stencil.
  void add(const WallLayout& layout, Index particle, Vector p, const WallPoint& nearest,
           Vector moment) {
    const Index site = layout.site_at(p);
    // In a concave corner the second wall mirrors too, and takes its own part of the moment.
    const Surface& surface = layout.surface();
    const auto facing =
        facing_point(surface, p, nearest, shift_reach * surface.coarseness(nearest.spacing));
    const double sine = facing ? nearest.normal.cross(facing->normal) : 0;
    if (std::abs(sine) > 0.5 && facing->distance > 0.1 * nearest.spacing) {
      const Vector part = nearest.normal.cross(moment) / sine * facing->normal;
      add_terms(layout, particle, *facing, part);
      moment = moment - part;
    }
    if (site == no_index) return add_terms(layout, particle, nearest, moment);
    own_factors_[site] = moment.dot(layout.sites()[site].normal);
  }

  /// Once every member of the team has added its own.
  template <TeamPolicy Team>
  void complete(const WallLayout& layout, const Team& team) {
    team.sum(own_factors_);
    // On a straight wall the factor is about 2/h, and at least 0.95/h. Past a convex corner the
    // mirror ends, and the factor is less. The wall particle then takes T_w times its area.
    for (std::size_t k = 0; k < own_factors_.size(); ++k) {
      if (own_factors_[k] * layout.sites()[k].spacing < 0.9) own_factors_[k] = 0;
    }
  }

  [[nodiscard]] Span<const Term> terms() const { return terms_; }
  /// It is zero where the area serves instead.
  [[nodiscard]] double own_factor(std::size_t site) const { return own_factors_[site]; }

  /// Sums the terms for these `amounts`, for the two functions below.
  template <TeamPolicy Team>
  void sum_terms(Span<const double> amounts, const Team& team) {
    sums_.assign(own_factors_.size(), 0);
    for (const auto& [particle, site, factor] : terms_) sums_[site] += factor * amounts[particle];
    team.sum(sums_);
  }

  /// The heat of the wall particle with which site k has its given temperature.
  [[nodiscard]] double heat_for(std::size_t k, const ThermalSite& site) const {
    return own_factors_[k] > 0 ? (site.delayed * site.chord - sums_[k]) / own_factors_[k]
                               : site.delayed * site.area;
  }

  /// The temperature of site k if its wall particle has this `heat`.
  [[nodiscard]] double temperature_for(std::size_t k, const ThermalSite& site, double heat) const {
    // A wall that folds back on itself has no chord.
    return own_factors_[k] > 0 && site.chord > site.length / 4
               ? (own_factors_[k] * heat + sums_[k]) / site.chord
               : heat / site.area;
  }

 private:
  void add_terms(const WallLayout& layout, Index particle, const WallPoint& wall, Vector moment) {
    const std::size_t before = layout.site_before(wall.body, wall.arc);
    const double share =
        std::clamp((wall.arc - layout.sites()[before].arc) / layout.panel_length(before), 0.0, 1.0);
    for (const auto& [site, hat] :
         {std::pair(before, 1 - share), {layout.next_site(before), share}})
      terms_.push_back(
          {particle, static_cast<Index>(site), hat * moment.dot(layout.sites()[site].normal)});
  }

  Buffer<Term> terms_;
  Buffer<double> own_factors_, sums_;
};

}  // namespace vortlet::detail
