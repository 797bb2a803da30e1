#pragma once

// The reduced Laplacian of section 3.5: stencils for the particles that matter, and
// dΓ/dt = ν Fᵀ Γ on them. It trusts its input, which Laplacian and Flow check.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "vortlet/core/detail/saving.hpp"
#include "vortlet/core/detail/settings.hpp"
#include "vortlet/diffusion/detail/reduction.hpp"
#include "vortlet/diffusion/detail/sparse_export.hpp"
#include "vortlet/diffusion/detail/stencil_operator.hpp"
#include "vortlet/diffusion/detail/support_sections.hpp"
#include "vortlet/diffusion/report.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/particles/detail/rearrangement.hpp"

namespace vortlet::detail {

template <Real T, StencilScheme Scheme>
class Diffuser {
 public:
  Diffuser(const Settings& settings, const typename Scheme::Team& team)
      : settings_(settings),
        team_(team),
        operator_(settings,
                  {settings.ring, Scheme::small_neighbourhoods, Scheme::fill_every_segment,
                   Scheme::least_error, Scheme::keep_supports, std::same_as<T, float>,
                   Scheme::corrected_twice},
                  team) {}

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const auto& team() const { return team_; }
  [[nodiscard]] const auto& rows() const { return operator_; }

  /// Builds stencils for all but the weakest `share` of the circulation and of each field.
  template <Particles Storage, Field... Fields>
  LaplacianReport plan(double share, const Storage& particles, const Fields&... fields) {
    resize(diffused_, size_of(particles));
    std::fill(diffused_.begin(), diffused_.end(), 0);
    densities_.measure(settings_.grading, particles, team_);
    mark_diffused(densities_.of(particles), share);
    (mark_diffused(densities_.of(fields), share), ...);

    new_particles_.clear();
    operator_.build(diffused_, positions_of(particles));
    for (const Index slot : operator_.inserted_slots())
      new_particles_.push_back(narrow<T>(operator_.grid().position(slot)));
    const double stiffness = operator_.stiffness(corrections);
    return {operator_.builder().counts(), new_particles_.size(), a_priori_bound(),
            stiffness > 0 ? area() / stiffness : unbounded};
  }

  [[nodiscard]] auto lend() { return operator_.lend(); }
  [[nodiscard]] bool planned() const { return operator_.built(); }
  [[nodiscard]] std::size_t size() const { return operator_.size(); }
  [[nodiscard]] std::span<const Point<T>> new_particles() const { return new_particles_; }

  /// Whether the last plan leaves at most a share of `whole` undiffused in `amounts`. It weighs
  /// them as plan does, or no plan might ever satisfy it.
  template <Particles Storage, Field Values>
  bool leaves_at_most(double share, const Storage& particles, const Values& amounts,
                      const Values& whole) {
    densities_.measure(settings_.grading, particles, team_);
    double left_out = 0, total = 0;
    for (std::size_t i = 0; i < size_of(amounts); ++i) {
      total += densities_.of(whole)(i);
      if (i >= diffused_.size() || !diffused_[i]) left_out += std::abs(densities_.of(amounts)(i));
    }
    return left_out <= share * total;
  }

  /// rates = Fᵀ amounts
  template <Amounts In, Field Out>
  void spread(const In& amounts, Out& rates) {
    write(operator_.spread(amounts_of(amounts), corrections), rates);
  }

  /// laplacians = F values
  template <Field In, Field Out>
  void differentiate(const In& values, Out& laplacians) {
    write(operator_.differentiate(amounts_of(values), corrections), laplacians);
  }

  /// matrix = identity·I + weight·Fᵀ
  void assemble(double identity, double weight, RowMatrix& matrix) const {
    detail::assemble<corrections>(operator_, identity, weight, matrix);
  }

  /// Takes the walls and the grading of bodies that have moved.
  void relocate(const Settings& settings) {
    settings_ = settings;
    operator_.relocate(settings);
  }

  void follow(const Rearrangement& change) {
    if (change.all_new) operator_.builder().supports().clear();
    if (!change.new_index.empty()) relabel(operator_.builder().supports(), change.new_index);
  }

  void save(StateSink auto& sink) const { save_supports(sink, operator_.builder().supports()); }
  void load(const StateSource auto& source) {
    if (team_.size() == 1) load_supports(source, operator_.builder().supports());
  }

 private:
  static constexpr int corrections = !Scheme::corrected ? 0 : Scheme::corrected_twice ? 2 : 1;

  [[nodiscard]] double area() const { return settings_.spacing * settings_.spacing; }

  template <std::invocable<std::size_t> Amount>
  void mark_diffused(Amount amount, double share) {
    const double threshold = weakest_.threshold(diffused_.size(), amount, share, team_);
    parallel_for(diffused_.size(), [=, flags = diffused_.data()](std::size_t i) {
      flags[i] |= std::abs(amount(i)) >= threshold;
    });
  }

  /// Σ f |r|² = 4 gives |f_ii| ≤ 4/r², and c ≤ (1.5 R)²/16 even on a widened neighbourhood.
  [[nodiscard]] double a_priori_bound() const {
    const Ring& ring = settings_.ring;
    const double outflow = 4 / (ring.inner * ring.inner);
    const double growth = 2 * std::pow(widening * ring.outer, 2) / 16 * outflow;
    const double factor =
        1 + (corrections > 0 ? growth : 0) + (corrections > 1 ? 14.0 / 9 * growth * growth : 0);
    return area() / (outflow * factor);
  }

  template <Field Out>
  void write(std::span<const double> by_slot, Out& output) const {
    using Value = std::remove_reference_t<decltype(entry(output, 0))>;
    const double scale = 1 / area();
    parallel_for(size(), [&](std::size_t i) {
      entry(output, i) = static_cast<Value>(scale * by_slot[operator_.slot(i)]);
    });
  }

  Settings settings_;
  typename Scheme::Team team_;
  StencilOperator<Scheme::order, typename Scheme::Domain, typename Scheme::Team,
                  typename Scheme::Walls>
      operator_;
  WeakestShare weakest_;
  Densities<Scheme::graded> densities_;
  std::vector<std::uint8_t> diffused_;
  std::vector<Point<T>> new_particles_;
};

}  // namespace vortlet::detail
