#pragma once

// The stiff terms of heat in the refined zones, by the TASE operator of edges/stiff_solver.hpp.
// Where the integrator would change the heat by Δ since the first stage, it changes by Δ + θ S y:
//   y − θ S y = Δ.
// At a site with a given temperature, the change of the Dirichlet condition replaces that equation.

#include <cstddef>

#include "vortlet/core/detail/gcr.hpp"
#include "vortlet/walls/detail/edges/stiff_matrix.hpp"
#include "vortlet/walls/detail/heat/dirichlet.hpp"

namespace vortlet::detail {

class StiffHeat {
 public:
  /// The members and the `condition`, whose particles are members, are as at the first stage. A
  /// weight to a number beyond the members goes out of the fluid.
  void start(const WallLayout& layout, double euler_step, Span<const ZoneMember> members,
             Span<const double> heat, Span<const ThermalSite> sites,
             const DirichletCondition& condition, Span<const ZoneWeight> weights) {
    theta_ = euler_step / 1.5;
    rows_.clear();
    member_on_.assign(sites.size(), no_index);
    for (Index j = 0; j < members.size(); ++j) {
      Row row{heat[j], layout.refinement().ratio(members[j].position)};
      const Index site = layout.site_at(members[j].position);
      if (site != no_index && sites[site].temperature) {
        const double own = condition.own_factor(site);
        row = {sites[site].delayed, row.ratio, site,
               own > 0 ? sites[site].chord / own : sites[site].area};
        member_on_[site] = j;
      }
      rows_.push_back(row);
    }
    entries_.clear();
    for (const auto& [from, to, rate] : weights) {
      if (to < rows_.size() && rows_[to].site == no_index)
        entries_.push_back({from, to, theta_ * rate});
      if (rows_[from].site == no_index) entries_.push_back({from, from, -theta_ * rate});
    }
    for (const auto& [member, site, factor] : condition.terms()) {
      if (member_on_[site] != no_index && condition.own_factor(site) > 0)
        entries_.push_back({member, member_on_[site], -factor / condition.own_factor(site)});
    }
    matrix_.assemble_entries(entries_, rows_.size());
    matrix_.factorise();
    gcr_.forget();
  }

  /// At a later stage: replaces the `heat` of the members by θ y.
  void solve(Span<const ThermalSite> sites, Span<double> heat) {
    rhs_.clear();
    for (std::size_t j = 0; const auto& [first, ratio, site, area] : rows_) {
      const double now = site == no_index          ? heat[j]
                         : sites[site].temperature ? sites[site].delayed
                                                   : first;
      rhs_.push_back((now - first) * area / ratio);
      ++j;
    }
    const auto search = [&](Span<const double> residual, Span<double> product, Span<double> y) {
      for (std::size_t j = 0; j < y.size(); ++j) y[j] = residual[j] * rows_[j].ratio;
      matrix_.precondition(y);
      std::fill(product.begin(), product.end(), 0);
      matrix_.add_product(y, product);
      for (std::size_t j = 0; j < y.size(); ++j) product[j] = (y[j] - product[j]) / rows_[j].ratio;
    };
    // The tolerance is that of the circulation. The balance of heat holds whatever it is.
    if (!gcr_.solve(search, rhs_, 3e-3, 1000, heat))
      throw RunError(
          "the implicit solve for heat near an edge does not converge: turn refine_edges off");
    for (double& y : heat) y *= theta_;
  }

 private:
  struct Row {
    double first;           ///< The heat at the first stage, or the temperature of the site.
    double ratio;           ///< Its equation is divided by this, as that of the circulation is.
    Index site = no_index;  ///< If it has a given temperature.
    double area = 1;        ///< The heat for a unit of `first`.
  };

  double theta_ = 0;
  Buffer<Row> rows_;
  Buffer<Index> member_on_;
  Buffer<ZoneWeight> entries_;
  StiffMatrix matrix_;
  Gcr gcr_;
  Buffer<double> rhs_;
};

}  // namespace vortlet::detail
