#pragma once

// The thermal conditions on the walls at one time, site by site.
//
// The particles sum across a wall by the trapezoidal rule, with rows that are δ apart. The
// Euler-Maclaurin formula gives its two errors of second order. With the time τ = δ²/12κ,
//   the stencils must be given the temperature T_w − τ dT_w/dt, which is T_w delayed by τ;
//   a wall particle must hold T_w · area − τ · (the heat that its site gives in unit time).

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <string_view>

#include "vortlet/walls/detail/regridding/wall_rows.hpp"
#include "vortlet/walls/detail/wall_velocity/wall_velocity.hpp"

namespace vortlet::detail {

struct ThermalSite {
  std::optional<double> temperature;  ///< If it is given.
  double delayed = 0;                 ///< That temperature, as the stencils get it.
  double delay = 0;                   ///< τ. It is 0 where fluid passes through the wall.
  double heating = 0;                 ///< A given flux, times its length.
  double length = 0;                  ///< The site's, or the part of it that has the temperature.
  double chord = 0;                   ///< ∫ n ds over the site's length, along its own normal.
  double area = 0;                    ///< Of the fluid that its wall particle stands for.
  double sliding = 0, inflow = 0;     ///< ∫ w·t ds and ∫ w·n ds, for a wall velocity w.
};

class ThermalSites {
 public:
  ThermalSites(SharedLayout start, double diffusivity)
      : start_(std::move(start)), diffusivity_(diffusivity) {
    const Span<const WallSite> sites = start_->sites();
    for (std::size_t k = 0; k < sites.size(); ++k) {
      const std::size_t before = start_->next_site(k, -1);
      const Vector in = sites[k].position - sites[before].position,
                   out = sites[start_->next_site(k)].position - sites[k].position;
      // The strip up to half the height of the first row, with a sector where the wall turns. The
      // tip of a plate turns by half a circle, and rounding would decide which way.
      const double half = row_height * sites[k].spacing / 2, turn = in.angle_to(out);
      // At a convex corner the nodes around it take the greater part of that sector. With 0.4, the
      // area is within 12% of what a uniform temperature leaves there, for angles from 0° to 90°.
      const double sector = (turn < -3.1 || turn > 0.5 ? 0.4 * std::abs(turn) : turn) * half / 2;
      sites_.push_back({.temperature = {},
                        .chord = (in + out).right().dot(sites[k].normal) / 2,
                        .area = half * std::max(sites[k].length + sector, sites[k].length / 4)});
      for (const auto& [panel, side] : {std::pair(before, -1), {k, 1}}) {
        const double length = start_->panel_length(panel);
        const double arc = sites[k].arc + side * beside * length;
        halves_.push_back({start_->point_at(sites[k].body, arc), length / 2});
      }
    }
  }

  [[nodiscard]] Span<const ThermalSite> all() const { return sites_; }
  const ThermalSite& operator[](std::size_t site) const { return sites_[site]; }
  [[nodiscard]] std::size_t size() const { return sites_.size(); }

  /// Calls the bodies' functions. `velocity` is null if no wall has one.
  void update(double time, const WallVelocity* velocity) {
    for (std::size_t k = 0; k < size(); ++k) {
      ThermalSite& site = sites_[k];
      const Index body = start_->sites()[k].body;
      const WallCondition& wall = BodyAccess::wall(start_->bodies()[body]);
      double sum = 0, count = 0;
      site.heating = site.length = 0;
      for (const Half& half : Span(halves_).subspan(2 * k, 2)) {
        if (const auto given = value_of(wall.temperature_at, "temperature", body, time, half)) {
          sum += *given;
          ++count;
          site.length += half.length;
        } else {
          site.heating +=
              half.length * value_of(wall.heat_flux_at, "heat flux", body, time, half).value_or(0);
        }
      }
      site.temperature = count > 0 ? std::optional(sum / count) : std::nullopt;
      if (count == 0) site.length = start_->sites()[k].length;
      site.sliding = velocity ? velocity->strengths[2 * k] : 0;
      const WallSite& place = start_->sites()[k];
      const bool permeable =
          velocity && velocity->is_permeable({0, place.normal, place.arc, body, place.spacing});
      site.inflow = permeable ? velocity->strengths[2 * k + 1] : 0;
      const double height = row_height * place.spacing;
      site.delay = count > 0 && site.inflow == 0 ? height * height / (12 * diffusivity_) : 0;
    }
  }

  /// After the update at the first stage. `delayed` are as the last step left them.
  void open(Span<const double> delayed) {
    first_.clear();
    for (std::size_t k = 0; k < size(); ++k)
      first_.push_back({sites_[k].temperature.value_or(delayed[k]), delayed[k]});
  }

  /// After each update. It solves τ dT/dt = T_w − T, for a T_w that is linear in the `elapsed`
  /// time.
  void find_delayed(double elapsed) {
    for (std::size_t k = 0; k < size(); ++k) {
      ThermalSite& site = sites_[k];
      site.delayed = site.temperature.value_or(0);
      if (site.delay == 0) continue;
      const double s = elapsed / site.delay;
      site.delayed += (first_[k].delayed - first_[k].given) * std::exp(-s) +
                      (site.delayed - first_[k].given) * (s > 0 ? std::expm1(-s) / s : 0);
    }
  }

 private:
  /// The two sides of a corner may differ. So the functions are called on both sides of a site, at
  /// this share of a panel from it.
  static constexpr double beside = 1e-3;

  struct Half {
    Vector place;
    double length;
  };

  static std::optional<double> value_of(const decltype(WallCondition::temperature_at)& function,
                                        std::string_view name, Index body, double time,
                                        const Half& half) {
    const std::optional<double> value = function ? function(time, half.place) : std::nullopt;
    if (is_finite(value.value_or(0))) return value;
    throw ParameterError(message("the ", name, " of body ", body, " at ", describe(half.place),
                                 " is not finite at time ", time));
  }

  struct Temperatures {
    double given, delayed;
  };

  SharedLayout start_;
  double diffusivity_;
  Buffer<Temperatures> first_;
  Buffer<ThermalSite> sites_;
  Buffer<Half> halves_;  // Two for each site.
};

}  // namespace vortlet::detail
