#pragma once

// The multipole and local expansions of the fast multipole method, and the translations between
// them: multipole to multipole, multipole to local, and local to local.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <span>
#include <utility>

#include "vortlet/core/detail/containers/buffer.hpp"
#include "vortlet/core/detail/simd/complex.hpp"
#include "vortlet/velocity/detail/fmm/tree.hpp"

namespace vortlet::detail {

using Coefficient = Complex<double>;
inline constexpr std::size_t most_terms = 64;
using Series = std::array<Coefficient, most_terms>;

inline double per_radius(const Disc& disc) { return disc.radius > 0 ? 1 / disc.radius : 0; }

/// A source of a multipole-to-local translation.
struct FarSource {
  Disc disc;
  const Coefficient* multipole;
};

/// Series for f(z) = Σ Γ_j/(z − z_j) = 2π(v + iu), on a disc with centre c and radius r.
///
/// A multipole is f = Σ a_k r^k/(z − c)^(k+1), and a local series is f = Σ b_l ((z − c)/r)^l.
/// With that scaling no power overflows, whatever the size of the cells.
class Expansions {
 public:
  explicit Expansions(std::size_t terms) : terms_(terms), binomials_(terms * row_length) {
    for (std::size_t k = 0; k < terms; ++k) {
      for (std::size_t l = 0; k + l < terms; ++l) {
        binomials_[k * row_length + l] =
            k == 0 || l == 0 ? 1 : binomial(k - 1, l) + binomial(k, l - 1);
      }
    }
  }

  [[nodiscard]] std::size_t terms() const { return terms_; }

  /// (k + l choose k), or 0 where k + l is past the last term. Cutting the translations off there
  /// treats both cells alike, so a pair of them keeps linear momentum.
  [[nodiscard]] double binomial(std::size_t k, std::size_t l) const {
    return binomials_[k * row_length + l];
  }

  /// The same for every l, with zeros for a pack before and after.
  [[nodiscard]] const double* binomials(std::size_t k) const { return &binomials_[k * row_length]; }

  /// Adds to `outer`, whose disc has a radius.
  void multipole_to_multipole(const Coefficient* inner, const Disc& from, Coefficient* outer,
                              const Disc& to) const;
  /// Overwrites `inner`.
  void local_to_local(const Series& outer, const Disc& from, Series& inner, const Disc& to) const;

 private:
  static constexpr std::size_t row_length = most_terms + widest_pack;

  std::size_t terms_;
  Buffer<double> binomials_;
};

}  // namespace vortlet::detail

#define VORTLET_SIMD_FILE "vortlet/velocity/detail/fmm/expansions.inc"
#define VORTLET_ALSO_AS_BUILT
#include "vortlet/core/detail/simd/for_each_simd.inc"

namespace vortlet::detail {

inline void Expansions::multipole_to_multipole(const Coefficient* inner, const Disc& from,
                                               Coefficient* outer, const Disc& to) const {
  with_simd([&](auto simd) { shift_multipole(simd, *this, inner, from, outer, to); });
}

inline void Expansions::local_to_local(const Series& outer, const Disc& from, Series& inner,
                                       const Disc& to) const {
  with_simd([&](auto simd) { shift_local(simd, *this, outer, from, inner, to); });
}

}  // namespace vortlet::detail
