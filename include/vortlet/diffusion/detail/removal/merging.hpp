#pragma once

// Removal particle by particle: of the weaker of a close pair, and at the rim.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "vortlet/core/detail/containers/span.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/diffusion/detail/removal/local_maxima.hpp"
#include "vortlet/diffusion/detail/removal/remover.hpp"
#include "vortlet/diffusion/detail/removal/weights.hpp"
#include "vortlet/diffusion/detail/wall_hooks.hpp"
#include "vortlet/particles/access.hpp"
#include "vortlet/search/detail/coloured_squares.hpp"
#include "vortlet/search/detail/crowding.hpp"
#include "vortlet/search/detail/halo.hpp"

namespace vortlet::detail {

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

  void swap_storage(GridStorage<Domain> other) {
    std::swap(grid_, other.grid);
    std::swap(gamma_, other.first);
    std::swap(received_, other.second);
  }

  /// Finds the candidates. Particles weaker than `negligible` are if all their neighbours are too.
  template <Particles Storage>
  VORTLET_NOINLINE void survey(const Storage& particles, double negligible, Span<Cargo> cargo) {
    negligible_ = negligible;
    cargo_ = cargo;
    const std::size_t size = size_of(particles);
    halo_.fill(grid_, size, positions_of(particles));
    gamma_.resize(grid_.size());
    received_.resize(grid_.size());
    parallel_for(size, [&](std::size_t i) { gamma_[grid_.slot(i)] = amounts_of(particles)(i); });
    std::fill(received_.begin(), received_.end(), 0);
    halo_.share(gamma_);
    team_.together([&] { require_uncrowded(grid_); });
    nominate(size);
  }

  /// Eroding the rim pulls it inwards. That is harmless only at the very foot of a hill of
  /// `amounts` whose summit diffuses, so this withdraws the other candidates: weak vortices.
  VORTLET_NOINLINE void spare_weak_hills(Span<const double> amounts, double diffusing) {
    const auto height = [&](Index slot) {
      return grid_.particle(slot) < nominated_.size() ? std::abs(amounts[grid_.particle(slot)]) : 0;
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
      in_turn_.clear();
      for (Index i = 0; i < size; ++i) {
        if (nominated_[i] && halo_.turn_of(grid_.position(grid_.slot(i))) == turn)
          in_turn_.push_back(i);
      }
      districts_.plan(grid_, in_turn_, 3 * around_.outer);
      for (std::size_t round = 0; round < districts_.rounds(); ++round) run_round(round);
      halo_.settle(received_);
      parallel_for(grid_.size(),
                   [&](std::size_t s) { gamma_[s] += std::exchange(received_[s], 0); });
      halo_.share(gamma_);
    }
  }

  [[nodiscard]] bool removed(std::size_t i) const { return gone(grid_.slot(i)); }
  [[nodiscard]] double gamma(std::size_t i) const { return gamma_[grid_.slot(i)]; }
  /// In the order in which they took place.
  [[nodiscard]] Span<const Transfer> transfers() const { return transfers_; }

 private:
  struct Scratch {
    Scratch() { heirs.reserve(2 * most_heirs); }
    Neighbours found;
    Buffer<Heir> heirs;
  };

  struct Ledger {
    Buffer<Transfer> transfers;
  };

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
    constexpr std::size_t chunk = 512;
    nominated_.resize(size);
    searches_.run(chunk_count(grid_.size(), chunk), [&](std::size_t task, Scratch& scratch) {
      Neighbours& found = scratch.found;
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

  void run_round(std::size_t round) {
    ledgers_.make_room(districts_.size(round));
    searches_.run(districts_.size(round), [&](std::size_t district, Scratch& scratch) {
      ledgers_[district].transfers.clear();
      for (const Index particle : districts_.members(round, district)) {
        const Index slot = grid_.slot(particle);
        if (find_heirs(slot, scratch.found, scratch.heirs))
          bequeath(slot, scratch.heirs, ledgers_[district]);
      }
    });
    for (std::size_t district = 0; district < districts_.size(round); ++district)
      transfers_.append(ledgers_[district].transfers);
  }

  /// Returns whether the particle goes.
  bool find_heirs(Index slot, Neighbours& found, Buffer<Heir>& heirs) const {
    heirs.clear();
    if ((nominated_[grid_.particle(slot)] & as_rim) && beyond_the_rim(slot, found)) {
      if (empty(slot)) return true;
      list_heirs(slot, found, heirs);
      if (heirs.empty()) return false;
      const auto by_preference = [](const Heir& a, const Heir& b) {
        return a.preference < b.preference;
      };
      heirs.assign(1,
                   {std::max_element(heirs.begin(), heirs.end(), by_preference)->slot, {}, 1, 1});
      return true;
    }
    if (!weaker_of_a_pair(slot, found)) return false;
    if (empty(slot)) return true;
    for (std::size_t k = 0; k < found.size; ++k) {
      if (found.squared_distance(k) > 0 || found.slot(k) == slot || gone(found.slot(k))) continue;
      heirs.push_back({found.slot(k), {}, 1, 1});
      return true;
    }
    find(slot, around_, found);
    list_heirs(slot, found, heirs);
    return share_among<Order>(heirs) && acceptable(held(slot), heirs);
  }

  /// Strong and close neighbours are preferred, since a share changes them the least.
  void list_heirs(Index slot, const Neighbours& found, Buffer<Heir>& heirs) const {
    double strongest = 0;
    for (std::size_t k = 0; k < found.size; ++k) {
      const Index other = found.slot(k);
      if (other == slot || gone(other) || held(other) == 0) continue;
      heirs.push_back({other, {found.dx[k], found.dy[k]}, 0, 0});
      strongest = std::max(strongest, std::abs(held(other)));
    }
    if (heirs.size() > most_heirs) {
      std::nth_element(
          heirs.begin(), heirs.begin() + most_heirs, heirs.end(),
          [](const Heir& a, const Heir& b) { return a.squared_distance() < b.squared_distance(); });
      heirs.resize(most_heirs);
    }
    for (Heir& heir : heirs) {
      const double strength = std::max(std::abs(held(heir.slot)) / strongest, 1e-30);
      heir.preference = strength * std::exp(-2 * heir.squared_distance());
    }
  }

  [[nodiscard]] bool acceptable(double gamma, Span<const Heir> heirs) const {
    double spread = 0;
    double growth = -std::abs(gamma);
    for (const Heir& heir : heirs) {
      const double before = held(heir.slot);
      const double after = before + heir.share * gamma;
      if (keep_signs_ && (after < 0) != (before < 0)) return false;
      spread += std::abs(heir.share);
      growth += (before < 0 ? -heir.share : heir.share) * gamma;
    }
    return spread <= 3 && (!keep_signs_ || growth <= 1e-14 * std::abs(gamma));
  }

  void bequeath(Index slot, Span<const Heir> heirs, Ledger& ledger) {
    for (const Heir& heir : heirs) {
      received_[heir.slot] += heir.share * held(slot);
      const Index to = grid_.particle(heir.slot);
      ledger.transfers.push_back({grid_.particle(slot), to, heir.share});
      if (to < cargo_.size()) cargo_[to] = std::max(cargo_[to], cargo(slot));
    }
    gamma_[slot] = tombstone;
    received_[slot] = 0;
  }

  Team team_;
  Ring close_, around_;
  bool keep_signs_;
  double negligible_ = 0;
  Span<Cargo> cargo_;  // By particle; empty if there is none.
  CellGrid<Domain> grid_;
  Halo<Team, Domain> halo_;
  WallScreen<Walls> walls_;
  Buffer<double> gamma_, received_;  // By slot.
  Buffer<std::uint8_t> nominated_;   // By particle.
  Buffer<Transfer> transfers_;
  Buffer<Index> in_turn_;
  Districts districts_;
  PerTask<Ledger> ledgers_;
  Summits summits_;
  PerThread<Scratch> searches_;
};

}  // namespace vortlet::detail
