#pragma once

// What heated walls keep from one step to the next.

#include <algorithm>
#include <cstddef>

#include "vortlet/walls/detail/layout/layout.hpp"
#include "vortlet/walls/detail/loads/backward_difference.hpp"

namespace vortlet::detail {

struct HeatHistory {
  Buffer<double> totals;     ///< The heat that each body has given.
  BackwardDifference rates;  ///< Of the heat that each site gives.
  /// At each site: the delayed temperature if one is given, and else that of the last stage.
  Buffer<double> temperatures;
  /// Without regridding, the nearest particles are often farther from the wall than a row would be.
  /// This is the heat that each wall particle then holds beyond that of its area, as a running
  /// mean.
  Buffer<double> excess;

  explicit HeatHistory(const WallLayout& start)
      : totals(start.bodies().size()),
        rates("heat.rates", start.sites().size()),
        temperatures(start.sites().size()),
        excess(temperatures) {}

  VORTLET_COLD void save(StateSink& sink, const WallLayout& start) const {
    sink.common("heat.conditions", conditions_of(start));
    sink.common("heat.totals", totals);
    sink.common("heat.temperatures", temperatures);
    sink.common("heat.excess", excess);
    rates.save(sink);
  }

  /// A wall may have gained a temperature or a flux, but it must not have lost one.
  VORTLET_COLD void load(const StateSource& source, const WallLayout& start) {
    if (!source.has("heat.conditions")) return;
    const Buffer<double> own = conditions_of(start);
    Buffer<double> saved(source.count("heat.conditions"));
    read_finite(source, "heat.conditions", saved);
    if (!std::equal(own.begin(), own.end(), saved.begin(), saved.end(),
                    [](double has, double had) { return had == 0 || has == had || has == 3; }))
      throw ParameterError(
          "the checkpoint's walls have a temperature or a heat flux: resume it with the same "
          "bodies, and give them those again");
    read_finite(source, "heat.totals", totals);
    if (!rates.load(source)) return;
    read_finite(source, "heat.temperatures", temperatures);
    read_finite(source, "heat.excess", excess);
  }

 private:
  /// For each body: 1 if it has a temperature, plus 2 if it has a flux.
  static Buffer<double> conditions_of(const WallLayout& layout) {
    Buffer<double> flags;
    for (const Body& body : layout.bodies()) {
      const WallCondition& wall = BodyAccess::wall(body);
      flags.push_back((wall.temperature_at ? 1 : 0) + (wall.heat_flux_at ? 2 : 0));
    }
    return flags;
  }
};

}  // namespace vortlet::detail
