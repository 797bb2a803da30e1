#pragma once

// The weights of edges/zone_convection.hpp, with the conditions of heat on a permeable wall.
//   Inflow, given temperature: at a low cell Peclet number the wall particle holds T_w. At a high
//     one that would let in a fifth too much. There it passes exactly T_w w·n into the fluid, and
//     hands on whatever it receives. In between, the two are blended.
//   Inflow, no temperature: the fluid brings no heat (Danckwerts's condition).
//   Outflow, no temperature: the fluid takes the temperature of the wall particle along.
//   Outflow, given temperature: the wall particle holds T_w.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/walls/detail/edges/zone_convection.hpp"
#include "vortlet/walls/detail/heat/thermal_sites.hpp"

namespace vortlet::detail {

class HeatConvection {
 public:
  /// It sets the `heat` of the members that have a given temperature.
  void find(const WallLayout& layout, const ThermalSites& sites, double diffusivity,
            Span<const ZoneMember> members, const ZoneConvection& convection, Span<double> heat) {
    weights_.clear();
    own_.assign(members.size(), {});
    for (Index member = 0; member < members.size(); ++member) {
      const Index k = layout.site_at(members[member].position);
      if (k == no_index) continue;
      const ThermalSite& site = sites[k];
      const WallSite& wall = layout.sites()[k];
      if (site.temperature) heat[member] = *site.temperature * site.area;
      if (site.temperature && site.inflow > 0) {
        // With 2.5, the errors of the two forms cancel in a channel at the Peclet number 1.2.
        const double squared = std::pow(site.inflow / wall.length * wall.spacing / diffusivity, 2);
        own_[member] = {.inlet = &site, .blend = squared / (squared + 2.5)};
      }
      if (site.inflow >= 0) continue;
      // An outflow against a given value is capped at the cell Peclet number beyond which the
      // solution would oscillate. The weights have the cap of the viscosity, which this replaces.
      const double capped = -convection.passing(member).dot(wall.normal);
      const double most =
          site.temperature ? 1.5 * diffusivity / (row_height * wall.spacing) : unbounded;
      if (capped > 0) own_[member].scale = std::min(-site.inflow / wall.length, most) / capped;
      if (!site.temperature)
        weights_.push_back(
            {member, static_cast<Index>(members.size() + k), -site.inflow / site.area});
    }
    add_weights(convection.weights());
    for (Index member = 0; member < members.size(); ++member) {
      if (const Member& own = own_[member]; own.hands_on())
        heat[member] *=
            std::lerp(1.0, own.inlet->inflow / (own.emission * own.inlet->area), own.blend);
    }
  }

  /// One that goes to the number of members plus k leaves the fluid through site k.
  [[nodiscard]] const Buffer<ZoneWeight>& weights() const { return weights_; }

 private:
  struct Member {
    double scale = 1;
    const ThermalSite* inlet = nullptr;  ///< If it is on one with a given temperature.
    double blend = 0;                    ///< The share of the form for high Peclet numbers.
    std::size_t first = 0, end = 0;      ///< Of its weights, for an inlet.
    double emission = 0;                 ///< The sum of those that go into the fluid.

    /// Where the fluid hardly moves, the weights are too weak for that.
    [[nodiscard]] bool hands_on() const {
      return inlet && emission * inlet->area > 0.1 * inlet->inflow;
    }
  };

  /// The weights from each member lie side by side.
  void add_weights(Span<const ZoneWeight> given) {
    for (std::size_t n = 0; n < given.size(); ++n) {
      Member& from = own_[given[n].from];
      if (from.end == 0) from.first = n;
      from.end = n + 1;
      if (!own_[given[n].to].inlet) from.emission += given[n].rate;
    }
    for (const auto& [from, to, rate] : given) {
      const Member& recipient = own_[to];
      if (recipient.inlet && own_[from].inlet) continue;
      const double handed_on = recipient.hands_on() ? recipient.blend * rate : 0;
      weights_.push_back({from, to, own_[from].scale * (rate - handed_on)});
      if (handed_on == 0) continue;
      for (const ZoneWeight& next :
           given.subspan(recipient.first, recipient.end - recipient.first)) {
        if (!own_[next.to].inlet && next.to != from)
          weights_.push_back({from, next.to, handed_on * next.rate / recipient.emission});
      }
    }
  }

  Buffer<Member> own_;
  Buffer<ZoneWeight> weights_;
};

}  // namespace vortlet::detail
