#pragma once

// The WallVelocity of a user's functions and an outlet. It samples the functions (profile.hpp),
// adds the outlet (outlet.hpp), and builds the sheets (sheet_potential.hpp).

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <utility>

#include "vortlet/walls/detail/layout/wall_particles.hpp"
#include "vortlet/walls/detail/no_slip/panel_quadrature.hpp"
#include "vortlet/walls/detail/regridding/wall_rows.hpp"
#include "vortlet/walls/detail/wall_velocity/outlet.hpp"
#include "vortlet/walls/detail/wall_velocity/sheet_loads.hpp"
#include "vortlet/walls/detail/wall_velocity/sheet_potential.hpp"
#include "vortlet/walls/detail/wall_velocity/wall_velocity.hpp"
#include "vortlet/walls/detail/wall_velocity/warnings.hpp"

namespace vortlet::detail {

/// It is a template because a compiler that knew of it would inline its virtual functions on
/// speculation, also in programs that never make one.
template <Class Tag>
class WallSheets final : public WallVelocity {
 public:
  explicit WallSheets(const WallVelocitySetup& setup)
      : start_(setup.start), layout_(setup.layout), viscosity_(setup.viscosity), outlet_(*start_) {
    bodies_.append(setup.bodies);
    sample(setup);
    find_permeable();
    for (const Facet& facet : all_facets(*layout_)) {
      FacetVelocity& w = profile_[number_of(facet, *layout_)];
      const Placement& placement = layout_->placement(facet.body);
      w = {placement.turned(w.from), placement.turned(w.to)};
    }
    sum_ = sheet_velocity(*layout_, profile_);
    probes = outlet_.probes(*layout_);
    find_strengths();
  }

  [[nodiscard]] Vector at(Index body, double arc) const override {
    const auto [facet, fraction] = place_of(body, arc);
    return profile_[facet].at(fraction);
  }

  [[nodiscard]] bool is_permeable(const WallPoint& wall) const override {
    return is_permeable_[place_of(wall.body, wall.arc - beside * wall.spacing).facet] ||
           is_permeable_[place_of(wall.body, wall.arc + beside * wall.spacing).facet];
  }

  [[nodiscard]] Vector induced(Vector p) const override { return conjugate(sum_.at(p)); }

  void add_slip(FunctionRef<void, std::size_t, Vector> add) const override {
    constexpr std::size_t per_panel = PanelQuadrature<double>::points_per_panel;
    parallel_for(per_panel * layout_->sites().size(), [&](std::size_t k) {
      const WallSite& site = layout_->sites()[k / per_panel];
      const double along = (static_cast<double>(k % per_panel) + 0.5) / per_panel;
      const auto [number, fraction] =
          place_of(site.body, site.arc + along * layout_->panel_length(k / per_panel));
      const Facet& facet = all_facets(*layout_)[number];
      add(k, induced(facet.from + fraction * (facet.to - facet.from) -
                     1e-6 * site.spacing * facet.normal));
    });
  }

  /// A wall particle stays on its site, so this is the velocity at which its circulation passes on
  /// to its neighbours. Only the part across the wall counts, since the no-slip solve makes up for
  /// the rest. As in the hybrid scheme of finite volumes, an outflow takes no more from the
  /// neighbours than diffusion gives them.
  [[nodiscard]] Vector carried(const Shift& shift, const WallVelocity& first) const override {
    const WallPoint& wall = shift.wall;
    if (shift.velocity_factor == 1) return {};
    if (shift.velocity_factor > 0) return (1 - shift.velocity_factor) * at(wall.body, wall.arc);
    if (!first.is_permeable(wall)) return {};
    const double fastest_outflow = 1.5 * viscosity_ / (row_height * wall.spacing);
    Vector sum;
    for (const double side : {-beside, beside}) {
      const auto [facet, fraction] = place_of(wall.body, wall.arc + side * wall.spacing);
      const Vector normal = all_facets(*layout_)[facet].normal;
      sum += std::max(profile_[facet].at(fraction).dot(normal), -fastest_outflow) * normal;
    }
    return 0.5 * sum;
  }

  void find_outlet_rates(FunctionRef<Vector, std::size_t> velocity,
                         Span<double> rates) const override {
    const Index body = layout_->container();
    const auto relative = [&](std::size_t k) {
      // In a sharp corner, a probe may lie beyond the other wall. Anything more gets a warning.
      if (layout_->surface().is_solid(probes[k])) return Vector();
      return layout_->placement(body).unturned(velocity(k) - rigid(body, probes[k]));
    };
    outlet_.find_rates(relative, viscosity_, rates);
  }

  [[nodiscard]] std::optional<Vector> exit_of(const WallLayout& before, Vector from,
                                              Vector to) const override {
    if (const auto wall = before.surface().nearest_point(from)) {
      from = layout_->placement(wall->body).moved(before.placement(wall->body).unmoved(from));
      if (has_left(before, *wall)) return from;
    }
    const Facet* const facet = layout_->surface().first_entered(from, to);
    if (!facet) return std::nullopt;
    const std::size_t number = number_of(*facet, *layout_);
    if (!is_permeable_[number] || profile_[number].mean().dot(facet->normal) >= 0)
      return std::nullopt;
    const double fraction = intersection(from, to, facet->from, facet->to).value();
    return from + fraction * (to - from) - exit_depth * layout_->spacing() * facet->normal;
  }

  void look_ahead(Span<const double> times,
                  FunctionRef<void, Span<const Vector>> visit) const override {
    Buffer<Vector> velocities(times.size());
    for (std::size_t k = 0; k < start_->sites().size(); ++k) {
      const WallSite& site = start_->sites()[k];
      const Body& body = start_->bodies()[site.body];
      const double arc = site.arc + start_->panel_length(k) / 2;
      if (!BodyAccess::wall(body).velocity_at || is_outlet_[place_of(site.body, arc).facet])
        continue;
      const Vector place = start_->point_at(site.body, arc);
      for (std::size_t j = 0; j < times.size(); ++j)
        velocities[j] = given_velocity(body, site.body, times[j], place);
      visit(velocities);
    }
  }

  void add_stored(Impulse& stored) const override { add_sheet_impulse(*layout_, profile_, stored); }
  void add_rates(Impulse& rates) const override {
    add_sheet_rates(*layout_, profile_, bodies_, viscosity_, rates);
  }

  [[nodiscard]] Invariants add_invariants(Invariants sums) const override {
    integrate_profile(*layout_, profile_, [&](const Facet& facet, Vector p, Vector w, double ds) {
      if (layout_->bodies()[facet.body].is_container()) return;
      const double gamma = ds * w.dot(facet.normal.left());
      sums = detail::add_invariants(sums, {gamma, gamma * p, gamma * p.dot(p)});
    });
    return sums;
  }

  [[nodiscard]] std::optional<Warning> warning(Index body) const override {
    const auto found =
        body == layout_->container() ? outlet_warning(*layout_, probes) : std::nullopt;
    return found ? found : resolution_warning(*layout_, profile_, is_outlet_, body);
  }

  void add_wall_pressure(Span<const double> rates, Span<WallValue> values) const override {
    Buffer<double> squared_speeds;
    for (const WallSite& site : layout_->sites()) {
      const Vector before = at(site.body, site.arc - beside * site.spacing),
                   after = at(site.body, site.arc + beside * site.spacing);
      squared_speeds.push_back((before.dot(before) + after.dot(after)) / 2);
    }
    add_sheet_pressure(*layout_, squared_speeds, rates, values);
  }

  /// That is the stream function of a vortex sheet whose strength is ∂(w·n)/∂t.
  void add_source_pressure(Span<const double> rates, Span<const Point<>> points,
                           double length_scale, Span<double> values) const override {
    const auto density = [&](std::size_t site) {
      return rates[2 * site + 1] / layout_->sites()[site].length;
    };
    WallProfile sheet;
    for (const Facet& facet : all_facets(*layout_)) {
      const auto [site, share] = panel_at(facet.body, facet.arc + facet.length / 2);
      const Vector w =
          std::lerp(density(site), density(layout_->next_site(site)), share) * facet.normal.left();
      sheet.push_back({w, w});
    }
    add_stream_function_of(*layout_, sheet, points, length_scale, false, values);
  }

  /// Where convection outweighs diffusion over a spacing, the difference of the two is noise, so it
  /// fades out.
  void correct_slopes(Span<const WallValue> values, Span<double> slopes) const override {
    for (std::size_t k = 0; const WallSite& site : layout_->sites()) {
      const double rate = strengths[2 * k + 1] / (site.length * viscosity_);
      slopes[k] = (slopes[k] + rate * values[k].vorticity) / (1 + std::pow(rate * site.spacing, 2));
      ++k;
    }
  }

  void add_stream_function(Span<const Point<>> points, double length_scale, bool with_cuts,
                           Span<double> values) const override {
    add_stream_function_of(*layout_, profile_, points, length_scale, with_cuts, values);
  }

  /// ½ ∮ (ψ u·t − φ u·n) ds, where φ is the potential of the flow that ψ leaves out.
  [[nodiscard]] double energy(FunctionRef<Buffer<double>, Span<const Point<>>> stream_function,
                              Vector stream, double length_scale) const override {
    const Span<const Facet> facets = all_facets(*layout_);
    Buffer<Point<>> middles;
    for (const Facet& facet : facets) middles.push_back(0.5 * (facet.from + facet.to));
    const Buffer<double> values = stream_function(middles);
    const SheetPotential potential(*layout_, profile_, length_scale);
    double total = 0;
    for (std::size_t f = 0; f < facets.size(); ++f) {
      const Vector u = rigid(facets[f].body, middles[f]) + profile_[f].mean() - stream;
      total += facets[f].length * u.dot(values[f] * facets[f].normal.left() -
                                        potential.source_potential(middles[f]) * facets[f].normal);
    }
    return total / 2;
  }

 private:
  /// In local spacings. A site on a corner has the mean of the values this far to each side.
  static constexpr double beside = 0.01;

  struct Place {
    std::size_t facet;
    double fraction;
  };

  [[nodiscard]] Place place_of(Index body, double arc) const {
    const double perimeter = layout_->perimeter(body);
    arc += arc < 0 ? perimeter : arc >= perimeter ? -perimeter : 0;
    const Facet& facet = facet_at(layout_->surface().wall(body), arc);
    return {number_of(facet, *layout_), (arc - facet.arc) / facet.length};
  }

  /// The panel at an arc length, and the share of it that lies before that.
  [[nodiscard]] std::pair<std::size_t, double> panel_at(Index body, double arc) const {
    std::size_t site = layout_->site_before(body, arc);
    if (arc < layout_->sites()[site].arc) site = layout_->next_site(site, -1);
    return {site, std::remainder(arc - layout_->sites()[site].arc, layout_->perimeter(body)) /
                      layout_->panel_length(site)};
  }

  [[nodiscard]] Vector rigid(Index body, Vector p) const {
    return bodies_.empty() ? Vector() : rigid_velocity(bodies_[body], p);
  }

  /// Writes the profile, with the bodies as they were at the start.
  void sample(const WallVelocitySetup& setup) {
    const Span<const Facet> facets = all_facets(*start_);
    profile_.resize(facets.size());
    is_outlet_.resize(facets.size());
    for (const std::size_t f : outlet_.facets()) is_outlet_[f] = true;
    for (std::size_t f = 0; f < facets.size(); ++f) {
      const Body& body = start_->bodies()[facets[f].body];
      if (BodyAccess::wall(body).velocity_at && !is_outlet_[f])
        profile_[f] = FacetProjection(body, facets[f], setup.time).result();
    }
    if (!outlet_.facets().empty()) {
      outlet = outlet_.fill(*start_, setup.outlet, profile_);
    } else if (start_->container() != no_index) {
      balance_fluxes(facets, setup.time, profile_);
    }
  }

  /// A velocity along a curve crosses a facet by about a twelfth of its squared turn, which must
  /// not count. Nor does 1e-4 of the wall's greatest speed.
  void find_permeable() {
    is_permeable_ = is_outlet_;
    for (Index body = 0; body < start_->bodies().size(); ++body) {
      const double fastest = greatest_speed(*start_, profile_, body);
      for (const Facet& facet : start_->surface().wall(body)) {
        const std::size_t f = number_of(facet, *start_);
        const Vector turn = facet.to_normal - facet.from_normal;
        is_permeable_[f] |=
            std::abs(profile_[f].mean().dot(facet.normal)) > (1e-4 + turn.dot(turn) / 2) * fastest;
        if (is_permeable_[f]) permeable.push_back(all_facets(*layout_)[f]);
      }
    }
  }

  /// Each piece of the sheets is divided linearly between the two sites beside it.
  void find_strengths() {
    circulations.resize(layout_->bodies().size());
    strengths.resize(2 * layout_->sites().size());
    integrate_profile(*layout_, profile_, [&](const Facet& facet, Vector p, Vector w, double ds) {
      const auto [site, share] = panel_at(facet.body, facet.arc + (p - facet.from).length());
      for (std::size_t k = 0; const Vector axis : {facet.normal.left(), facet.normal}) {
        strengths[2 * site + k] += (1 - share) * ds * w.dot(axis);
        strengths[2 * layout_->next_site(site) + k++] += share * ds * w.dot(axis);
      }
      circulations[facet.body] += ds * w.dot(facet.normal.left());
    });
  }

  SharedLayout start_, layout_;
  Buffer<BodyState> bodies_;
  double viscosity_;
  Outlet outlet_;
  WallProfile profile_;
  Buffer<bool> is_outlet_, is_permeable_;  // By facet.
  CauchySum sum_;
};

}  // namespace vortlet::detail
