#pragma once

// The system of equations of a flow with heat and walls. The stencils treat every wall as
// insulated, and the wall particles supply the rest. After the walled system, a stage does this:
//   1. It solves for the stiff terms in the refined zones.
//   2. It gives each wall particle with a given temperature the heat of the Dirichlet condition.
//   3. It finds the rates of diffusion and the sources of buoyancy.
//   4. It adds given fluxes to the wall particles, and what a wall velocity carries.
// The integrator sums the rates of the wall particles like any others. At the end of the step,
// those with a given temperature are set back to it, and that change is the heat that the wall has
// given. So the balance of heat holds to rounding. State::integrals sums what each site gives in 4.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

#include "vortlet/simulation/detail/heat/heat_outputs.hpp"
#include "vortlet/simulation/detail/heat/heated_system.hpp"
#include "vortlet/simulation/detail/walls/heat/zone_heat.hpp"
#include "vortlet/simulation/detail/walls/walled_system.hpp"
#include "vortlet/walls/detail/heat/heat_history.hpp"

namespace vortlet::detail {

template <Real T, TeamPolicy Team>
class HeatedSystem<SolidWalls, T, Plane, Team> final : public SystemOf<SolidWalls, T, Plane, Team> {
  using Base = SystemOf<SolidWalls, T, Plane, Team>;
  using OwnFlow = Flow<T, Plane, Team>;

 public:
  VORTLET_COLD explicit HeatedSystem(const typename Base::Setup& setup)
      : Base(setup),
        team_(setup.team),
        regridded_(setup.regridded),
        history_(this->bodies().start()),
        sites_(this->stage().layout, setup.parameters.diffusivity.value_or(0)),
        heat_(setup.parameters, team_),
        zone_heat_(setup.parameters, team_),
        zeros_(sites_.size()) {
    this->further_integrals_ = sites_.size();
  }

  [[nodiscard]] const HeatHistory& heat_history() const { return history_; }
  [[nodiscard]] const ThermalSites& sites() const { return sites_; }

  /// The sheet −T v·n of buoyancy.hpp.
  void add_wall_sources(const WallLayout& now, Span<double> rates) const override {
    for (std::size_t k = 0; k < rates.size(); ++k)
      rates[k] -= history_.temperatures[k] * sites_[k].chord *
                  heat_.buoyancy().left().dot(now.sites()[k].normal);
  }

  double first_stage(OwnFlow& flow, double time, State<T>& start, State<T>& rates) override {
    first_time_ = time;
    heat_.open(time, start);
    const double stable_step = Base::first_stage(flow, time, start, rates);
    place_sites(time, start);
    find_rates(flow, start, rates);
    heat_.measure_acceleration(flow);
    if (this->zones()) zone_heat_.note_first(*this->zones(), this->stage().layout, sites_, start);
    return stable_step;
  }

  void prepare_stages(double euler_step) override {
    Base::prepare_stages(euler_step);
    if (this->zones()) zone_heat_.prepare(*this->zones(), euler_step);
  }

  double later_stage(OwnFlow& flow, double time, State<T>& state, State<T>& rates) override {
    const double stable_step = Base::later_stage(flow, time, state, rates);
    solve_stiff(time, state);
    find_rates(flow, state, rates);
    return stable_step;
  }

  double end_step(OwnFlow& flow, double time, State<T>& result) override {
    const double created = Base::end_step(flow, time, result);
    solve_stiff(time, result);
    return created + heat_.close(time, result, reset_wall_particles(time - first_time_, result));
  }

  Point<> commit(double step) override {
    heat_.commit();
    history_.rates.advance(step, zeros_, given_);
    for (std::size_t k = 0; k < given_.size(); ++k) {
      history_.totals[layout().sites()[k].body] += given_[k];
      history_.temperatures[k] = sites_[k].temperature ? sites_[k].delayed : temperatures_[k];
    }
    std::swap(history_.excess, excess_);
    return Base::commit(step);
  }

  void tighten(StepLimits& limits) const override {
    Base::tighten(limits);
    heat_.tighten(limits);
  }

  VORTLET_COLD void complete(State<T>& state) override {
    state.heated = true;
    state.extend_heat();
    Cloud<T> heat = heat_cloud(state);
    Base::complete(state);
    // The order in which this leaves the particles depends on their positions alone.
    place_wall_particles(layout_of(*state.geometry), heat, team_);
    state.heat.clear();
    state.heat.append(heat.gamma());
  }

  VORTLET_COLD void save(StateSink& sink) const override {
    Base::save(sink);
    history_.save(sink, this->bodies().start());
  }

  VORTLET_COLD void load(const StateSource& source, State<T>& state) override {
    Base::load(source, state);
    history_.load(source, this->bodies().start());
  }

 private:
  [[nodiscard]] const WallLayout& layout() const { return *this->stage().layout; }
  [[nodiscard]] Span<T> by_site(State<T>& state) const {
    return Span(state.integrals).subspan(this->own_integrals(), sites_.size());
  }

  /// Beside a cold wall the heat is weak, but its slope is the flux. So the field needed_ makes the
  /// reduction keep the wall particles, and all near them that have any heat.
  double diffuse(OwnFlow& flow, State<T>& state, State<T>& rates,
                 Buffer<WallStencilMoments>* near_walls) override {
    heat_.load(state);
    needed_.assign(state.heat.size(), 0);
    for (const Shift& shift : this->stage().sources.shifts()) {
      if (BodyAccess::gives_heat(layout().bodies()[shift.wall.body]) &&
          (shift.velocity_factor == 0 || state.heat[shift.particle] != 0))
        needed_[shift.particle] = std::pow(layout().surface().coarseness(shift.wall.spacing), 2);
    }
    const std::array fields{Span<const double>(heat_.amounts), Span<const double>(needed_)};
    return flow.diffuse(state, rates, near_walls, fields);
  }

  /// Finds the conditions, and this rank's wall particles.
  void place_sites(double time, const State<T>& state) {
    team_.together([&] { sites_.update(time, this->stage().velocity.get()); });
    own_.clear();
    for (const Shift& shift : this->stage().sources.shifts()) {
      if (shift.velocity_factor != 0) continue;
      const Index site = layout().site_at(state.particles.position(shift.particle));
      if (site != no_index) own_.push_back({shift.particle, site});
    }
    if (time == first_time_) sites_.open(first_temperatures(state));
    sites_.find_delayed(time - first_time_);
  }

  /// Before the first step they are those of the wall particles, which may come from a snapshot.
  Span<const double> first_temperatures(const State<T>& start) {
    if (history_.rates.last_step() > 0) return history_.temperatures;
    temperatures_.assign(sites_.size(), 0);
    for (const auto& [i, k] : own_) temperatures_[k] = start.heat[i] / sites_[k].area;
    team_.sum(temperatures_);
    return temperatures_;
  }

  /// Step 1.
  void solve_stiff(double time, State<T>& state) {
    place_sites(time, state);
    if (this->zones()) zone_heat_.solve_stiff(*this->zones(), sites_, state.heat, by_site(state));
  }

  /// Steps 2 to 4.
  void find_rates(OwnFlow& flow, const State<T>& state, State<T>& rates) {
    const Stopwatch stopwatch(flow.statistics.seconds.diffusion);
    heat_.load(state);
    const StencilView<Plane> view = flow.diffuser->view();
    list_stencils(view, state);
    impose_temperatures(heat_.amounts);
    heat_.diffuse(flow);
    // With the correction the rate is Fᵀ (Q − Fᵀ c Q), and the condition must also hold for the
    // term in brackets.
    impose_temperatures(heat_.corrected);
    if (view.rows.corrections > 0)
      heat_.diffuse_more(flow, changes_, [&](std::size_t k) { return own_[k].particle; });
    heat_.find_buoyancy(flow);

    site_rates_.assign(sites_.size(), 0);
    if (this->zones()) zone_heat_.add_rates(*this->zones(), layout(), sites_, heat_, site_rates_);
    if (this->stage().velocity) add_sliding();
    for (const auto& [i, k] : own_) {
      heat_.rates[i] += sites_[k].heating;
      site_rates_[k] += sites_[k].heating;
    }
    for (std::size_t k = 0; T & rate : by_site(rates)) rate = static_cast<T>(site_rates_[k++]);
    heat_.write(rates);
  }

  void list_stencils(const StencilView<Plane>& view, const State<T>& state) {
    condition_.clear(sites_.size());
    const double per_area = 1 / (view.grid.spacing() * view.grid.spacing());
    for (const Shift& shift : this->stage().sources.shifts()) {
      const Index slot = slot_of(view, shift.particle);
      const Vector p = state.particles.position(shift.particle);
      Vector moment;
      for_each_weight(view.rows, slot, [&](Index target, double weight) {
        moment += per_area * weight * (Vector(view.grid.position(target)) - p);
      });
      // Without mirror images it is zero, to rounding.
      if (moment.length() * shift.wall.spacing > 1e-6)
        condition_.add(layout(), shift.particle, p, shift.wall, moment);
    }
    if (this->zones()) zone_heat_.add_stencils(*this->zones(), layout(), condition_);
    condition_.complete(layout(), team_);
  }

  /// It notes its changes_, and the temperatures_ of this rank's sites.
  void impose_temperatures(Span<double> amounts) {
    // In a corner, wall particles are among each other's terms. There this estimate serves.
    changes_.clear();
    for (const auto& [i, k] : own_) {
      changes_.push_back(-amounts[i]);
      if (sites_[k].temperature) amounts[i] = sites_[k].delayed * sites_[k].area;
    }
    condition_.sum_terms(amounts, team_);
    temperatures_.assign(sites_.size(), 0);
    for (std::size_t n = 0; const auto& [i, k] : own_) {
      if (sites_[k].temperature) amounts[i] = condition_.heat_for(k, sites_[k]);
      changes_[n++] += amounts[i];
      temperatures_[k] = condition_.temperature_for(k, sites_[k], amounts[i]);
    }
  }

  /// Wall particles stay where they are, so their heat passes along a sliding wall from site to
  /// site. They hold a layer of only h/2, so upwind differences keep the second order. In a refined
  /// zone the heat is slowed to stay stable.
  void add_sliding() {
    passing_.assign(sites_.size(), 0);
    for (const auto& [i, k] : own_) {
      const ThermalSite& site = sites_[k];
      const WallSite& wall = layout().sites()[k];
      const double heat = site.temperature ? *site.temperature * site.area : heat_.amounts[i];
      const double passed = heat * std::abs(site.sliding) / (wall.length * wall.length) *
                            std::min(wall.spacing / layout().spacing(), 1.0);
      passing_[k] -= passed;
      passing_[layout().next_site(k, site.sliding > 0 ? 1 : -1)] += passed;
    }
    team_.sum(passing_);
    for (const auto& [i, k] : own_) heat_.rates[i] += passing_[k];
  }

  /// Writes what each site has given in the step. Returns a bound on what that added to Σ|Q|.
  /// thermal_sites.hpp says what a wall particle must hold.
  double reset_wall_particles(double step, State<T>& result) {
    given_.clear();
    for (const T sum : by_site(result)) given_.push_back(sum);
    double created = 0;
    for (const double sum : given_) created += std::abs(sum);
    excess_.assign(sites_.size(), 0);
    for (const auto& [i, k] : own_) {
      const ThermalSite& site = sites_[k];
      if (!site.temperature) continue;
      // The mean is over 20τ, which is about ten steps. Over fewer, the flux scatters more.
      if (!regridded_ && site.delay > 0)
        excess_[k] = std::lerp(history_.excess[k], heat_.amounts[i] - site.delayed * site.area,
                               step / (step + 20 * site.delay));
      const double lack = *site.temperature * site.area + excess_[k] - result.heat[i];
      const auto heat = static_cast<T>(result.heat[i] + lack / (1 + site.delay / step));
      given_[k] += static_cast<double>(heat) - std::exchange(result.heat[i], heat);
      created += 2 * std::abs(lack);
    }
    for (Buffer<double>* values : {&given_, &temperatures_, &excess_}) team_.sum(*values);
    return team_sum(team_, created);
  }

  struct WallParticle {
    Index particle, site;
  };

  Team team_;
  bool regridded_;
  HeatHistory history_;  // Only commit and load change it.

  ThermalSites sites_;
  HeatTransport<T, Plane, Team> heat_;
  DirichletCondition condition_;
  ZoneHeat<T, Team> zone_heat_;
  double first_time_ = 0;
  Buffer<WallParticle> own_;
  Buffer<double> needed_;                                                        // By particle.
  Buffer<double> changes_;                                                       // As own_.
  Buffer<double> zeros_, given_, site_rates_, temperatures_, excess_, passing_;  // By site.
};

#ifdef VORTLET_COMPILED
VORTLET_IN_WALLS struct VORTLET_API
    Factory<FlowSystem<double, Plane, Solo>, HeatedSystem<SolidWalls, double, Plane, Solo>>;
#endif

}  // namespace vortlet::detail
