#pragma once

// The mesh-free Laplacian of the paper's section 2, for any storage: Δω ≈ Σ_i Σ_j f_ij Γ_i δ(x −
// x_j).

#include <cstddef>
#include <span>

#include "vortlet/core/detail/eigen.hpp"
#include "vortlet/core/parameters.hpp"
#include "vortlet/diffusion/detail/sparse_export.hpp"
#include "vortlet/diffusion/detail/stencil_diffuser.hpp"
#include "vortlet/diffusion/detail/varying_diffusion.hpp"
#include "vortlet/diffusion/report.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/particles/detail/components.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/search/neighbour_search.hpp"

namespace vortlet {

/// The mesh-free Laplacian F of a set of particles. Row i says at what rate particle i hands its
/// circulation to its neighbours, so dΓ/dt = ν Fᵀ Γ.
template <Real T = double, StencilScheme Scheme = DefaultStencils>
class Laplacian {
  using Domain = typename Scheme::Domain;
  static constexpr int dimension = detail::dimension_of<Domain>;

 public:
  explicit Laplacian(const Parameters& parameters, const typename Scheme::Team& team = {})
      : diffuser_(
            detail::make_diffuser<T, Scheme>(detail::resolve<T, Scheme>(parameters, team), team)) {}

  Laplacian(const Parameters& parameters, const typename Scheme::Walls::Bodies& bodies,
            const typename Scheme::Team& team = {}) requires detail::HasWalls<Scheme>
      : diffuser_(detail::make_diffuser<T, Scheme>(
            detail::resolve<T, Scheme>(parameters, team, Scheme::Walls::fixed(bodies)), team)) {}

  Laplacian(const Parameters& parameters, const SpacingFunction& spacing_at,
            const typename Scheme::Team& team = {}) requires(Scheme::graded &&
                                                             !detail::HasWalls<Scheme>)
      : diffuser_(detail::make_diffuser<T, Scheme>(
            detail::resolve<T, Scheme>(parameters, team, {}, spacing_at), team)) {}

  Laplacian(const Parameters& parameters, const typename Scheme::Walls::Bodies& bodies,
            const SpacingFunction& spacing_at,
            const typename Scheme::Team& team = {}) requires detail::HasWalls<Scheme>
      : diffuser_(detail::make_diffuser<T, Scheme>(
            detail::resolve<T, Scheme>(parameters, team, Scheme::Walls::fixed(bodies), spacing_at),
            team)) {}

  /// Chooses the particles that diffuse, builds their stencils, and appends the empty particles
  /// that those need. A particle diffuses if its circulation or its amount in any of `fields`
  /// matters. If it throws, the particles are as they were.
  template <class Storage, Field... Fields>
  requires GrowableParticles<std::remove_reference_t<Storage>> LaplacianReport
  update(Storage&& particles, const Fields&... fields) {
    const LaplacianReport report = plan(particles, fields...);
    if (!new_particles().empty()) detail::AccessTo<Storage>::append(particles, new_particles());
    return report;
  }

  /// As update, but leaves it to the caller to append new_particles(), in order.
  template <detail::ParticlesIn<Domain> Storage, Field... Fields>
  LaplacianReport plan(const Storage& particles, const Fields&... fields) {
    static_assert(std::same_as<detail::ScalarIn<Storage>, T>,
                  "the particles and the Laplacian must have the same scalar type");
    const auto [cloud, spans] = staging_.checked(*diffuser_, particles, fields...);
    const LaplacianReport report =
        diffuser_->plan(geometry(), diffuser_->settings().undiffused_share, *cloud, spans);
    bound_ = report.a_posteriori_bound;
    return report;
  }

  /// The positions of the particles that the last update or plan inserted.
  [[nodiscard]] std::span<const detail::PointIn<Domain, T>> new_particles() const {
    return diffuser_->new_particles();
  }

  /// The local spacing, as for the radius of a blob.
  [[nodiscard]] double spacing_at(detail::PointIn<Domain> p) const {
    return diffuser_->settings().spacing_at(geometry(), {p.x, p.y});
  }

  /// The number of particles at the last update, with the inserted ones.
  [[nodiscard]] std::size_t size() const { return diffuser_->size(); }

  /// How many stencils of the last update lie in a crevice of a wall, where none meets the moment
  /// equations. They keep the sum and the sign, and the report does not count them.
  [[nodiscard]] std::size_t inexact_stencils() const { return diffuser_->inexact_stencils(); }

  /// rates = Fᵀ amounts: the Laplacian of a quantity that particles carry, such as circulation.
  /// `amounts` is a field, or the particles themselves.
  template <detail::Amounts In, Field Out>
  void apply(const In& amounts, Out&& rates) {
    require_sizes(amounts, rates);
    if constexpr (detail::StoredAs<In, T> && detail::StoredAs<std::remove_cvref_t<Out>, T>) {
      diffuser_->apply_transposed(detail::span_of<T>(amounts), {rates.data(), size()}, nullptr);
    } else {
      staging_.fill(rates, [&](detail::Span<double> out) {
        diffuser_->apply_transposed_to_doubles(staging_.fields(amounts)[0], out);
      });
    }
  }

  /// rates = ∇·(ν∇) amounts, with a diffusivity ν_i ≥ 0 for each particle, the inserted ones too.
  /// Returns the longest Euler step that is stable. Without the correction it also keeps the sign.
  template <detail::Amounts In, Field Diffusivities, Field Out>
  double apply(const In& amounts, const Diffusivities& diffusivities, Out&& rates) {
    require_sizes(amounts, rates);
    double step = 0;
    staging_.fill(rates, [&](detail::Span<double> out) {
      const detail::FieldSpans given = staging_.fields(amounts, diffusivities);
      step = varying_.apply(*diffuser_, bound_, given[0], given[1], out);
    });
    return step;
  }

  /// The same two for vectors in space. `amounts` has a Point3 for each particle, or is particles
  /// with vector strengths. `rates` takes a Point3 for each.
  template <detail::VectorAmounts In, detail::VectorAmounts Out>
  void apply(const In& amounts, Out&& rates) {
    components_.transform(amounts, rates, [&](const auto& in, auto& out) { apply(in, out); });
  }

  template <detail::VectorAmounts In, Field Diffusivities, detail::VectorAmounts Out>
  double apply(const In& amounts, const Diffusivities& diffusivities, Out&& rates) {
    double step = 0;
    components_.transform(amounts, rates,
                          [&](const auto& in, auto& out) { step = apply(in, diffusivities, out); });
    return step;
  }

  /// laplacians = F values: the Laplacian of a function sampled at the particles. It is zero at
  /// particles that do not diffuse.
  template <Field In, Field Out>
  void apply_to_values(const In& values, Out&& laplacians) {
    require_sizes(values, laplacians);
    staging_.fill(laplacians, [&](detail::Span<double> out) {
      diffuser_->differentiate(staging_.fields(values)[0], out);
    });
  }

  /// F, with the correction if the scheme has it.
  [[nodiscard]] Eigen::SparseMatrix<T> matrix()
      const requires std::same_as<typename Scheme::Team, detail::Solo> {
    Eigen::SparseMatrix<std::common_type_t<T, double>, Eigen::RowMajor> transposed;
    detail::assemble<dimension>(diffuser_->rows(), 0, 1, transposed);
    return transposed.transpose().template cast<T>();
  }

 private:
  [[nodiscard]] const detail::Geometry& geometry() const { return *diffuser_->settings().geometry; }

  template <detail::Amounts In, Field Out>
  void require_sizes(const In& input, const Out& output) const {
    diffuser_->team().together([&] {
      if (!diffuser_->planned())
        throw ParameterError("the Laplacian has no stencils: call update first");
      detail::require_size("the input", detail::size_of(input), size());
      detail::require_size("the output", detail::size_of(output), size());
    });
  }

  detail::DiffuserOf<T, Scheme> diffuser_;
  detail::Staging<T, dimension> staging_;
  double bound_ = 0;  // The a-posteriori one of the last update.
  detail::VaryingDiffusion varying_;
  detail::Components components_;
};

}  // namespace vortlet
