#pragma once

// The Diffuser for stencils of one order, in one domain, with or without walls.

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/diffusion/detail/building/support_sections.hpp"
#include "vortlet/diffusion/detail/diffuser.hpp"
#include "vortlet/diffusion/detail/reduction.hpp"
#include "vortlet/diffusion/detail/stencil_operator.hpp"
#include "vortlet/particles/detail/validation.hpp"

namespace vortlet::detail {

template <Real T, int Order, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class StencilDiffuser final : public Diffuser<T, Domain, Team> {
  static constexpr int dimension = dimension_of<Domain>;

 public:
  VORTLET_COLD explicit StencilDiffuser(const typename Diffuser<T, Domain, Team>::Setup& setup)
      : settings_(setup.settings),
        team_(setup.team),
        corrections_(setup.rules.corrections),
        operator_(setup.settings, setup.rules, setup.team) {}

  [[nodiscard]] const Settings& settings() const override { return settings_; }
  [[nodiscard]] const Team& team() const override { return team_; }

  void require_valid(const CloudIn<T, Domain>& particles, FieldSpans fields) const override {
    require_valid_input<Walls>(settings_, particles, fields);
  }

  LaplacianReport plan(const Geometry& geometry, double share, const CloudIn<T, Domain>& particles,
                       FieldSpans fields) override {
    diffused_.clear();
    diffused_.resize(particles.size());
    densities_.measure(geometry.grading, particles, team_);
    mark_diffused(densities_.of<T>(particles.gamma()), share);
    for (const Span<const double> field : fields) mark_diffused(densities_.of(field), share);

    new_particles_.clear();
    operator_.build(geometry, diffused_, positions_of(particles));
    for (const Index slot : operator_.inserted_slots())
      new_particles_.push_back(narrow<T>(operator_.grid().position(slot)));

    const double stiffness = operator_.stiffness(corrections_);
    return {operator_.builder().counts(), new_particles_.size(), a_priori_bound(),
            stiffness > 0 ? area() / stiffness : unbounded};
  }

  [[nodiscard]] std::size_t inexact_stencils() const override {
    if (std::same_as<Walls, NoWalls> || !planned()) return 0;
    return static_cast<std::size_t>(std::count(diffused_.begin(), diffused_.end(), 1)) -
           operator_.builder().counts().total();
  }

  [[nodiscard]] bool planned() const override { return operator_.built(); }
  [[nodiscard]] std::size_t size() const override { return operator_.size(); }
  [[nodiscard]] Span<const PointIn<Domain, T>> new_particles() const override {
    return new_particles_;
  }

  bool leaves_at_most(const Geometry& geometry, double share, const CloudIn<T, Domain>& particles,
                      Span<const double> amounts, Span<const double> whole) override {
    densities_.measure(geometry.grading, particles, team_);
    double left_out = 0, total = 0;
    for (const double density : densities_.of(whole)) total += density;
    for (std::size_t i = 0; const double density : densities_.of(amounts)) {
      if (i >= diffused_.size() || !diffused_[i]) left_out += std::abs(density);
      ++i;
    }
    return left_out <= share * total;
  }

  void apply_transposed(Span<const T> amounts, Span<T> rates,
                        Buffer<WallStencilMoments>* near_walls) override {
    write(operator_.apply_transposed(amounts, corrections_, near_walls), rates);
  }

  void apply_transposed_to_doubles(Span<const double> amounts, Span<double> rates) override {
    write(operator_.apply_transposed(amounts, corrections_), rates);
  }

  void differentiate(Span<const double> values, Span<double> laplacians) override {
    write(operator_.differentiate(values, corrections_), laplacians);
  }

  [[nodiscard]] StencilRows rows() const override { return operator_.rows(corrections_); }

  [[nodiscard]] StencilView<Domain> view() const override {
    return {rows(), operator_.grid(), operator_.inserted_slots(), operator_.last_input()};
  }

  void add_to_owners(Span<double> by_slot) override { operator_.add_to_owners(by_slot); }

  GridStorage<Domain> lend() override { return operator_.lend(); }

  void follow(const Rearrangement& change) override {
    if (change.all_new) operator_.builder().supports().clear();
    if (!change.new_index.empty()) relabel(operator_.builder().supports(), change.new_index);
  }

  void save(StateSink& sink) const override {
    if constexpr (dimension == 2) save_supports(sink, operator_.builder().supports());
  }

  void load(const StateSource& source) override {
    if constexpr (dimension == 2) {
      if (team_.size() == 1) load_supports(source, operator_.builder().supports());
    }
  }

 private:
  [[nodiscard]] double area() const { return settings_.spacing * settings_.spacing; }

  VORTLET_NOINLINE void mark_diffused(Span<const double> amounts, double share) {
    const double threshold = weakest_.threshold(amounts, share, team_);
    parallel_for(diffused_.size(), [=, flags = diffused_.data()](std::size_t i) {
      flags[i] |= std::abs(amounts[i]) >= threshold;
    });
  }

  /// Σ f |r|² = 4 gives |f_ii| ≤ 4/r², and c ≤ (1.5 R)²/16 even on a widened neighbourhood. In
  /// space these are 6 and 20.
  [[nodiscard]] double a_priori_bound() const {
    const Ring& ring = settings_.ring;
    const double outflow = 2 * dimension / (ring.inner * ring.inner);
    const double growth =
        2 * std::pow(widening * ring.outer, 2) / (dimension == 3 ? 20 : 16) * outflow;
    const double factor =
        1 + (corrections_ > 0 ? growth : 0) + (corrections_ > 1 ? 14.0 / 9 * growth * growth : 0);
    return area() / (outflow * factor);
  }

  template <Real Value>
  VORTLET_NOINLINE void write(Span<const double> by_slot, Span<Value> output) const {
    const double scale = 1 / area();
    parallel_for(size(), [&](std::size_t i) {
      output[i] = static_cast<Value>(scale * by_slot[operator_.slot(i)]);
    });
  }

  Settings settings_;
  Team team_;
  int corrections_;
  StencilOperator<Order, Domain, Team, Walls> operator_;
  WeakestShare weakest_;
  Densities densities_;
  Buffer<std::uint8_t> diffused_;
  Buffer<PointIn<Domain, T>> new_particles_;
};

template <Real T, StencilScheme Scheme>
using DiffuserOf = Part<Diffuser<T, typename Scheme::Domain, typename Scheme::Team>,
                        StencilDiffuser<T, Scheme::order, typename Scheme::Domain,
                                        typename Scheme::Team, typename Scheme::Walls>>;

template <Real T, StencilScheme Scheme>
DiffuserOf<T, Scheme> make_diffuser(const Settings& settings, const typename Scheme::Team& team) {
  return DiffuserOf<T, Scheme>({settings, StencilRules::of<T, Scheme>(settings), team});
}

#ifdef VORTLET_COMPILED
VORTLET_IN_PLANE struct VORTLET_API
    Factory<Diffuser<double, Plane, Solo>, StencilDiffuser<double, 1, Plane, Solo, NoWalls>>;
VORTLET_IN_PLANE struct VORTLET_API
    Factory<Diffuser<double, Plane, Solo>, StencilDiffuser<double, 2, Plane, Solo, NoWalls>>;
VORTLET_IN_PERIODIC struct VORTLET_API
    Factory<Diffuser<double, Periodic, Solo>, StencilDiffuser<double, 1, Periodic, Solo, NoWalls>>;
VORTLET_IN_PERIODIC struct VORTLET_API
    Factory<Diffuser<double, Periodic, Solo>, StencilDiffuser<double, 2, Periodic, Solo, NoWalls>>;
#endif

}  // namespace vortlet::detail
