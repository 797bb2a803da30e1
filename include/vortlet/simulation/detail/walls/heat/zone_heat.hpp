#pragma once

// Heat on the particles that stay with a wall: those of the refined zones, and those beside a
// permeable wall. It takes the weights of walls/detail/edges, as the circulation does.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/simulation/detail/heat/heat_transport.hpp"
#include "vortlet/walls/detail/edges/refined_zones.hpp"
#include "vortlet/walls/detail/heat/heat_convection.hpp"
#include "vortlet/walls/detail/heat/stiff_heat.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class ZoneHeat {
  using Zones = RefinedZones<T, Team>;

 public:
  ZoneHeat(const Parameters& parameters, const Team& team)
      : team_(team),
        diffusivity_(parameters.diffusivity.value_or(0)),
        viscosity_(parameters.viscosity) {}

  /// Adds the stencils of this rank's members to the Dirichlet condition.
  void add_stencils(const Zones& zones, const WallLayout& layout, DirichletCondition& condition) {
    find_moments(zones);
    zones.particles().for_each_own(
        [&](std::size_t member, Index i) { add_stencil(zones, layout, member, i, condition); });
  }

  /// At each stage, once `heat` has the rates and the sources of the other particles. It adds what
  /// leaves the fluid to `site_rates`, as a loss.
  void add_rates(const Zones& zones, const WallLayout& layout, const ThermalSites& sites,
                 HeatTransport<T, Plane, Team>& heat, Span<double> site_rates) {
    const Span<const ZoneMember> members = zones.particles().members();
    gather(zones, Span<const double>(heat.amounts), values_);
    if (!heat.sources.empty()) add_buoyancy(zones, heat.buoyancy().left(), heat.sources);
    diffusion_.clear();
    for (const auto& [from, to, rate] : zones.diffusion().weights())
      diffusion_.push_back({from, to, diffusivity_ / viscosity_ * rate});
    changes_.assign(members.size() + sites.size(), 0);
    add_product(diffusion_, values_, changes_);
    convection_.find(layout, sites, diffusivity_, members, zones.convection(), values_);
    add_product(convection_.weights(), values_, changes_);
    hand_out(zones, Span<double>(heat.rates), site_rates);
  }

  /// After that, at the first stage.
  void note_first(const Zones& zones, const SharedLayout& layout, const ThermalSites& sites,
                  const State<T>& start) {
    first_.layout = layout;
    gather(zones, Span<const T>(start.heat), first_.heat);
    first_.diffusion = diffusion_;
    first_.convection = convection_.weights();
    first_.members.clear();
    first_.members.append(zones.particles().members());
    first_.sites.clear();
    first_.sites.append(sites.all());
    first_.condition.clear(sites.size());
    for (Index member = 0; member < first_.members.size(); ++member)
      add_stencil(zones, *layout, member, member, first_.condition);
    first_.condition.complete(*layout, Solo{});
  }

  /// Before the later stages.
  void prepare(const Zones& zones, double euler_step) {
    zones.find_stiff_part(first_.diffusion, first_.convection, euler_step, values_, stiff_);
    if (stiff_.empty()) return;
    solver_.start(*first_.layout, euler_step, first_.members, first_.heat, first_.sites,
                  first_.condition, stiff_);
  }

  /// At each later stage and on the result, before all else. `given` is by site.
  void solve_stiff(const Zones& zones, const ThermalSites& sites, Span<T> heat, Span<T> given) {
    if (stiff_.empty()) return;
    gather(zones, Span<const T>(heat), values_);
    solver_.solve(sites.all(), values_);
    changes_.assign(values_.size() + sites.size(), 0);
    add_product(stiff_, values_, changes_);
    hand_out(zones, heat, given);
  }

 private:
  template <Real Value>
  void gather(const Zones& zones, Span<const Value> by_particle, Buffer<double>& by_member) const {
    by_member.assign(zones.particles().members().size(), 0);
    zones.particles().for_each_own(
        [&](std::size_t member, Index i) { by_member[member] = by_particle[i]; });
    team_.sum(by_member);
  }

  /// changes_ has the members, and then what has left through each site.
  template <Real Value>
  void hand_out(const Zones& zones, Span<Value> by_particle, Span<Value> by_site) const {
    zones.particles().for_each_own([&](std::size_t member, Index i) {
      by_particle[i] = static_cast<Value>(by_particle[i] + changes_[member]);
    });
    const Span<const double> left = Span(changes_).last(by_site.size());
    for (std::size_t k = 0; team_.rank() == 0 && k < left.size(); ++k)
      by_site[k] = static_cast<Value>(by_site[k] - left[k]);
  }

  void find_moments(const Zones& zones) {
    const Span<const ZoneMember> members = zones.particles().members();
    moments_.assign(members.size(), {});
    for (const auto& [from, to, rate] : zones.diffusion().weights())
      moments_[from] += rate / viscosity_ * (members[to].position - members[from].position);
  }

  void add_stencil(const Zones& zones, const WallLayout& layout, std::size_t member, Index number,
                   DirichletCondition& condition) const {
    if (moments_[member] == Vector()) return;
    const Vector p = zones.particles().members()[member].position;
    const auto wall = layout.surface().nearest_point(p);
    if (wall && wall->distance < shift_reach * wall->spacing)
      condition.add(layout, number, p, *wall, moments_[member]);
  }

  void add_buoyancy(const Zones& zones, Vector v, Span<double> sources) {
    const Span<const ZoneMember> members = zones.particles().members();
    const Span<const ZoneWeight> weights = zones.diffusion().weights();
    const auto offset = [&](const ZoneWeight& f) {
      return members[f.to].position - members[f.from].position;
    };
    changes_.assign(members.size(), 0);
    for (std::size_t first = 0, end = 0; first < weights.size(); first = end) {
      SecondMoment moment;
      for (; end < weights.size() && weights[end].from == weights[first].from; ++end)
        moment.add(weights[end].rate, offset(weights[end]));
      const Vector along = values_[weights[first].from] * moment.solve(v);
      for (const ZoneWeight& f : weights.subspan(first, end - first)) {
        changes_[f.to] += f.rate * offset(f).dot(along);
        changes_[f.from] -= f.rate * offset(f).dot(along);
      }
    }
    hand_out(zones, sources, Span<double>());
  }

  Team team_;
  double diffusivity_, viscosity_;
  struct {
    SharedLayout layout;
    Buffer<ZoneMember> members;
    Buffer<double> heat;
    Buffer<ThermalSite> sites;
    DirichletCondition condition;
    Buffer<ZoneWeight> diffusion, convection;
  } first_;
  StiffHeat solver_;
  Buffer<ZoneWeight> diffusion_, stiff_;
  HeatConvection convection_;
  Buffer<Vector> moments_;
  Buffer<double> values_, changes_;
};

}  // namespace vortlet::detail
