#pragma once

// What a simulation tells of the heat at its walls at the end of a step.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "vortlet/simulation/detail/walls/heat/heated_walls.hpp"
#include "vortlet/walls/detail/loads/wall_vorticity.hpp"
#include "vortlet/walls/heat_transfer.hpp"

namespace vortlet::detail {

/// Its functions are those of Simulation.
template <Real T, TeamPolicy Team>
class HeatOutputs<T, Plane, Team, SolidWalls> : public HeatOutputs<T, Plane, Team, NoWalls> {
  using Base = HeatOutputs<T, Plane, Team, NoWalls>;
  using System = HeatedSystem<SolidWalls, T, Plane, Team>;

 public:
  explicit HeatOutputs(Engine<T, Plane, Team>& engine) : Base(engine) {}

  [[nodiscard]] HeatTransfer from(std::size_t body) const;
  [[nodiscard]] std::vector<WallHeat> along_walls() const;
  [[nodiscard]] std::vector<T> temperature_at(Span<const Point<T>> points,
                                              typename Base::SumBlobs sum) const;
  void add_warnings(std::vector<Warning>& warnings) const;

 private:
  [[nodiscard]] const System& system() const {
    return static_cast<const System&>(this->engine_.system());
  }
  [[nodiscard]] const WallLayout& layout() const {
    return layout_of(*this->engine_.state().geometry);
  }
  [[nodiscard]] double diffusivity() const {
    return this->engine_.parameters().diffusivity.value_or(0);
  }

  [[nodiscard]] ThermalSites sites() const {
    ThermalSites now = system().sites();
    this->engine_.team().together(
        [&] { now.update(this->engine_.time(), system().history().velocity.get()); });
    return now;
  }

  /// Uneven stencils make values alternate from site to site. This smooths them by the weights 1/4,
  /// 1/2 and 1/4 wherever two sites are `alike`, in a form that keeps their integral. Three passes
  /// are about as wide as the smoothing of the vorticity on a wall.
  template <Callable<const ThermalSite&, const ThermalSite&> Alike>
  void smooth(const ThermalSites& now, Alike alike, Buffer<double>& values) const {
    for (int pass = 0; pass < 3; ++pass) {
      const Buffer<double> rough = values;
      for (std::size_t k = 0; k < now.size(); ++k) {
        const std::size_t j = layout().next_site(k);
        if (!alike(now[k], now[j])) continue;
        // A corner has only half of a length, and is then smoothed as if it had a mirror image.
        const auto [shorter, longer] = std::minmax(now[j].length, now[k].length);
        const double moved = std::min(longer, 2 * shorter) * (rough[j] - rough[k]) / 4;
        values[k] += moved / now[k].length;
        values[j] -= moved / now[j].length;
      }
    }
  }

  [[nodiscard]] Buffer<double> fluxes(const ThermalSites& now) const {
    Buffer<double> flux;
    for (std::size_t k = 0; const double rate : system().heat_history().rates.rates())
      flux.push_back(rate / now[k++].length);
    const auto alike = [](const ThermalSite& a, const ThermalSite& b) {
      return a.temperature && b.temperature && (a.inflow == 0) == (b.inflow == 0);
    };
    smooth(now, alike, flux);
    return flux;
  }

  /// Where none is given, it is that which the stencils of the last stage saw, as in dirichlet.hpp.
  [[nodiscard]] Buffer<double> temperatures(const ThermalSites& now) const {
    Buffer<double> found = system().heat_history().temperatures;
    if (system().heat_history().rates.last_step() == 0) {
      WallVorticity blobs = beside_walls(now);
      for (std::size_t k = 0; k < now.size(); ++k)
        found[k] = blobs.at(layout().sites()[k].position, true).value_or(0);
    }
    const auto alike = [](const ThermalSite& a, const ThermalSite& b) {
      return !a.temperature && !b.temperature;
    };
    smooth(now, alike, found);
    for (std::size_t k = 0; k < now.size(); ++k) found[k] = now[k].temperature.value_or(found[k]);
    return found;
  }

  /// Most of the flux through a permeable wall is no slope, so none is taken there.
  [[nodiscard]] WallVorticity beside_walls(const ThermalSites& now) const {
    Buffer<double> slopes = fluxes(now);
    for (std::size_t k = 0; k < slopes.size(); ++k)
      slopes[k] = now[k].inflow == 0 && diffusivity() > 0 ? -slopes[k] / diffusivity() : 0;
    return {layout(), heat_cloud(this->engine_.state()), slopes, this->engine_.team()};
  }
};

template <Real T, TeamPolicy Team>
HeatTransfer HeatOutputs<T, Plane, Team, SolidWalls>::from(std::size_t body) const {
  require("the body's number", static_cast<double>(body), body < layout().bodies().size(),
          "less than ", layout().bodies().size());
  const HeatHistory& history = system().heat_history();
  HeatTransfer transfer{0, history.totals[body]};
  for (std::size_t k = layout().first_site(body); k < layout().first_site(body + 1); ++k)
    transfer.rate += history.rates.rates()[k];
  return transfer;
}

template <Real T, TeamPolicy Team>
std::vector<WallHeat> HeatOutputs<T, Plane, Team, SolidWalls>::along_walls() const {
  const ThermalSites now = sites();
  const Buffer<double> flux = fluxes(now), temperature = temperatures(now);
  std::vector<WallHeat> values;
  for (std::size_t k = 0; k < now.size(); ++k) {
    const WallSite& site = layout().sites()[k];
    values.push_back({site.body, site.position, temperature[k], flux[k], now[k].length});
  }
  return values;
}

template <Real T, TeamPolicy Team>
std::vector<T> HeatOutputs<T, Plane, Team, SolidWalls>::temperature_at(
    Span<const Point<T>> points, typename Base::SumBlobs sum) const {
  // The nodes are uneven as far as six spacings from a wall, so the wider blobs serve everywhere.
  std::vector<T> values =
      Base::temperature_at(points, sum, WallVorticity::radius * layout().spacing());
  WallVorticity temperature = beside_walls(sites());
  for (std::size_t i = 0; i < points.size(); ++i)
    values[i] = static_cast<T>(temperature.at(points[i], true).value_or(values[i]));
  return values;
}

template <Real T, TeamPolicy Team>
VORTLET_COLD void HeatOutputs<T, Plane, Team, SolidWalls>::add_warnings(
    std::vector<Warning>& warnings) const {
  if (this->engine_.steps() == 0) return;
  const ThermalSites now = sites();
  const std::vector<WallHeat> values = along_walls();
  // The range of the temperatures, from the walls and from the particles.
  double coldest = 0, hottest = 0;
  const auto note = [&](double temperature) {
    coldest = std::min(coldest, temperature);
    hottest = std::max(hottest, temperature);
  };
  for (const WallHeat& value : values) note(value.temperature);
  const State<T>& state = this->engine_.state();
  const Settings& settings = this->engine_.flow().settings();
  this->engine_.team().together([&] {
    for (std::size_t i = 0; i < state.heat.size(); ++i) {
      const Vector p = state.particles.position(i);
      if (!layout().surface().is_near_wall(p))
        note(state.heat[i] / std::pow(settings.spacing_at(layout(), p), 2));
    }
  });
  const double range = this->engine_.team().max(hottest) + this->engine_.team().max(-coldest);

  for (Index body = 0; body < layout().bodies().size(); ++body) {
    // The mean of h |∂T/∂n|, weighted by the heat that passes.
    double steps = 0, heat = 0;
    for (std::size_t k = layout().first_site(body); k < layout().first_site(body + 1); ++k) {
      if (now[k].inflow != 0) continue;
      const double rate = std::abs(values[k].flux) * values[k].length;
      steps += rate * std::abs(values[k].flux) * layout().sites()[k].spacing;
      heat += rate;
    }
    constexpr double steepest = 0.5;
    if (!(steps > steepest * heat * diffusivity() * range)) continue;
    warnings.push_back(
        {Warning::Kind::thermal_layer,
         message("the thermal boundary layer of body ", body,
                 " is not resolved, so its heat may be far off: within one spacing of its wall "
                 "the temperature changes by ",
                 rounded(steps / (heat * diffusivity() * range)),
                 " of its range. Use a spacing that makes this less than 0.3.")});
  }
}

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS class VORTLET_API HeatOutputs<double, Plane, Solo, SolidWalls>;
#endif

}  // namespace vortlet::detail
