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
    tally(size, magnitude, shift, team);
    total_ = std::accumulate(sums_.begin(), sums_.end(), 0.0);
    double budget = share * total_;
    if (budget == 0) return least_normal;
    Bits prefix = spend(budget) << shift;

    make_room(undecided_, 1024);
    std::size_t count = 0;
    for (std::size_t i = 0; i < size; ++i) {
      undecided_[count] = magnitude(i);
      count += (std::bit_cast<Bits>(magnitude(i)) ^ prefix) >> shift == 0;
      if (count == undecided_.size()) [[unlikely]]
        make_room(undecided_, count + 1);
    }
    while (shift > 30) {
      const auto within = [&, decided = shift](std::size_t k) {
        return (std::bit_cast<Bits>(undecided_[k]) ^ prefix) >> decided == 0 ? undecided_[k] : 0.0;
      };
      shift -= digit_bits;
      tally(count, within, shift, team);
      prefix |= spend(budget) << shift;
    }
    return std::max(std::bit_cast<double>(prefix), least_normal);
  }

  /// Σ|Γ| at the last call, or 0 if its share was.
  [[nodiscard]] double total() const { return total_; }

 private:
  using Bits = std::uint64_t;
  static constexpr int digit_bits = 11;
  static constexpr std::size_t digits = std::size_t{1} << digit_bits;

  template <std::invocable<std::size_t> Magnitude, TeamPolicy Team>
  void tally(std::size_t size, Magnitude magnitude, int shift, const Team& team) {
    sums_.assign(digits, 0);
    for (std::size_t i = 0; i < size; ++i) {
      const double value = magnitude(i);
      sums_[(std::bit_cast<Bits>(value) >> shift) % digits] += value;
    }
    team.sum(sums_);
  }

  /// Pays for whole digits from the lowest up, and returns the first that the budget cannot cover.
  Bits spend(double& budget) const {
    for (Bits digit = 0; digit < digits; ++digit) {
      if (sums_[digit] > budget) return digit;
      budget -= sums_[digit];
    }
    return 0;
  }

  double total_ = 0;
  std::vector<double> sums_;
  std::vector<double> undecided_;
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
