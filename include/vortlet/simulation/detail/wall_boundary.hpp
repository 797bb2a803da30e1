#pragma once

// No-slip walls in a simulation, with no splitting. Wall particles diffuse like any others, which
// is how vorticity enters the fluid, and each stage solves for the circulation that they then lack.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "vortlet/walls/detail/nudge.hpp"
#include "vortlet/walls/detail/far_wake.hpp"
#include "vortlet/simulation/detail/boundary.hpp"
#include "vortlet/walls/detail/budget.hpp"
#include "vortlet/walls/detail/rates.hpp"
#include "vortlet/walls/detail/wall_values.hpp"
#include "vortlet/walls/detail/wall_vorticity.hpp"
#include "vortlet/walls/walled.hpp"

namespace vortlet::detail {

template <Real T, SimulationScheme Scheme>
class Boundary<SolidWalls, T, Scheme> {
  using Team = typename Scheme::Team;
  static_assert(std::derived_from<typename Scheme::Integrator, RungeKutta>,
                "Imex does not work with walls: use an explicit integrator");
  static_assert(!std::derived_from<Scheme, PaperScheme>,
                "PaperScheme does not work with walls: use another scheme");

 public:
  Boundary(const Parameters& parameters, const Settings& settings, const Team& team)
      : team_(team),
        viscosity_(checked_viscosity(parameters, *settings.walls)),
        condition_(settings.walls, team),
        ledger_(layout()),
        offsets_(layout()),
        opening_offsets_(layout()),
        closing_offsets_(layout()),
        changes_(ledger_.entries().size() + sites()),
        jumps_(changes_.size()),
        rates_(changes_.size()),
        held_back_(sites()),
        next_held_back_(sites()), stream_(parameters.stream), distance_(layout()), far_wake_(parameters, layout()), nudge_(parameters, layout()) {}

  [[nodiscard]] const WallLayout& layout() const { return condition_.layout(); }

  [[nodiscard]] Loads loads(std::size_t body) const {
    require("the body's number", static_cast<double>(body), body < layout().bodies().size(),
            "less than ", layout().bodies().size());
    return ledger_.loads(static_cast<Index>(body), rates_.present());
  }

  [[nodiscard]] std::vector<WallValue> wall_values(const Cloud<T>& particles) {
    sources(particles);
    std::vector<WallValue> values = pressures();
    add_wall_vorticity(layout(), condition_.acting, viscosity_, team_, values);
    return values;
  }

  void admit(Phase<T>& phase) {
    team_.together([&] {
      require_in_fluid(layout(), phase.particles);
      require_in_fluid(layout(), phase.tracers, "tracer");
    });
    seat_wall_particles(layout(), phase.particles, team_);
    for (Cloud<T>* points : {&phase.particles, &phase.tracers}) lift_off_walls(layout(), *points);
  }

  void settle(Cloud<T>& particles, bool fresh, OuterFlow<T> auto outer) {
    if (fresh) {
      condition_.balance_container(particles,
                                   [&](Index i, T gamma) { particles.gamma()[i] = gamma; });
      solve(particles, outer);
    } else {
      sources(particles);
    }
    book_offsets(particles, offsets_);
  }

  [[nodiscard]] Invariants dropped() const { return far_wake_.dropped(); }
  [[nodiscard]] bool nudged() const { return nudge_.given(); }

  Rearrangement tend_wake(Cloud<T>& particles) {
    nudge_.apply(layout(), particles);
    return far_wake_.drop(distance_, particles, team_);
  }

  void open(Phase<T>& start, OuterFlow<T> auto outer) {
    start.integrals.assign(ledger_.entries().size(), 0);
    last_seen_.copy(start);
    solve(start.particles, outer);
    solved_ = true;
    book_offsets(start.particles, opening_offsets_);
    ledger_.clear();
    total(offsets_, opening_offsets_, jumps_);
  }

  void constrain(Phase<T>& phase, OuterFlow<T> auto outer) {
    if (std::exchange(solved_, false)) return;
    confine(phase);
    solve(phase.particles, outer);
  }

  const Cloud<T>& stage_sources(const Cloud<T>& particles) {
    condition_.acting.extend(layout(), particles);
    for (std::size_t i = last_seen_.particles.size(); i < particles.size(); ++i)
      last_seen_.particles.add(particles.position(i), 0);
    return condition_.acting.cloud();
  }

  void restrain(const Phase<T>& phase, Phase<T>& rates, const Diffuser<T, Scheme>& diffuser) {
    ledger_.clear();
    book_held_back(phase.particles, rates.particles);
    book_mirrored(diffuser.rows());
    std::transform(ledger_.entries().begin(), ledger_.entries().end(), rates.integrals.begin(),
                   [](double rate) { return static_cast<T>(rate); });
    restrain(condition_.acting, rates.particles);
    restrain(points_, rates.tracers);
  }

  double close(Phase<T>& result, OuterFlow<T> auto outer) {
    constrain(result, outer);
    book_offsets(result.particles, closing_offsets_);
    std::copy(result.integrals.begin(), result.integrals.end(), ledger_.entries().begin());
    team_.sum(ledger_.entries());
    team_.sum(next_held_back_);
    total(opening_offsets_, closing_offsets_, changes_);
    double created = 0;
    for (std::size_t k = changes_.size() - sites(); k < changes_.size(); ++k)
      created += std::abs(jumps_[k]) + std::abs(changes_[k]);
    return created;
  }

  void commit(double step) {
    rates_.advance(step, jumps_, changes_);
    Vector push;
    for (Index body = 0; body < layout().bodies().size(); ++body) push += ledger_.loads(body, changes_).force;
    nudge_.commit(step * stream_, push);
    far_wake_.commit(step, step * stream_);
    std::swap(offsets_, closing_offsets_);
    std::swap(held_back_, next_held_back_);
  }

  const Cloud<T>& sources(const Cloud<T>& particles) {
    condition_.acting.survey(layout(), particles);
    return condition_.acting.cloud();
  }

  const Cloud<T>& probes(const Cloud<T>& points) {
    points_.survey(layout(), points);
    return points_.cloud();
  }

  void restrain_probes(const Cloud<T>& points, Cloud<T>& velocities) {
    restrain(points_, velocities);
    for (std::size_t i = 0; i < points.size(); ++i) {
      if (layout().surface().is_solid(points.position(i)))
        velocities.x()[i] = velocities.y()[i] = 0;
    }
  }

  void correct_vorticity(const Cloud<T>& particles, std::span<const Point<T>> points,
                         std::span<T> values) const {
    WallVorticity beside_walls(layout(), particles, wall_slopes(layout(), pressures(), viscosity_),
                               team_);
    for (std::size_t i = 0; i < points.size(); ++i)
      values[i] = static_cast<T>(beside_walls.at(points[i]).value_or(values[i]));
  }

  void save(StateSink auto& sink) const {
    SolidWalls::save(sink, layout().bodies());
    rates_.save(sink);
 far_wake_.save(sink);
 nudge_.save(sink);
    sink.common("loads.held_back", std::span<const double>(held_back_));
  }

  void load(const StateSource auto& source) {
    far_wake_.load(source);
 nudge_.load(source);
 if (rates_.load(source)) source.read("loads.held_back", 0, std::span(held_back_));
  }

 private:
  static double checked_viscosity(const Parameters& parameters, const WallLayout& layout) {
    require("viscosity", parameters.viscosity, parameters.viscosity > 0 || layout.bodies().empty(),
            "greater than 0 for the fluid not to slip along a wall");
    require_no_stream_in_container(layout, parameters.stream);
    return parameters.viscosity;
  }

  [[nodiscard]] std::size_t sites() const { return layout().sites().size(); }
  [[nodiscard]] std::vector<WallValue> pressures() const {
    return wall_pressures(layout(), rates_.present().last(sites()), held_back_);
  }

  /// Writes the ledger's entries, with the last solve and the change of the offsets, and then what
  /// that solve added to each site.
  void total(const Ledger& before, const Ledger& after, std::span<double> sums) {
    const std::span<const double> added = condition_.changes();
    for (std::size_t k = 0; k < sites(); ++k)
      ledger_.create(layout().sites()[k].body, Cause::pressure, added[k],
                     layout().sites()[k].position);
    for (std::size_t k = 0; k < ledger_.entries().size(); ++k)
      sums[k] = ledger_.entries()[k] + after.entries()[k] - before.entries()[k];
    std::copy(added.begin(), added.end(), sums.last(sites()).begin());
  }

  void solve(Cloud<T>& particles, OuterFlow<T> auto outer) {
    condition_.solve(particles, outer, [&](Index i, T gamma) { particles.gamma()[i] = gamma; });
  }

  static void restrain(const Acting<T>& acting, Cloud<T>& velocities) {
    const std::span<T> u = velocities.x(), v = velocities.y();
    acting.restrain(u, v);
  }

  /// The velocity vanishes at a wall, but a finite step can still cut a corner.
  void confine(Phase<T>& phase) {
    for (const auto kind : {&Phase<T>::particles, &Phase<T>::tracers}) {
      Cloud<T>& now = phase.*kind;
      Cloud<T>& before = last_seen_.*kind;
      parallel_for(now.size(), [&](std::size_t i) {
        const Point<T> p = narrow<T>(layout().confined(before.position(i), now.position(i)));
        now.x()[i] = before.x()[i] = p.x;
        now.y()[i] = before.y()[i] = p.y;
      });
    }
  }

  void book_offsets(const Cloud<T>& particles, Ledger& ledger) const {
    ledger.clear();
    for (const auto& [i, contact, shift, damping] : condition_.acting.offsets())
      ledger.move(contact.body, Cause::friction, particles.gamma()[i], particles.position(i), shift,
                  shift.dot(shift));
    team_.sum(ledger.entries());
  }

  /// A row that meets its equations without mirrors has no drift, and a spread of 4.
  void book_mirrored(const auto& rows) {
    for (const auto& [slot, contact] : rows.walls().band()) {
      const auto& stencil = rows.stencils()[slot];
      if (stencil.outflow() == 0) continue;
      const Vector p = rows.grid().position(slot);
      Vector drift;
      double spread = 0;
      for (std::size_t k = 0; k < stencil.weights.size(); ++k) {
        const Vector way = rows.grid().offset(slot, rows.grid().position(stencil.targets[k]));
        drift += stencil.weights[k] / layout().spacing() * way;
        spread += stencil.weights[k] * way.dot(way);
      }
      ledger_.move(contact.body, Cause::friction, viscosity_ * rows.last_spread()[slot], p, drift,
                   spread - 4);
    }
  }

  /// Particles move from their own places at the damped velocity, where a free one would move from
  /// its acting place at the full one.
  void book_held_back(const Cloud<T>& particles, const Cloud<T>& velocities) {
    std::fill(next_held_back_.begin(), next_held_back_.end(), 0);
    for (const auto& [i, contact, shift, damping] : condition_.acting.offsets()) {
      const Vector p = particles.position(i), u = velocities.position(i);
      const double gamma = particles.gamma()[i];
      ledger_.move(contact.body, Cause::pressure, gamma, p, (damping - 1) * u, -2 * shift.dot(u));
      if (damping < 1)
        spread_along(layout(), contact.body, contact.arc,
                     gamma * (1 - damping) * u.dot(contact.normal.left()), next_held_back_);
    }
  }

  Team team_;
  double viscosity_;
  WallCondition<T, Team> condition_;
  Acting<T> points_;
  Phase<T> last_seen_;   // At the stage before.
  bool solved_ = false;  // Whether open has already done the first stage's work.
  Ledger ledger_;
  Ledger offsets_, opening_offsets_, closing_offsets_;
  std::vector<double> changes_, jumps_;  // Totals, in this step and in the upkeep before it.
  Rates rates_;
  std::vector<double> held_back_, next_held_back_;
 Vector stream_;
 WallDistance distance_;
 FarWake far_wake_;
 Nudge nudge_;
};

}  // namespace vortlet::detail
