#pragma once

// The reduction of section 3.5: the largest set I of weak particles with Σ_I |Γ_i| ≤ share · Σ
// |Γ_i|.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "vortlet/core/detail/grading.hpp"
#include "vortlet/core/detail/loops.hpp"
#include "vortlet/core/detail/team.hpp"
#include "vortlet/particles/access.hpp"

namespace vortlet::detail {

/// Finds the weakest particles that together hold at most a share of Σ|Γ|, by radix selection in
/// O(N). Magnitudes that agree to 22 bits count as tied and are all kept, so the choice does not
/// depend on the order of the particles.
class WeakestShare {
 public:
  /// Returns the magnitude below which particles are weak. Zero is always weak.
  template <std::invocable<std::size_t> Amount, TeamPolicy Team>
  VORTLET_NOINLINE double threshold(std::size_t size, Amount amount, double share,
                                    const Team& team) {
    constexpr double least_normal = std::numeric_limits<double>::min();
    total_ = 0;
    if (share == 0) return least_normal;

    const auto magnitude = [&](std::size_t i) { return std::abs(amount(i)); };
    int shift = 52;
    const std::size_t count = std::clamp<std::size_t>(std::bit_floor(size / 4096), 1, 16);
    if (pieces_.size() < count) pieces_.resize(count);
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
    sums_.assign(pieces_[0].sums.begin(), pieces_[0].sums.end());
    for (const Piece& piece : std::span(pieces_).subspan(1, count - 1)) add(piece.sums);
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
      tally(std::span(pieces_).first(count), prefix, shift);
      team.sum(sums_);
      prefix |= spend(budget) << (shift - digit_bits);
    }
    return std::max(std::bit_cast<double>(prefix), least_normal);
  }

  /// Σ|Γ| at the last call, or 0 if its share was.
  [[nodiscard]] double total() const { return total_; }

 private:
  using Bits = std::uint64_t;
  static constexpr int digit_bits = 11;
  static constexpr std::size_t digits = std::size_t{1} << digit_bits;

  /// One thread's part of the particles.
  struct alignas(64) Piece {
    Piece() { undecided.reserve(1024); }
    std::array<double, digits> sums;
    std::vector<double> undecided;
  };

  void add(const std::array<double, digits>& sums) {
    for (std::size_t digit = 0; digit < digits; ++digit) sums_[digit] += sums[digit];
  }

  /// Sums by the next digit those that agree with `prefix` down to `shift`.
  void tally(std::span<const Piece> pieces, Bits prefix, int shift) {
    sums_.assign(digits, 0);
    for (const Piece& piece : pieces) {
      for (const double value : piece.undecided) {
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
  std::vector<double> sums_;
  std::vector<Piece> pieces_;
};

/// Where the spacing varies, particles compete by their amounts per area. By their amounts alone,
/// the finest would always be the weakest.
template <bool MayVary>
class Densities {
 public:
  template <Particles Storage, TeamPolicy Team>
  void measure(const SharedGrading& grading, const Storage& particles, const Team& team) {
    if constexpr (MayVary) {
      resize(per_area_, grading ? size_of(particles) : 0);
      if (!grading) return;
      team.together([&] {
        for_each_ratio(*grading, per_area_.size(), positions_of(particles),
                       [&](std::size_t i, double ratio) { per_area_[i] = 1 / (ratio * ratio); });
      });
    }
  }

  /// The amount that each particle would have at the finest spacing.
  template <Amounts Values>
  [[nodiscard]] auto of(const Values& values) const {
    if constexpr (MayVary) {
      return [this, amount = amounts_of(values)](std::size_t i) {
        return per_area_.empty() ? amount(i) : per_area_[i] * amount(i);
      };
    } else {
      return amounts_of(values);
    }
  }

 private:
  std::vector<double> per_area_;
};

}  // namespace vortlet::detail
