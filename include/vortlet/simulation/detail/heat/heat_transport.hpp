#pragma once

// The equations of heat, ∂T/∂t + u·∇T = κ ΔT, on the particles and the stencils of the vorticity.
// A particle carries Q, its temperature times its area, so convection needs no term:
//   dQ/dt = κ Fᵀ Q        dΓ/dt = ν Fᵀ Γ + Wᵀ Q
// buoyancy.hpp has W. A stage calls load, then has the Flow build its stencils, and then calls
// diffuse, find_buoyancy and write. Walls change the public arrays between those calls.

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "vortlet/simulation/detail/flow.hpp"
#include "vortlet/simulation/detail/heat/buoyancy.hpp"
#include "vortlet/simulation/detail/stability_guard.hpp"
#include "vortlet/time/step_control.hpp"

namespace vortlet::detail {

/// Calls visit(target, f_ij) for a row of F, in units of 1/h².
template <Callable<Index, double> Visit>
void for_each_weight(const StencilRows& rows, Index slot, Visit visit) {
  rows.visit<2>([&](auto stencils) {
    for (std::size_t k = 0; k < stencils[slot].weights.size(); ++k)
      visit(stencils[slot].targets[k], stencils[slot].weights[k]);
  });
}

template <Real T, DomainPolicy Domain, TeamPolicy Team>
class HeatTransport {
  using OwnFlow = Flow<T, Domain, Team>;

 public:
  // By particle.
  Buffer<double> amounts;    ///< Q
  Buffer<double> corrected;  ///< Q with the scheme's corrections, so that `rates` is κ Fᵀ of it.
  Buffer<double> rates;      ///< dQ/dt
  Buffer<double> sources;    ///< Wᵀ Q. It is empty without buoyancy.

  HeatTransport(const Parameters& parameters, const Team& team)
      : team_(team),
        diffusivity_(parameters.diffusivity.value_or(0)),
        buoyancy_(parameters.buoyancy),
        guard_(false, team, "heat") {}

  [[nodiscard]] double diffusivity() const { return diffusivity_; }
  [[nodiscard]] Vector buoyancy() const { return buoyancy_; }

  /// Before the first stage.
  void open(double time, const State<T>& start) {
    first_time_ = time;
    most_sources_ = 0;
    guard_.template open<T>(start.heat);
    // As for the circulation, upkeep may raise Σ|Q| with no instability.
    guard_.allow(std::max(guard_.template strength<T>(start.heat) - strength_, 0.0));
  }

  void load(const State<T>& state) {
    team_.together([&] { require_finite("the heat", state.heat); });
    amounts.resize_for_overwrite(state.heat.size());
    std::copy(state.heat.begin(), state.heat.end(), amounts.begin());
  }

  void diffuse(OwnFlow& flow) {
    for (Buffer<double>* values : {&amounts, &corrected, &rates})
      values->resize(flow.diffuser->size());
    flow.diffuser->apply_transposed_to_doubles(amounts, rates);
    const StencilView<Domain> view = flow.diffuser->view();
    parallel_for(rates.size(), [&](std::size_t i) {
      rates[i] *= diffusivity_;
      corrected[i] = view.corrected[slot_of(view, i)];
    });
  }

  /// Adds the rates for a change of `corrected` at some particles.
  template <Callable<std::size_t> ParticleOf>
  void diffuse_more(OwnFlow& flow, Span<const double> changes, ParticleOf particle_of) {
    const StencilView<Domain> view = flow.diffuser->view();
    const double scale = diffusivity_ / (view.grid.spacing() * view.grid.spacing());
    output_.assign(view.grid.size(), 0);
    for (std::size_t k = 0; k < changes.size(); ++k) {
      if (changes[k] == 0) continue;
      const Index slot = slot_of(view, particle_of(k));
      for_each_weight(view.rows, slot, [&](Index target, double weight) {
        output_[target] += scale * weight * changes[k];
        output_[slot] -= scale * weight * changes[k];
      });
    }
    add_output(flow, view, rates);
  }

  void find_buoyancy(OwnFlow& flow) {
    if (buoyancy_ == Vector()) return;
    const StencilView<Domain> view = flow.diffuser->view();
    input_.assign(view.grid.size(), 0);
    output_.resize(view.grid.size());
    // F ≈ Δ + c Δ² gives W ≈ (1 + 2c Δ) v·∇. So W takes twice the correction.
    parallel_for(amounts.size(),
                 [&](std::size_t i) { input_[slot_of(view, i)] = 2 * corrected[i] - amounts[i]; });
    if (view.rows.first_order.empty()) {
      second_order_.by_rows(
          BuoyancyRows<2, Domain>{view.grid, view.rows.second_order, buoyancy_.left()}, input_,
          output_);
    } else {
      first_order_.by_rows(
          BuoyancyRows<1, Domain>{view.grid, view.rows.first_order, buoyancy_.left()}, input_,
          output_);
    }
    sources.assign(amounts.size(), 0);
    add_output(flow, view, sources);
  }

  void write(State<T>& all_rates) {
    parallel_for(rates.size(),
                 [&](std::size_t i) { all_rates.heat[i] = static_cast<T>(rates[i]); });
    const Span<T> gamma = all_rates.particles.gamma();
    double total = 0;
    for (std::size_t i = 0; i < sources.size(); ++i) {
      gamma[i] = static_cast<T>(gamma[i] + sources[i]);
      total += std::abs(sources[i]);
    }
    most_sources_ = std::max(most_sources_, total);
  }

  /// After the first stage. A fluid at rest has no velocity to limit the step, so this finds the
  /// time in which buoyancy would move it by about a spacing.
  void measure_acceleration(OwnFlow& flow) {
    if (buoyancy_ == Vector()) return;
    const StencilView<Domain> view = flow.diffuser->view();
    const double most = team_.max(parallel_max(amounts.size(), [&](std::size_t i) {
      const double ratio = view.grid.ratio(slot_of(view, i));
      return std::abs(amounts[i]) / (ratio * ratio * std::max(ratio, 1.0));
    }));
    const double squared = std::pow(view.grid.spacing(), 3) / buoyancy_.length();
    crossing_time_ = most > squared / unbounded ? std::sqrt(squared / most) : unbounded;
  }

  void tighten(StepLimits& limits) const {
    for (double* time : {&limits.cfl, &limits.relative_cfl})
      *time = std::min(*time, crossing_time_);
  }

  /// `created` bounds what the walls have added to Σ|Q|. Returns such a bound for what buoyancy has
  /// added to Σ|Γ|.
  double close(double time, const State<T>& result, double created) {
    team_.together([&] { require_finite("the heat", result.heat); });
    guard_.allow(created);
    next_strength_ = guard_.template check<T>(result.heat);
    return (time - first_time_) * team_sum(team_, most_sources_);
  }

  void commit() {
    guard_.commit();
    strength_ = next_strength_;
  }

 private:
  void add_output(OwnFlow& flow, const StencilView<Domain>& view, Span<double> sums) {
    flow.diffuser->add_to_owners(output_);
    parallel_for(sums.size(), [&](std::size_t i) { sums[i] += output_[slot_of(view, i)]; });
  }

  Team team_;
  double diffusivity_;
  Vector buoyancy_;
  StabilityGuard<Team> guard_;
  double strength_ = 0, next_strength_ = 0;  // Σ|Q| after the last step, and after this one.
  double first_time_ = 0, most_sources_ = 0, crossing_time_ = unbounded;
  TransposedProduct<1> first_order_;
  TransposedProduct<2> second_order_;
  Buffer<double> input_, output_;  // By slot.
};

}  // namespace vortlet::detail
