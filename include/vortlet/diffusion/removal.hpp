#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "vortlet/core/internals.hpp"
#include "vortlet/diffusion/reduction.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/diffusion/thinning.hpp"
#include "vortlet/particles/compaction.hpp"

namespace vortlet {

/// Removes the weaker of two particles that are closer than h/2, keeping every moment up to degree
/// n + 1, and the negligible particles beyond the rim, keeping circulation. Unless the scheme is
/// corrected, no neighbour changes sign and Σ|Γ| does not grow.
template <Real T = double, StencilScheme Scheme = DefaultStencils>
class Removal {
 public:
  explicit Removal(const Parameters& parameters, const typename Scheme::Team& team = {})
      : team_(team),
        spacing_(detail::agreed(parameters, team).spacing),
        thinning_(parameters,
                  detail::checked_ring(parameters, {Scheme::inner_radius, Scheme::outer_radius}),
                  !Scheme::corrected, team),
        rim_budget_(detail::undiffused_share(parameters, Scheme::order) / 100) {}

  /// Removes particles from a cloud and returns how many. The others keep their order.
  /// `fields` are as for plan, and are left to the caller.
  template <Field... Fields>
  std::size_t apply(Cloud<T>& cloud, const Fields&... fields) {
    const std::size_t removed = plan(cloud, fields...);
    detail::parallel_for(cloud.size(), [&](std::size_t i) {
      if (!thinning_.removed(i)) cloud.gamma()[i] = static_cast<T>(thinning_.gamma(i));
    });
    if (removed > 0) detail::close_gaps(cloud, new_index_);
    return removed;
  }

  /// Decides which particles go and returns how many, but changes nothing. `fields` are the other
  /// amounts that they carry. Follow it with redistribute on each amount, then compact.
  template <Particles Storage, Field... Fields>
  std::size_t plan(const Storage& particles, const Fields&... fields) {
    team_.together([&] { detail::require_valid_input<T>(spacing_, particles, fields...); });
    const std::size_t size = detail::size_of(particles);
    detail::resize(cargo_, sizeof...(fields) > 0 ? size : 0);
    std::fill(cargo_.begin(), cargo_.end(), detail::Cargo::none);
    (note_cargo(detail::amounts_of(fields)), ...);
    const double weak = weakest_.threshold(size, detail::amounts_of(particles), rim_budget_, team_);
    // A cloud with no circulation has no rim.
    thinning_.run(particles, weakest_.total() > 0 ? weak : 0, cargo_);
    detail::resize(new_index_, size);
    detail::Index kept = 0;
    for (std::size_t i = 0; i < size; ++i)
      new_index_[i] = thinning_.removed(i) ? detail::no_index : kept++;
    return size - kept;
  }

  /// Where particle i of the last apply or plan went; nothing if it was removed.
  [[nodiscard]] std::optional<std::size_t> new_index(std::size_t i) const {
    detail::require("the particle index", static_cast<double>(i), i < new_index_.size(),
                    "less than ", new_index_.size());
    return new_index_[i] == detail::no_index ? std::nullopt
                                             : std::optional<std::size_t>(new_index_[i]);
  }

  /// Hands the amounts of the removed particles to their neighbours, as their circulation was.
  template <Field Values>
  requires std::same_as<typename Scheme::Team, detail::Solo>
  void redistribute(Values&& amounts) const {
    using Value = std::remove_reference_t<decltype(detail::entry(amounts, 0))>;
    detail::require_size("the field", detail::size_of(amounts), new_index_.size());
    require_heirs_for(detail::amounts_of(amounts));
    for (const auto& [from, to, share] : thinning_.transfers()) {
      detail::entry(amounts, to) += static_cast<Value>(share * detail::entry(amounts, from));
    }
  }

  /// Erases the entries of the removed particles.
  template <std::movable Value>
  requires std::same_as<typename Scheme::Team, detail::Solo>
  void compact(std::vector<Value>& values) const {
    detail::require_size("the vector", values.size(), new_index_.size());
    const std::size_t kept = detail::close_gaps(std::span(values), new_index_);
    values.erase(values.begin() + static_cast<std::ptrdiff_t>(kept), values.end());
  }

 private:
  friend struct detail::Internals;

  template <std::invocable<std::size_t> Amount>
  void note_cargo(Amount amount) {
    const double weak = weakest_.threshold(cargo_.size(), amount, rim_budget_, team_);
    for (std::size_t i = 0; i < cargo_.size(); ++i) {
      if (amount(i) == 0) continue;
      cargo_[i] = std::max(cargo_[i], std::abs(amount(i)) < weak ? detail::Cargo::negligible
                                                                 : detail::Cargo::significant);
    }
  }

  /// An empty particle goes without heirs, so an amount that plan did not see would be lost.
  template <std::invocable<std::size_t> Amount>
  void require_heirs_for(Amount amount) const {
    std::vector<bool> has_heirs(new_index_.size());
    for (const detail::Transfer& transfer : thinning_.transfers()) has_heirs[transfer.from] = true;
    for (std::size_t i = 0; i < new_index_.size(); ++i) {
      if (new_index_[i] != detail::no_index || has_heirs[i] || amount(i) == 0) continue;
      throw ParameterError(detail::message("particle ", i, " goes as empty, but holds ", amount(i),
                                           " of this field: pass the field to plan too"));
    }
  }

  typename Scheme::Team team_;
  double spacing_;
  detail::Thinning<Scheme::order, typename Scheme::Domain, typename Scheme::Team> thinning_;
  double rim_budget_;
  detail::WeakestShare weakest_;
  std::vector<detail::Cargo> cargo_;
  std::vector<detail::Index> new_index_;
};

}  // namespace vortlet
