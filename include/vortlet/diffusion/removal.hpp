#pragma once

// Removal of crowded and negligible particles, for any storage.

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/core/parameters.hpp"
#include "vortlet/diffusion/detail/removal/merging_remover.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/particles/detail/components.hpp"
#include "vortlet/particles/detail/validation.hpp"
#include "vortlet/search/neighbour_search.hpp"

namespace vortlet {

/// Removes the weaker of two particles that are closer than h/2, keeping every moment up to degree
/// n + 1, and the negligible particles beyond the rim, keeping circulation. Unless the scheme is
/// corrected, no neighbour changes sign and Σ|Γ| does not grow.
template <Real T = double, StencilScheme Scheme = DefaultStencils>
class Removal {
 public:
  explicit Removal(const Parameters& parameters, const typename Scheme::Team& team = {})
      : remover_({detail::resolve<T, Scheme>(parameters, team), !Scheme::corrected, team}) {}

  Removal(const Parameters& parameters, const typename Scheme::Walls::Bodies& bodies,
          const typename Scheme::Team& team = {}) requires detail::HasWalls<Scheme>
      : remover_({detail::resolve<T, Scheme>(parameters, team, Scheme::Walls::fixed(bodies)),
                  !Scheme::corrected, team}) {}

  Removal(const Parameters& parameters, const SpacingFunction& spacing_at,
          const typename Scheme::Team& team = {}) requires(Scheme::graded &&
                                                           !detail::HasWalls<Scheme>)
      : remover_({detail::resolve<T, Scheme>(parameters, team, {}, spacing_at), !Scheme::corrected,
                  team}) {}

  Removal(const Parameters& parameters, const typename Scheme::Walls::Bodies& bodies,
          const SpacingFunction& spacing_at,
          const typename Scheme::Team& team = {}) requires detail::HasWalls<Scheme>
      : remover_({detail::resolve<T, Scheme>(parameters, team, Scheme::Walls::fixed(bodies),
                                             spacing_at),
                  !Scheme::corrected, team}) {}

  /// Removes particles from a cloud and returns how many. The others keep their order.
  /// `fields` are as for plan, and are left to the caller.
  template <Field... Fields>
  std::size_t apply(Cloud<T>& cloud, const Fields&... fields) {
    const std::size_t removed = plan(cloud, fields...);
    remover_->carry_out(cloud);
    return removed;
  }

  /// The same in space.
  template <std::semiregular Strength, Field... Fields>
  std::size_t apply(Cloud3<T, Strength>& cloud, const Fields&... fields) {
    const std::size_t removed = plan(cloud, fields...);
    redistribute(cloud.gamma());
    detail::close_gaps(cloud, indices());
    return removed;
  }

  /// Decides which particles go and returns how many, but changes nothing. `fields` are the other
  /// amounts that they carry. Follow it with redistribute on each amount, then compact.
  template <detail::ParticlesIn<typename Scheme::Domain> Storage, Field... Fields>
  std::size_t plan(const Storage& particles, const Fields&... fields) {
    const auto [cloud, spans] = staging_.checked(*remover_, particles, fields...);
    return remover_->plan(*remover_->settings().geometry, *cloud, spans);
  }

  /// Where particle i of the last apply or plan went; nothing if it was removed.
  [[nodiscard]] std::optional<std::size_t> new_index(std::size_t i) const {
    detail::require("the particle index", static_cast<double>(i), i < indices().size(),
                    "less than ", indices().size());
    return indices()[i] == detail::no_index ? std::nullopt
                                            : std::optional<std::size_t>(indices()[i]);
  }

  /// Hands the amounts of the removed particles to their neighbours, as their circulation was.
  template <Field Values>
  requires std::same_as<typename Scheme::Team, detail::Solo>
  void redistribute(Values&& amounts) const {
    detail::require_size("the field", detail::size_of(amounts), indices().size());
    require_recipients_for(detail::amounts_of(amounts));
    remover_->redistribute(amounts);
  }

  /// The same for a Point3 on each particle.
  template <detail::VectorAmounts Vectors>
  void redistribute(Vectors&& amounts) const {
    detail::Components().transform(amounts, amounts, [&](const auto& in, auto& out) {
      out = in;
      redistribute(out);
    });
  }

  /// Erases the entries of the removed particles.
  template <std::movable Value>
  requires std::same_as<typename Scheme::Team, detail::Solo>
  void compact(std::vector<Value>& values) const {
    detail::require_size("the vector", values.size(), indices().size());
    const std::size_t kept = detail::close_gaps(detail::Span(values), indices());
    values.erase(values.begin() + static_cast<std::ptrdiff_t>(kept), values.end());
  }

 private:
  [[nodiscard]] detail::Span<const detail::Index> indices() const { return remover_->new_index(); }

  /// An empty particle goes without recipients, so an amount that plan did not see would be lost.
  template <std::invocable<std::size_t> Amount>
  void require_recipients_for(Amount amount) const {
    std::vector<bool> has_recipients(indices().size());
    for (const detail::Transfer& transfer : remover_->transfers())
      has_recipients[transfer.from] = true;
    for (std::size_t i = 0; i < indices().size(); ++i) {
      if (indices()[i] != detail::no_index || has_recipients[i] || amount(i) == 0) continue;
      throw ParameterError(detail::message("particle ", i, " goes as empty, but holds ", amount(i),
                                           " of this field: pass the field to plan too"));
    }
  }

  using Domain = typename Scheme::Domain;
  using Team = typename Scheme::Team;
  detail::Part<detail::Remover<T, Domain, Team>,
               detail::MergingRemover<T, Scheme::order, Domain, Team, typename Scheme::Walls>>
      remover_;
  detail::Staging<T, detail::dimension_of<Domain>> staging_;
};

}  // namespace vortlet
