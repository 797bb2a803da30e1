#pragma once

// Removal particle by particle: of the weaker of a close pair, and at the rim.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "vortlet/diffusion/detail/removal/summits.hpp"
#include "vortlet/diffusion/detail/removal/weights.hpp"
#include "vortlet/diffusion/detail/wall_hooks.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/search/detail/crowding.hpp"
#include "vortlet/search/detail/halo.hpp"

namespace vortlet::detail {

struct Transfer {
  Index from;
  Index to;
  double share;
};

/// What a particle carries besides circulation.
enum class Cargo : std::uint8_t { none, negligible, significant };

/// Decides which particles go, and who gets their circulation.
template <int Order, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class Thinning {
 public:
  VORTLET_COLD Thinning(const Settings& settings, bool keep_signs, const Team& team)
      : team_(team),
        close_{0, std::min(settings.ring.inner, 0.5) * (1 - 1e-4)},
        around_{0, settings.ring.outer},
        keep_signs_(keep_signs),
        grid_(grid_for<Domain>(settings)),
        halo_(team, 2 * settings.ring.outer),
        walls_(settings) {}

  void relocate(const Settings& settings) {
    grid_.regrade(settings.grading);
    walls_.relocate(settings);
  }

  /// Finds the candidates. Particles weaker than `negligible` are if all their neighbours are too.
  template <Particles Storage>
  VORTLET_NOINLINE void survey(const Storage& particles, double negligible,
                               std::span<Cargo> cargo) {
    negligible_ = negligible;
    cargo_ = cargo;
    const std::size_t size = size_of(particles);
    halo_.fill(grid_, size, positions_of(particles));
    resize(gamma_, grid_.size());
    resize(received_, grid_.size());
    parallel_for(size, [&](std::size_t i) { gamma_[grid_.slot(i)] = amounts_of(particles)(i); });
    std::fill(received_.begin(), received_.end(), 0);
    halo_.share(gamma_);
    team_.together([&] { require_uncrowded(grid_); });
    nominate(size);
  }

  /// Eroding the rim pulls it inwards. That is harmless only at the very foot of a hill of
  /// `amount` whose summit diffuses, so this withdraws the other candidates: weak vortices.
  template <std::invocable<std::size_t> Amount>
  VORTLET_NOINLINE void spare_weak_hills(Amount amount, double diffusing) {
    const auto height = [&](Index slot) {
      return grid_.particle(slot) < nominated_.size() ? std::abs(amount(grid_.particle(slot))) : 0;
    };
    summits_.forget(grid_.size());
    for (std::size_t i = 0; i < nominated_.size(); ++i) {
      const Index slot = grid_.slot(i);
      if (!(nominated_[i] & as_rim) || height(slot) == 0) continue;
      const double summit = height(summits_.above(slot, grid_, around_, height));
      if (summit < diffusing || height(slot) > foot * summit) nominated_[i] &= as_crowded;
    }
  }

  VORTLET_NOINLINE void run() {
    const std::size_t size = nominated_.size();
    transfers_.clear();
    for (int turn = 0; turn < halo_.turns(); ++turn) {
      for (std::size_t i = 0; i < size; ++i) {
        if (nominated_[i] && halo_.turn_of(grid_.position(grid_.slot(i))) == turn)
          consider(grid_.slot(i));
      }
      halo_.settle(received_);
      parallel_for(grid_.size(),
                   [&](std::size_t s) { gamma_[s] += std::exchange(received_[s], 0); });
      halo_.share(gamma_);
    }
  }

  [[nodiscard]] bool removed(std::size_t i) const { return gone(grid_.slot(i)); }
  [[nodiscard]] double gamma(std::size_t i) const { return gamma_[grid_.slot(i)]; }
  /// In the order in which they took place.
  [[nodiscard]] std::span<const Transfer> transfers() const { return transfers_; }

 private:
  static constexpr std::uint8_t as_crowded = 1;
  static constexpr std::uint8_t as_rim = 2;
  static constexpr double foot = 1e-5;
  static constexpr double tombstone = std::numeric_limits<double>::max();

  [[nodiscard]] bool gone(Index slot) const { return gamma_[slot] == tombstone; }
  [[nodiscard]] Cargo cargo(Index slot) const {
    return grid_.particle(slot) < cargo_.size() ? cargo_[grid_.particle(slot)] : Cargo::none;
  }
  [[nodiscard]] bool empty(Index slot) const {
    return held(slot) == 0 && cargo(slot) == Cargo::none;
  }
  [[nodiscard]] bool matters(Index slot) const {
    return std::abs(held(slot)) >= negligible_ * grid_.ratio(slot) * grid_.ratio(slot) ||
           cargo(slot) == Cargo::significant;
  }
  [[nodiscard]] double held(Index slot) const { return gamma_[slot] + received_[slot]; }
  [[nodiscard]] bool pinned(Index slot) const { return walls_.pins(grid_.position(slot)); }

  void find(Index slot, Ring ring, Neighbours& found) const {
    grid_.find_around(slot, ring, found);
    walls_.screen(grid_, slot, found);
  }

  void nominate(std::size_t size) {
    constexpr std::size_t chunk = 1024;
    resize(nominated_, size);
    searches_.run(chunk_count(grid_.size(), chunk), [&](std::size_t task, Neighbours& found) {
      const std::size_t end = std::min(grid_.size(), (task + 1) * chunk);
      for (auto slot = static_cast<Index>(task * chunk); slot < end; ++slot) {
        if (grid_.particle(slot) >= size) continue;
        nominated_[grid_.particle(slot)] = (weaker_of_a_pair(slot, found) ? as_crowded : 0) |
                                           (beyond_the_rim(slot, found) ? as_rim : 0);
      }
    });
  }

  bool weaker_of_a_pair(Index slot, Neighbours& found) const {
    find(slot, close_, found);
    // Mirror images differ by rounding, which must not decide between them.
    const double strength = std::abs(held(slot)) * (1 - 1e-6);
    for (std::size_t k = 0; k < found.size; ++k) {
      const Index other = found.slot(k);
      if (other != slot && !gone(other) && (std::abs(held(other)) >= strength || pinned(other)))
        return !pinned(slot);
    }
    return false;
  }

  /// Leaves the neighbours in `found`.
  bool beyond_the_rim(Index slot, Neighbours& found) const {
    if (matters(slot) || received_[slot] != 0) return false;
    find(slot, around_, found);
    for (std::size_t k = 0; k < found.size; ++k) {
      if (!gone(found.slot(k)) && matters(found.slot(k))) return false;
    }
    return !pinned(slot);
  }

  void consider(Index slot) {
    if ((nominated_[grid_.particle(slot)] & as_rim) && beyond_the_rim(slot, found_)) {
      list_heirs(slot);
      if (empty(slot)) return bequeath(slot, {});
      if (heirs_.empty()) return;
      Heir& heir = *std::max_element(
          heirs_.begin(), heirs_.end(),
          [](const Heir& a, const Heir& b) { return a.preference < b.preference; });
      heir.share = 1;
      return bequeath(slot, {&heir, 1});
    }
    if (!weaker_of_a_pair(slot, found_)) return;
    if (empty(slot)) return bequeath(slot, {});
    for (std::size_t k = 0; k < found_.size; ++k) {
      if (found_.squared_distance(k) > 0 || found_.slot(k) == slot || gone(found_.slot(k)))
        continue;
      const Heir twin{found_.slot(k), {}, 1, 1};
      return bequeath(slot, {&twin, 1});
    }
    find(slot, around_, found_);
    list_heirs(slot);
    if (share_among<Order>(heirs_) && acceptable(held(slot))) bequeath(slot, heirs_);
  }

  /// Strong and close neighbours are preferred, since a share changes them the least.
  void list_heirs(Index slot) {
    heirs_.clear();
    double strongest = 0;
    for (std::size_t k = 0; k < found_.size; ++k) {
      const Index other = found_.slot(k);
      if (other == slot || gone(other) || held(other) == 0) continue;
      heirs_.push_back({other, {found_.dx[k], found_.dy[k]}, 0, 0});
      strongest = std::max(strongest, std::abs(held(other)));
    }
    if (heirs_.size() > most_heirs) {
      std::nth_element(
          heirs_.begin(), heirs_.begin() + most_heirs, heirs_.end(),
          [](const Heir& a, const Heir& b) { return a.squared_distance() < b.squared_distance(); });
      heirs_.resize(most_heirs);
    }
    for (Heir& heir : heirs_) {
      const double strength = std::max(std::abs(held(heir.slot)) / strongest, 1e-30);
      heir.preference = strength * std::exp(-2 * heir.squared_distance());
    }
  }

  [[nodiscard]] bool acceptable(double gamma) const {
    double spread = 0;
    double growth = -std::abs(gamma);
    for (const Heir& heir : heirs_) {
      const double before = held(heir.slot);
      const double after = before + heir.share * gamma;
      if (keep_signs_ && (after < 0) != (before < 0)) return false;
      spread += std::abs(heir.share);
      growth += (before < 0 ? -heir.share : heir.share) * gamma;
    }
    return spread <= 3 && (!keep_signs_ || growth <= 1e-14 * std::abs(gamma));
  }

  void bequeath(Index slot, std::span<const Heir> heirs) {
    for (const Heir& heir : heirs) {
      received_[heir.slot] += heir.share * held(slot);
      const Index to = grid_.particle(heir.slot);
      transfers_.push_back({grid_.particle(slot), to, heir.share});
      if (to < cargo_.size()) cargo_[to] = std::max(cargo_[to], cargo(slot));
    }
    gamma_[slot] = tombstone;
    received_[slot] = 0;
  }

  Team team_;
  Ring close_, around_;
  bool keep_signs_;
  double negligible_ = 0;
  std::span<Cargo> cargo_;  // By particle; empty if there is none.
  CellGrid<Domain> grid_;
  Halo<Team, Domain> halo_;
  WallScreen<Walls> walls_;
  std::vector<double> gamma_, received_;  // By slot.
  std::vector<std::uint8_t> nominated_;   // By particle.
  std::vector<Transfer> transfers_;
  std::vector<Heir> heirs_;
  Summits summits_;
  Neighbours found_;
  PerThread<Neighbours> searches_;
};

}  // namespace vortlet::detail
