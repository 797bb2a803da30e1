#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "vortlet/core/eigen.hpp"
#include "vortlet/core/internals.hpp"
#include "vortlet/core/parameters.hpp"
#include "vortlet/diffusion/reduction.hpp"
#include "vortlet/diffusion/report.hpp"
#include "vortlet/diffusion/sparse_export.hpp"
#include "vortlet/diffusion/stencil_operator.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/particles/validation.hpp"

namespace vortlet {

/// The mesh-free Laplacian F of a set of particles. Row i says at what rate particle i hands its
/// circulation to its neighbours, so dΓ/dt = ν Fᵀ Γ.
template <Real T = double, StencilScheme Scheme = DefaultStencils>
class Laplacian {
 public:
  explicit Laplacian(const Parameters& parameters, const typename Scheme::Team& team = {})
      : team_(team),
        ring_(detail::checked_ring(detail::agreed(parameters, team),
                                   {Scheme::inner_radius, Scheme::outer_radius})),
        spacing_(parameters.spacing),
        share_(detail::undiffused_share(parameters, Scheme::order)),
        operator_(parameters,
                  {ring_, Scheme::small_neighbourhoods, Scheme::fill_every_segment,
                   Scheme::least_error, Scheme::keep_supports, std::same_as<T, float>},
                  team) {}

  /// Chooses the particles that diffuse, builds their stencils, and appends the empty particles
  /// that those need. A particle diffuses if its circulation or its amount in any of `fields`
  /// matters. If it throws, the particles are as they were.
  template <class Storage, Field... Fields>
  requires GrowableParticles<std::remove_reference_t<Storage>> LaplacianReport
  update(Storage&& particles, const Fields&... fields) {
    const LaplacianReport report = plan(particles, fields...);
    if (!new_particles_.empty()) detail::AccessTo<Storage>::append(particles, new_particles());
    return report;
  }

  /// As update, but leaves it to the caller to append new_particles(), in order.
  template <Particles Storage, Field... Fields>
  LaplacianReport plan(const Storage& particles, const Fields&... fields) {
    return plan_with_share(share_, particles, fields...);
  }

  /// The positions of the particles that the last update or plan inserted.
  [[nodiscard]] std::span<const Point<T>> new_particles() const { return new_particles_; }

  /// The number of particles at the last update, with the inserted ones.
  [[nodiscard]] std::size_t size() const { return operator_.size(); }

  /// rates = Fᵀ amounts: the Laplacian of a quantity that particles carry, such as circulation.
  /// `amounts` is a field, or the particles themselves.
  template <detail::Amounts In, Field Out>
  void apply(const In& amounts, Out&& rates) {
    require_sizes(amounts, rates);
    write(operator_.spread(detail::amounts_of(amounts), Scheme::corrected), rates);
  }

  /// laplacians = F values: the Laplacian of a function sampled at the particles. It is zero at
  /// particles that do not diffuse.
  template <Field In, Field Out>
  void apply_to_values(const In& values, Out&& laplacians) {
    require_sizes(values, laplacians);
    write(operator_.differentiate(detail::amounts_of(values), Scheme::corrected), laplacians);
  }

  /// F, with the correction if the scheme has it.
  [[nodiscard]] Eigen::SparseMatrix<T> matrix()
      const requires std::same_as<typename Scheme::Team, detail::Solo> {
    detail::RowMatrix transposed;
    detail::assemble<Scheme::corrected>(operator_, 0, 1, transposed);
    return transposed.transpose().template cast<T>();
  }

 private:
  friend struct detail::Internals;

  template <Particles Storage, Field... Fields>
  LaplacianReport plan_with_share(double share, const Storage& particles, const Fields&... fields) {
    static_assert(std::same_as<detail::ScalarIn<Storage>, T>,
                  "the particles and the Laplacian must have the same scalar type");
    team_.together([&] { detail::require_valid_input<T>(spacing_, particles, fields...); });
    const std::size_t size = detail::size_of(particles);
    detail::resize(diffused_, size);
    std::fill(diffused_.begin(), diffused_.end(), 0);
    mark_diffused(detail::amounts_of(particles), share);
    (mark_diffused(detail::amounts_of(fields), share), ...);

    new_particles_.clear();
    operator_.build(diffused_, detail::positions_of(particles));
    for (const detail::Index slot : operator_.inserted_slots()) {
      new_particles_.push_back(detail::narrow<T>(operator_.grid().position(slot)));
    }
    const double stiffness = operator_.stiffness(Scheme::corrected);
    return {operator_.builder().counts(), new_particles_.size(), a_priori_bound(),
            stiffness > 0 ? spacing_ * spacing_ / stiffness : detail::unbounded};
  }

  template <std::invocable<std::size_t> Amount>
  void mark_diffused(Amount amount, double share) {
    const double threshold = weakest_.threshold(diffused_.size(), amount, share, team_);
    detail::parallel_for(diffused_.size(), [=, flags = diffused_.data()](std::size_t i) {
      flags[i] |= std::abs(amount(i)) >= threshold;
    });
  }

  /// Σ f |r|² = 4 gives |f_ii| ≤ 4/r², and c ≤ (1.5 R)²/16 even on a widened neighbourhood.
  [[nodiscard]] double a_priori_bound() const {
    const double outflow = 4 / (ring_.inner * ring_.inner);
    const double error_constant =
        Scheme::corrected ? std::pow(detail::widening * ring_.outer, 2) / 16 : 0;
    return spacing_ * spacing_ / (outflow * (1 + 2 * error_constant * outflow));
  }

  template <detail::Amounts In, Field Out>
  void require_sizes(const In& input, const Out& output) const {
    team_.together([&] {
      if (!operator_.built())
        throw ParameterError("the Laplacian has no stencils: call update first");
      detail::require_size("the input", detail::size_of(input), size());
      detail::require_size("the output", detail::size_of(output), size());
    });
  }

  template <Field Out>
  void write(std::span<const double> by_slot, Out& output) const {
    using Value = std::remove_reference_t<decltype(detail::entry(output, 0))>;
    const double scale = 1 / (spacing_ * spacing_);
    detail::parallel_for(size(), [&](std::size_t i) {
      detail::entry(output, i) = static_cast<Value>(scale * by_slot[operator_.slot(i)]);
    });
  }

  typename Scheme::Team team_;
  detail::Ring ring_;
  double spacing_;
  double share_;
  detail::StencilOperator<Scheme::order, typename Scheme::Domain, typename Scheme::Team> operator_;
  detail::WeakestShare weakest_;
  std::vector<std::uint8_t> diffused_;
  std::vector<Point<T>> new_particles_;
};

}  // namespace vortlet
