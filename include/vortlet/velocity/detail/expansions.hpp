#pragma once

// The FMM's series, and the translations between them.

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "vortlet/velocity/detail/tree.hpp"

namespace vortlet::detail {

/// std::complex has neither lanes nor a multiplication free of checks for infinity.
template <Lanes V>
struct Complex {
  V re, im;

  VORTLET_INLINE friend Complex operator+(Complex a, Complex b) {
    return {a.re + b.re, a.im + b.im};
  }
  VORTLET_INLINE friend Complex operator*(Complex a, V b) { return {a.re * b, a.im * b}; }
  VORTLET_INLINE friend Complex operator*(Complex a, Complex b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
  }
  /// a·b + c
  VORTLET_INLINE friend Complex multiply_add(Complex a, Complex b, Complex c) {
    return {a.re * b.re + (c.re - a.im * b.im), a.re * b.im + (c.im + a.im * b.re)};
  }
};

using Coefficient = Complex<double>;
inline constexpr std::size_t most_terms = 64;
using Series = std::array<Coefficient, most_terms>;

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

  void particles_to_multipole(const SourceArrays& particles, const Cell& cell,
                              Coefficient* multipole) const {
    std::array<Complex<V>, most_terms> sums;
    std::fill_n(sums.begin(), terms_, Complex<V>{});
    for (std::size_t at = cell.begin; at < cell.end; at += 2 * lanes) {
      // Two chains of powers hide each other's latency.
      std::array<Complex<V>, 2> offset, power;
      for (std::size_t half = 0; half < 2; ++half) {
        const std::size_t first = std::min<std::size_t>(at + half * lanes, cell.end);
        const auto inside = lane_numbers<V>() < splat<V>(static_cast<Index>(cell.end - first));
        const Complex<V> z = relative(&particles.x[first], &particles.y[first], cell.disc);
        offset[half] = {inside ? z.re : V{}, inside ? z.im : V{}};
        power[half] = {inside ? load(&particles.gamma[first]) : V{}, V{}};
      }
      for (std::size_t k = 0; k < terms_; ++k) {
        sums[k] = sums[k] + (power[0] + power[1]);
        power = {power[0] * offset[0], power[1] * offset[1]};
      }
    }
    for (std::size_t k = 0; k < terms_; ++k) multipole[k] = {sum(sums[k].re), sum(sums[k].im)};
  }

  /// Adds to `outer`, whose disc has a radius.
  void multipole_to_multipole(const Coefficient* inner, const Disc& from, Coefficient* outer,
                              const Disc& to) const {
    const auto [shift, ratio] = nesting(from, to);
    Series series;
    double scale = 1;
    for (std::size_t k = 0; k < terms_; ++k, scale *= ratio) series[k] = inner[k] * scale;
    for (std::size_t pass = 1; pass < terms_; ++pass) {
      Coefficient below = series[pass - 1];
      for (std::size_t k = pass; k < terms_; ++k) {
        below = std::exchange(series[k], multiply_add(shift, below, series[k]));
      }
    }
    for (std::size_t k = 0; k < terms_; ++k) outer[k] = outer[k] + series[k];
  }

  /// Overwrites `inner`.
  void local_to_local(const Series& outer, const Disc& from, Series& inner, const Disc& to) const {
    const auto [shift, ratio] = nesting(to, from);
    std::copy_n(outer.begin(), terms_, inner.begin());
    for (std::size_t first = terms_ - 1; first-- > 0;) {
      for (std::size_t l = first; l + 1 < terms_; ++l) {
        inner[l] = multiply_add(shift, inner[l + 1], inner[l]);
      }
    }
    double scale = 1;
    for (std::size_t l = 0; l < terms_; ++l, scale *= ratio) inner[l] = inner[l] * scale;
  }

  /// Adds to `local`, with a source in each lane.
  void multipoles_to_local(std::span<const FarSource> sources, Series& local,
                           const Disc& to) const {
    if (sources.empty()) return;
    std::array<Complex<V>, most_terms + block> sums;
    std::fill_n(sums.begin(), terms_ + block, Complex<V>{});
    for (std::size_t at = 0; at < sources.size(); at += lanes) {
      translate(sources.subspan(at, std::min(lanes, sources.size() - at)), to, sums.data());
    }
    for (std::size_t l = 0; l < terms_; ++l)
      local[l] = local[l] + Coefficient{sum(sums[l].re), sum(sums[l].im)};
  }

  /// Writes whole packs to u and v.
  void local_to_particles(const Series& local, const SourceArrays& particles, const Cell& cell,
                          double* u, double* v) const {
    for (std::size_t k = 0; k < cell.size(); k += 2 * lanes) {
      const std::size_t at = cell.begin + k;
      const std::size_t next = std::min<std::size_t>(at + lanes, cell.end);
      const std::array z{relative(&particles.x[at], &particles.y[at], cell.disc),
                         relative(&particles.x[next], &particles.y[next], cell.disc)};
      std::array<Complex<V>, 2> f{};
      for (std::size_t l = terms_; l-- > 0;) {
        const Complex<V> term{splat<V>(local[l].re), splat<V>(local[l].im)};
        f = {multiply_add(f[0], z[0], term), multiply_add(f[1], z[1], term)};
      }
      for (std::size_t half = 0; half < 2; ++half) {
        store(u + k + half * lanes, f[half].im);
        store(v + k + half * lanes, f[half].re);
      }
    }
  }

  /// Adds to whole packs of u and v.
  void multipole_to_particles(const FarSource& source, const SourceArrays& particles,
                              const Cell& cell, double* u, double* v) const {
    for (std::size_t k = 0; k < cell.size(); k += lanes) {
      const Complex<V> inverse =
          reciprocal({load(&particles.x[cell.begin + k]) - source.disc.centre.x,
                      load(&particles.y[cell.begin + k]) - source.disc.centre.y});
      const Complex<V> ratio = inverse * splat<V>(source.disc.radius);
      Complex<V> f{};
      for (std::size_t n = terms_; n-- > 0;) {
        f = multiply_add(f, ratio,
                         {splat<V>(source.multipole[n].re), splat<V>(source.multipole[n].im)});
      }
      f = f * inverse;
      store(u + k, load(u + k) + f.im);
      store(v + k, load(v + k) + f.re);
    }
  }

 private:
  using V = Pack<double>;
  static constexpr std::size_t lanes = width_of<V>;
  static constexpr std::size_t block = 4;
  static constexpr std::size_t row_length = most_terms + block;

  static double per_radius(const Disc& disc) { return disc.radius > 0 ? 1 / disc.radius : 0; }

  VORTLET_INLINE static Complex<V> relative(const double* x, const double* y, const Disc& disc) {
    return Complex<V>{load(x) - disc.centre.x, load(y) - disc.centre.y} *
           splat<V>(per_radius(disc));
  }

  VORTLET_INLINE static Complex<V> reciprocal(Complex<V> z) {
    return Complex<V>{z.re, -z.im} * (1.0 / (z.re * z.re + z.im * z.im));
  }

  /// The centre and the radius of one disc, relative to another.
  struct Nesting {
    Coefficient shift;
    double ratio;
  };

  static Nesting nesting(const Disc& inner, const Disc& outer) {
    const Coefficient shift{inner.centre.x - outer.centre.x, inner.centre.y - outer.centre.y};
    return {shift * per_radius(outer), inner.radius * per_radius(outer)};
  }

  /// b_l += (1/d) (−r_to/d)^l Σ_k (k + l choose k) a_k (r_from/d)^k
  void translate(std::span<const FarSource> sources, const Disc& to, Complex<V>* sums) const {
    std::array<const FarSource*, lanes> source;
    std::array<const Coefficient*, lanes> multipole;
    for (std::size_t i = 0; i < lanes; ++i) {
      source[i] = &sources[std::min(i, sources.size() - 1)];
      multipole[i] = source[i]->multipole;
    }
    const Complex<V> inverse = reciprocal(
        {to.centre.x - generate<V>([&](std::size_t i) { return source[i]->disc.centre.x; }),
         to.centre.y - generate<V>([&](std::size_t i) { return source[i]->disc.centre.y; })});
    const Complex<V> inward =
        inverse * generate<V>([&](std::size_t i) { return source[i]->disc.radius; });
    const Complex<V> outward = inverse * splat<V>(-to.radius);

    std::array<Complex<V>, most_terms> scaled;
    const auto present = lane_numbers<V>() < splat<V>(static_cast<Index>(sources.size()));
    Complex<V> power{present ? splat<V>(1) : V{}, V{}};
    for (std::size_t k = 0; k < terms_; ++k, power = power * inward) {
      scaled[k] =
          power * Complex<V>{generate<V>([&](std::size_t i) { return multipole[i][k].re; }),
                             generate<V>([&](std::size_t i) { return multipole[i][k].im; })};
    }
    power = inverse;
    for (std::size_t l = 0; l < terms_; l += block) {
      std::array<Complex<V>, block> part{};
      for (std::size_t k = 0; k + l < terms_; ++k) {
        VORTLET_UNROLL
        for (std::size_t b = 0; b < block; ++b)
          part[b] = part[b] + scaled[k] * splat<V>(binomial(k, l + b));
      }
      VORTLET_UNROLL
      for (std::size_t b = 0; b < block; ++b, power = power * outward) {
        sums[l + b] = multiply_add(part[b], power, sums[l + b]);
      }
    }
  }

  std::size_t terms_;
  std::vector<double> binomials_;
};

}  // namespace vortlet::detail
