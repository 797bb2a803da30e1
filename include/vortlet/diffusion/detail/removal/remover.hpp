#pragma once

// Removal on a cloud and its fields: what is negligible, and where the others end up. It trusts
// its input, which Removal and Engine check.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "vortlet/core/detail/settings.hpp"
#include "vortlet/diffusion/detail/reduction.hpp"
#include "vortlet/diffusion/detail/removal/thinning.hpp"
#include "vortlet/diffusion/stencil_scheme.hpp"
#include "vortlet/particles/detail/compaction.hpp"

namespace vortlet::detail {

template <Real T, StencilScheme Scheme>
class Remover {
 public:
  Remover(const Settings& settings, const typename Scheme::Team& team)
      : settings_(settings), team_(team), thinning_(settings, !Scheme::corrected, team) {}

  [[nodiscard]] const Settings& settings() const { return settings_; }
  [[nodiscard]] const auto& team() const { return team_; }

  void relocate(const Settings& settings) {
    settings_ = settings;
    thinning_.relocate(settings);
  }

  void swap_storage(GridStorage<typename Scheme::Domain> other) { thinning_.swap_storage(other); }

  /// Returns how many particles go.
  template <Particles Storage, Field... Fields>
  std::size_t plan(const Storage& particles, const Fields&... fields) {
    const std::size_t size = size_of(particles);
    resize(cargo_, sizeof...(fields) > 0 ? size : 0);
    std::fill(cargo_.begin(), cargo_.end(), Cargo::none);
    densities_.measure(settings_.grading, particles, team_);
    (note_cargo(densities_.of(fields)), ...);
    const double weak = weakest_.threshold(size, densities_.of(particles), rim_budget(), team_);
    // A cloud with no circulation has no rim.
    thinning_.survey(particles, weakest_.total() > 0 ? weak : 0, cargo_);
    spare_weak_hills(size, densities_.of(particles));
    (spare_weak_hills(size, densities_.of(fields)), ...);
    thinning_.run();
    resize(new_index_, size);
    Index kept = 0;
    for (std::size_t i = 0; i < size; ++i) new_index_[i] = thinning_.removed(i) ? no_index : kept++;
    return size - kept;
  }

  /// Carries out the plan on the cloud that it was made for.
  void carry_out(Cloud<T>& cloud) const {
    parallel_for(cloud.size(), [&](std::size_t i) {
      if (!thinning_.removed(i)) cloud.gamma()[i] = static_cast<T>(thinning_.gamma(i));
    });
    if (std::find(new_index_.begin(), new_index_.end(), no_index) != new_index_.end())
      close_gaps(cloud, new_index_);
  }

  template <Field Values>
  void redistribute(Values& amounts) const {
    using Value = std::remove_reference_t<decltype(entry(amounts, 0))>;
    for (const auto& [from, to, share] : transfers())
      entry(amounts, to) += static_cast<Value>(share * entry(amounts, from));
  }

  [[nodiscard]] std::span<const Index> new_index() const { return new_index_; }
  [[nodiscard]] std::span<const Transfer> transfers() const { return thinning_.transfers(); }

 private:
  [[nodiscard]] double rim_budget() const { return settings_.undiffused_share / 100; }

  template <std::invocable<std::size_t> Amount>
  void spare_weak_hills(std::size_t size, Amount amount) {
    thinning_.spare_weak_hills(amount,
                               weakest_.threshold(size, amount, settings_.undiffused_share, team_));
  }

  template <std::invocable<std::size_t> Amount>
  void note_cargo(Amount amount) {
    const double weak = weakest_.threshold(cargo_.size(), amount, rim_budget(), team_);
    for (std::size_t i = 0; i < cargo_.size(); ++i) {
      if (amount(i) == 0) continue;
      cargo_[i] =
          std::max(cargo_[i], std::abs(amount(i)) < weak ? Cargo::negligible : Cargo::significant);
    }
  }

  Settings settings_;
  typename Scheme::Team team_;
  Thinning<Scheme::order, typename Scheme::Domain, typename Scheme::Team, typename Scheme::Walls>
      thinning_;
  WeakestShare weakest_;
  Densities<Scheme::graded> densities_;
  std::vector<Cargo> cargo_;
  std::vector<Index> new_index_;
};

}  // namespace vortlet::detail
