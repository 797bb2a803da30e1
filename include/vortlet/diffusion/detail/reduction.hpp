#pragma once

// The reduction of the paper's section 3.5: the largest set I of weak particles with
//   Σ_I |Γ_i| ≤ share · Σ |Γ_i|.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <numeric>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/parallel/scratch.hpp"
#include "vortlet/core/detail/parallel/team.hpp"
#include "vortlet/core/detail/settings/grading.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet::detail {

/// Finds the weakest particles that together hold at most a share of Σ|Γ|, by radix selection in
/// O(N). Magnitudes that agree to 22 bits count as tied, and a tie at the threshold counts as not
/// weak, so the choice does not depend on the order of the particles.
class WeakestShare {
 public:
  /// Returns the magnitude below which particles are weak. Zero is always weak.
  template <TeamPolicy Team>
  VORTLET_NOINLINE double threshold(Span<const double> amounts, double share, const Team& team) {
    const std::size_t size = amounts.size();
    constexpr double least_normal = std::numeric_limits<double>::min();
    total_ = 0;
    if (share == 0) return least_normal;

    const auto magnitude = [&](std::size_t i) { return std::abs(amounts[i]); };
    int shift = 52;
    const std::size_t count = std::clamp<std::size_t>(std::bit_floor(size / 4096), 1, 16);
    pieces_.make_room(count);
    const auto for_each_piece = [&](auto work) {
      parallel_tasks(count, [&](std::size_t k, std::size_t) {
        work(pieces_[k], k * size / count, (k + 1) * size / count);
      });
    };
    for_each_piece([&](Piece& piece, std::size_t begin, std::size_t end) {
      piece.sums.fill(0);
      for (std::size_t i = begin; i < end; ++i)
        piece.sums[std::bit_cast<Bits>(magnitude(i)) >> 52] += magnitude(i);
    });
    sums_.assign(digits, 0);
    for (std::size_t k = 0; k < count; ++k) add(pieces_[k].sums);
    team.sum(sums_);
    total_ = std::accumulate(sums_.begin(), sums_.end(), 0.0);
    double budget = share * total_;
    if (budget == 0) return least_normal;
    Bits prefix = spend(budget) << shift;

    for_each_piece([&, prefix](Piece& piece, std::size_t begin, std::size_t end) {
      piece.undecided.clear();
      for (std::size_t i = begin; i < end; ++i) {
        if ((std::bit_cast<Bits>(magnitude(i)) ^ prefix) >> 52 == 0)
          piece.undecided.push_back(magnitude(i));
      }
    });
    for (; shift > 30; shift -= digit_bits) {
      tally(count, prefix, shift);
      team.sum(sums_);
      prefix |= spend(budget) << (shift - digit_bits);
    }
    return std::max(std::bit_cast<double>(prefix), least_normal);
  }

  /// Σ|Γ| at the last call to threshold. It is 0 if `share` was 0, since nothing was summed.
  [[nodiscard]] double total() const { return total_; }

 private:
  using Bits = std::uint64_t;
  static constexpr int digit_bits = 11;
  static constexpr std::size_t digits = std::size_t{1} << digit_bits;

  /// A range of the particles. The ranges depend on their number alone, so no thread count changes
  /// a sum.
  struct Piece {
    Piece() { undecided.reserve(1024); }
    std::array<double, digits> sums;
    Buffer<double> undecided;
  };

  void add(const std::array<double, digits>& sums) {
    for (std::size_t digit = 0; digit < digits; ++digit) sums_[digit] += sums[digit];
  }

  /// Sums by the next digit those that agree with `prefix` down to `shift`.
  void tally(std::size_t pieces, Bits prefix, int shift) {
    sums_.assign(digits, 0);
    for (std::size_t k = 0; k < pieces; ++k) {
      for (const double value : pieces_[k].undecided) {
        const auto bits = std::bit_cast<Bits>(value);
        sums_[(bits >> (shift - digit_bits)) % digits] += (bits ^ prefix) >> shift == 0 ? value : 0;
      }
    }
  }

  /// Pays for whole digits from the lowest up, and returns the first that the budget cannot cover.
  Bits spend(double& budget) const {
    for (Bits digit = 0; digit < digits; ++digit) {
      if (sums_[digit] == 0) continue;
      if (sums_[digit] > budget) return digit;
      budget -= sums_[digit];
    }
    return 0;
  }

  double total_ = 0;
  Buffer<double> sums_;
  PerTask<Piece> pieces_;
};

/// Where the spacing varies, particles compete by their amounts per area. By their amounts alone,
/// the finest would always be the weakest. Those at an edge count as if they were not refined, or
/// its singular vorticity would outweigh all the rest.
class Densities {
 public:
  /// Space has one spacing.
  template <Particles3 Storage, TeamPolicy Team>
  void measure(const SharedGrading& /*grading*/, const Storage& /*particles*/,
               const Team& /*team*/) {}

  template <Real T, TeamPolicy Team>
  void measure(const SharedGrading& grading, const Cloud<T>& particles, const Team& team) {
    per_area_.resize(grading ? particles.size() : 0);
    if (!grading) return;
    team.together([&] {
      for_each_ratio(
          *grading, per_area_.size(), positions_of(particles),
          [&](std::size_t i, double ratio) { per_area_[i] = 1 / std::max(ratio * ratio, 1.0); });
    });
  }

  /// The amount that each particle would have at the finest spacing. It lasts until the next call.
  template <Real T>
  VORTLET_NOINLINE Span<const double> of(Span<const T> amounts) {
    if constexpr (std::same_as<T, double>) {
      if (per_area_.empty()) return amounts;
    }
    densities_.resize(amounts.size());
    parallel_for(amounts.size(), [&](std::size_t i) {
      densities_[i] = per_area_.empty() ? amounts[i] : per_area_[i] * amounts[i];
    });
    return densities_;
  }

 private:
  Buffer<double> per_area_, densities_;
};

}  // namespace vortlet::detail
