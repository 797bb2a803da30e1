#pragma once

// Removal by merging, particle by particle. Two kinds go:
//   1. The weaker of two particles that are closer than min(r, 1/2) h. Its circulation goes to its
//      neighbours, with the weights of weights.hpp.
//   2. A negligible particle with only negligible neighbours. One of them gets its circulation.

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
enum class FieldContent : std::uint8_t { none, negligible, significant };

/// Decides which particles go, and who gets their circulation.
template <int Order, DomainPolicy Domain, TeamPolicy Team, WallsPolicy Walls>
class Merging {
  using Neighbours = NeighboursIn<Domain>;
  using Recipient = RecipientOf<dimension_of<Domain>>;

 public:
  VORTLET_COLD Merging(const Settings& settings, bool keep_signs, const Team& team)
      : team_(team),
        close_{0, std::min(settings.ring.inner, 0.5) * (1 - 1e-4)},
        around_{0, settings.ring.outer},
        keep_signs_(keep_signs),
        grid_(grid_for<Domain>(settings)),
        halo_(team, 2 * settings.ring.outer) {}

  void swap_storage(GridStorage<Domain> other) {
    std::swap(grid_, other.grid);
    std::swap(gamma_, other.first);
    std::swap(received_, other.second);
  }

  /// Finds the candidates for removal. A particle that is weaker than `negligible` is one if all
  /// its neighbours are that weak too.
  template <ParticlesIn<Domain> Storage>
  VORTLET_NOINLINE void survey(const Geometry& geometry, const Storage& particles,
                               double negligible, Span<FieldContent> content) {
    geometry_ = &geometry;
    negligible_ = negligible;
    content_ = content;
    const std::size_t size = size_of(particles);
    halo_.fill(grid_, geometry.grading, size, positions_of(particles));
    gamma_.resize(grid_.size());
    received_.resize(grid_.size());
    parallel_for(size, [&](std::size_t i) { gamma_[grid_.slot(i)] = amounts_of(particles)(i); });
    std::fill(received_.begin(), received_.end(), 0);
    halo_.update_copies(gamma_);
    team_.together([&] { require_uncrowded(grid_); });
    find_candidates(size);
  }

  /// Removal at the rim moves circulation inwards, which would shrink a weak vortex. So a candidate
  /// there stays, unless the local maximum of `amounts` that it belongs to diffuses and is far
  /// stronger.
  VORTLET_NOINLINE void spare_weak_vortices(Span<const double> amounts, double diffusing) {
    const auto height = [&](Index slot) {
      return grid_.particle(slot) < candidates_.size() ? std::abs(amounts[grid_.particle(slot)])
                                                       : 0;
    };
    maxima_.forget(grid_.size());
    for (std::size_t i = 0; i < candidates_.size(); ++i) {
      const Index slot = grid_.slot(i);
      if (!(candidates_[i] & as_rim) || height(slot) == 0) continue;
      const double maximum = height(maxima_.above(slot, grid_, around_, height));
      if (maximum < diffusing || height(slot) > weakest_ratio * maximum)
        candidates_[i] &= as_crowded;
    }
  }

  VORTLET_NOINLINE void run() {
    const std::size_t size = candidates_.size();
    transfers_.clear();
    for (int turn = 0; turn < halo_.turns(); ++turn) {
      in_turn_.clear();
      for (Index i = 0; i < size; ++i) {
        if (candidates_[i] && halo_.turn_of(grid_.position(grid_.slot(i))) == turn)
          in_turn_.push_back(i);
      }
      squares_.plan(grid_, in_turn_, 3 * around_.outer);
      for (std::size_t round = 0; round < squares_.rounds(); ++round) run_round(round);
      halo_.add_to_owners(received_);
      parallel_for(grid_.size(),
                   [&](std::size_t s) { gamma_[s] += std::exchange(received_[s], 0); });
      halo_.update_copies(gamma_);
    }
  }

  [[nodiscard]] bool removed(std::size_t i) const { return gone(grid_.slot(i)); }
  [[nodiscard]] double gamma(std::size_t i) const { return gamma_[grid_.slot(i)]; }
  /// In the order in which they took place.
  [[nodiscard]] Span<const Transfer> transfers() const { return transfers_; }

 private:
  struct Scratch {
    Scratch() { recipients.reserve(2 * most_recipients); }
    Neighbours found;
    Buffer<Recipient> recipients;
  };

  struct Transfers {
    Buffer<Transfer> transfers;
  };

  static constexpr std::uint8_t as_crowded = 1;
  static constexpr std::uint8_t as_rim = 2;
  /// A Gaussian vortex has fallen to this at 3.4 radii, and as little of its circulation lies
  /// beyond.
  static constexpr double weakest_ratio = 1e-5;
  static constexpr double removed_mark = std::numeric_limits<double>::max();

  [[nodiscard]] bool gone(Index slot) const { return gamma_[slot] == removed_mark; }
  [[nodiscard]] FieldContent content(Index slot) const {
    return grid_.particle(slot) < content_.size() ? content_[grid_.particle(slot)]
                                                  : FieldContent::none;
  }
  [[nodiscard]] bool empty(Index slot) const {
    return held(slot) == 0 && content(slot) == FieldContent::none;
  }
  [[nodiscard]] bool matters(Index slot) const {
    return std::abs(held(slot)) >= negligible_ * grid_.ratio(slot) * grid_.ratio(slot) ||
           content(slot) == FieldContent::significant;
  }
  [[nodiscard]] double held(Index slot) const { return gamma_[slot] + received_[slot]; }
  [[nodiscard]] bool is_on_wall(Index slot) const {
    return WallVisibility<Walls>::is_wall_particle(*geometry_, grid_.position(slot));
  }

  void find(Index slot, Ring ring, Neighbours& found) const {
    grid_.find_around(slot, ring, found);
    WallVisibility<Walls>::drop_hidden(*geometry_, grid_, slot, found);
  }

  void find_candidates(std::size_t size) {
    constexpr std::size_t chunk = 512;
    candidates_.resize(size);
    searches_.run(chunk_count(grid_.size(), chunk), [&](std::size_t task, Scratch& scratch) {
      Neighbours& found = scratch.found;
      const std::size_t end = std::min(grid_.size(), (task + 1) * chunk);
      for (auto slot = static_cast<Index>(task * chunk); slot < end; ++slot) {
        if (grid_.particle(slot) >= size) continue;
        candidates_[grid_.particle(slot)] = (weaker_of_a_pair(slot, found) ? as_crowded : 0) |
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
      if (other != slot && !gone(other) && (std::abs(held(other)) >= strength || is_on_wall(other)))
        return !is_on_wall(slot);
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
    return !is_on_wall(slot);
  }

  void run_round(std::size_t round) {
    records_.make_room(squares_.size(round));
    searches_.run(squares_.size(round), [&](std::size_t square, Scratch& scratch) {
      records_[square].transfers.clear();
      for (const Index particle : squares_.members(round, square)) {
        const Index slot = grid_.slot(particle);
        if (find_recipients(slot, scratch.found, scratch.recipients))
          redistribute(slot, scratch.recipients, records_[square]);
      }
    });
    for (std::size_t square = 0; square < squares_.size(round); ++square)
      transfers_.append(records_[square].transfers);
  }

  /// Returns whether the particle goes.
  bool find_recipients(Index slot, Neighbours& found, Buffer<Recipient>& recipients) const {
    recipients.clear();
    if ((candidates_[grid_.particle(slot)] & as_rim) && beyond_the_rim(slot, found)) {
      if (empty(slot)) return true;
      list_recipients(slot, found, recipients);
      if (recipients.empty()) return false;
      const auto by_preference = [](const Recipient& a, const Recipient& b) {
        return a.preference < b.preference;
      };
      recipients.assign(
          1,
          {std::max_element(recipients.begin(), recipients.end(), by_preference)->slot, {}, 1, 1});
      return true;
    }
    if (!weaker_of_a_pair(slot, found)) return false;
    if (empty(slot)) return true;
    for (std::size_t k = 0; k < found.size; ++k) {
      if (found.squared_distance(k) > 0 || found.slot(k) == slot || gone(found.slot(k))) continue;
      recipients.push_back({found.slot(k), {}, 1, 1});
      return true;
    }
    find(slot, around_, found);
    list_recipients(slot, found, recipients);
    return find_weights<Order>(Span(recipients)) && acceptable(held(slot), recipients);
  }

  /// Strong and close neighbours are preferred, since what they receive changes them the least.
  void list_recipients(Index slot, const Neighbours& found, Buffer<Recipient>& recipients) const {
    double strongest = 0;
    for (std::size_t k = 0; k < found.size; ++k) {
      const Index other = found.slot(k);
      if (other == slot || gone(other) || held(other) == 0) continue;
      recipients.push_back({other, found.offset(k), 0, 0});
      strongest = std::max(strongest, std::abs(held(other)));
    }
    if (recipients.size() > most_recipients) {
      std::nth_element(recipients.begin(), recipients.begin() + most_recipients, recipients.end(),
                       [](const Recipient& a, const Recipient& b) {
                         return a.squared_distance() < b.squared_distance();
                       });
      recipients.resize(most_recipients);
    }
    for (Recipient& recipient : recipients) {
      const double strength = std::max(std::abs(held(recipient.slot)) / strongest, 1e-30);
      recipient.preference = strength * std::exp(-2 * recipient.squared_distance());
    }
  }

  [[nodiscard]] bool acceptable(double gamma, Span<const Recipient> recipients) const {
    double magnitude = 0;
    double growth = -std::abs(gamma);
    for (const Recipient& recipient : recipients) {
      const double before = held(recipient.slot);
      const double after = before + recipient.weight * gamma;
      if (keep_signs_ && (after < 0) != (before < 0)) return false;
      magnitude += std::abs(recipient.weight);
      growth += (before < 0 ? -recipient.weight : recipient.weight) * gamma;
    }
    // Large weights of both signs would amplify noise.
    return magnitude <= 3 && (!keep_signs_ || growth <= 1e-14 * std::abs(gamma));
  }

  void redistribute(Index slot, Span<const Recipient> recipients, Transfers& record) {
    for (const Recipient& recipient : recipients) {
      received_[recipient.slot] += recipient.weight * held(slot);
      const Index to = grid_.particle(recipient.slot);
      record.transfers.push_back({grid_.particle(slot), to, recipient.weight});
      if (to < content_.size()) content_[to] = std::max(content_[to], content(slot));
    }
    gamma_[slot] = removed_mark;
    received_[slot] = 0;
  }

  Team team_;
  Ring close_, around_;
  bool keep_signs_;
  // The arguments of survey, which hold until run has ended.
  const Geometry* geometry_ = nullptr;
  double negligible_ = 0;
  Span<FieldContent> content_;  // By particle; empty if there is none.
  CellGrid<Domain> grid_;
  Halo<Team, Domain> halo_;

  Buffer<double> gamma_, received_;  // By slot.
  Buffer<std::uint8_t> candidates_;  // By particle.
  Buffer<Transfer> transfers_;
  Buffer<Index> in_turn_;
  ColouredSquares squares_;
  PerTask<Transfers> records_;
  LocalMaxima<Domain> maxima_;
  PerThread<Scratch> searches_;
};

}  // namespace vortlet::detail
