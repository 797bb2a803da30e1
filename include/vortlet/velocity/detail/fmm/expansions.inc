// The translations of the FMM that run in lanes.

template <Lanes V = Pack<double>>
class LaneExpansions {
 public:
  explicit LaneExpansions(const Expansions& expansions)
      : expansions_(expansions), terms_(expansions.terms()) {}

  void particles_to_multipole(const SourceArrays& particles, const Cell& cell,
                              Coefficient* multipole) const {
    std::array<Complex<V>, most_terms + block> sums;
    std::fill_n(sums.begin(), terms_ + block, Complex<V>{});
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
    Series totals;
    sum_lanes(sums.data(), totals.data());
    std::copy_n(totals.begin(), terms_, multipole);
  }

  /// Adds to `local`, with a source in each lane.
  void multipoles_to_local(Span<const FarSource> sources, Series& local, const Disc& to) const {
    if (sources.empty()) return;
    std::array<Complex<V>, most_terms + block> sums;
    std::fill_n(sums.begin(), terms_ + block, Complex<V>{});
    for (std::size_t at = 0; at < sources.size(); at += lanes) {
      translate(sources.subspan(at, std::min(lanes, sources.size() - at)), to, sums.data());
    }
    Series totals;
    sum_lanes(sums.data(), totals.data());
    for (std::size_t l = 0; l < terms_; ++l) local[l] = local[l] + totals[l];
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
  static constexpr std::size_t lanes = width_of<V>;
  static constexpr std::size_t block = 4;

  /// In whole blocks of terms.
  void sum_lanes(const Complex<V>* sums, Coefficient* totals) const {
    for (std::size_t l = 0; l < terms_; l += block) {
      std::array<V, 2 * block> parts;
      std::array<double, 2 * block> folded;
      std::memcpy(parts.data(), sums + l, sizeof parts);
      fold_each(
          parts, [&](V a, V b) { return a + b; }, folded.data());
      std::memcpy(totals + l, folded.data(), sizeof folded);
    }
  }

  VORTLET_INLINE static Complex<V> relative(const double* x, const double* y, const Disc& disc) {
    return Complex<V>{load(x) - disc.centre.x, load(y) - disc.centre.y} *
           splat<V>(per_radius(disc));
  }

  VORTLET_INLINE static Complex<V> reciprocal(Complex<V> z) {
    return Complex<V>{z.re, -z.im} * (1.0 / (z.re * z.re + z.im * z.im));
  }

  /// Puts a multipole in each lane.
  VORTLET_INLINE void gather(const std::array<const Coefficient*, lanes>& multipoles,
                             Complex<V>* terms) const {
    std::size_t k = 0;
    for (; lanes > 1 && k + lanes / 2 <= terms_; k += lanes / 2) {
      std::array<V, lanes> square;
      VORTLET_UNROLL
      for (std::size_t i = 0; i < lanes; ++i) std::memcpy(&square[i], multipoles[i] + k, sizeof(V));
      transpose(square);
      VORTLET_UNROLL
      for (std::size_t j = 0; j < lanes / 2; ++j) terms[k + j] = {square[2 * j], square[2 * j + 1]};
    }
    for (; k < terms_; ++k)
      terms[k] = {generate<V>([&](std::size_t i) { return multipoles[i][k].re; }),
                  generate<V>([&](std::size_t i) { return multipoles[i][k].im; })};
  }

  /// b_l += (1/d) (−r_to/d)^l Σ_k (k + l choose k) a_k (r_from/d)^k
  void translate(Span<const FarSource> sources, const Disc& to, Complex<V>* sums) const {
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
    gather(multipole, scaled.data());
    for (std::size_t k = 0; k < terms_; ++k, power = power * inward) scaled[k] = power * scaled[k];
    power = inverse;
    for (std::size_t l = 0; l < terms_; l += block) {
      std::array<Complex<V>, block> part{};
      for (std::size_t k = 0; k + l < terms_; ++k) {
        VORTLET_UNROLL
        for (std::size_t b = 0; b < block; ++b)
          part[b] = part[b] + scaled[k] * splat<V>(expansions_.binomial(k, l + b));
      }
      VORTLET_UNROLL
      for (std::size_t b = 0; b < block; ++b, power = power * outward) {
        sums[l + b] = multiply_add(part[b], power, sums[l + b]);
      }
    }
  }

  const Expansions& expansions_;
  std::size_t terms_;
};

/// A series with its parts apart, and a pack of zeros on each side.
struct SplitSeries {
  static constexpr std::size_t margin = widest_pack;
  std::array<double, most_terms + 2 * margin> re, im;

  VORTLET_INLINE SplitSeries(const Coefficient* series, std::size_t terms, double ratio) {
    for (const std::size_t k : {std::size_t{0}, margin + terms}) {
      store(&re[k == 0 ? margin - pack_width<double> : k], Pack<double>{});
      store(&im[k == 0 ? margin - pack_width<double> : k], Pack<double>{});
    }
    double scale = 1;
    for (std::size_t k = 0; k < terms; ++k, scale *= ratio) {
      re[margin + k] = series[k].re * scale;
      im[margin + k] = series[k].im * scale;
    }
  }

  /// The terms from `first` − `back` on, times some factors.
  [[nodiscard]] VORTLET_INLINE Complex<Pack<double>> times(const double* factors, std::size_t first,
                                                           std::size_t back = 0) const {
    return Complex<Pack<double>>{load(&re[margin + first - back]),
                                 load(&im[margin + first - back])} *
           load(factors);
  }
};

VORTLET_INLINE Complex<Pack<double>> shift_within(const Disc& inner, const Disc& outer) {
  return splat<Pack<double>>(
      Coefficient{inner.centre.x - outer.centre.x, inner.centre.y - outer.centre.y} *
      per_radius(outer));
}

/// Σ term(k) s^k for k below `count`. The even and the odd terms hide each other's latency.
template <Callable<std::size_t> Term>
VORTLET_INLINE Complex<Pack<double>> horner(std::size_t count, Complex<Pack<double>> s, Term term) {
  const Complex<Pack<double>> squared = s * s;
  Complex<Pack<double>> even{}, odd{};
  if (count % 2 == 1) even = term(--count);
  for (; count > 0; count -= 2) {
    odd = multiply_add(odd, squared, term(count - 1));
    even = multiply_add(even, squared, term(count - 2));
  }
  return multiply_add(odd, s, even);
}

/// a'_n += Σ_k (n choose k) s^k ρ^(n−k) a_(n−k), with an n in each lane.
inline void shift_multipole(Simd /*simd*/, const Expansions& expansions, const Coefficient* inner,
                            const Disc& from, Coefficient* outer, const Disc& to) {
  const std::size_t terms = expansions.terms();
  const SplitSeries series(inner, terms, from.radius * per_radius(to));
  const Complex<Pack<double>> shift = shift_within(from, to);
  for (std::size_t n = 0; n < terms; n += pack_width<double>) {
    const std::size_t end = std::min(n + pack_width<double>, terms);
    const auto total = horner(end, shift, [&](std::size_t k) {
      return series.times(expansions.binomials(k) + n - k, n, k);
    });
    for (std::size_t i = n; i < end; ++i)
      outer[i] = outer[i] + Coefficient{lane(total.re, i - n), lane(total.im, i - n)};
  }
}

/// b'_l = ρ^l Σ_k (k + l choose k) s^k b_(k+l), likewise.
inline void shift_local(Simd /*simd*/, const Expansions& expansions, const Series& outer,
                        const Disc& from, Series& inner, const Disc& to) {
  const std::size_t terms = expansions.terms();
  const SplitSeries series(outer.data(), terms, 1);
  const Complex<Pack<double>> shift = shift_within(to, from);
  const double ratio = to.radius * per_radius(from);
  double scale = 1;
  for (std::size_t l = 0; l < terms; l += pack_width<double>) {
    const auto total = horner(terms - l, shift, [&](std::size_t k) {
      return series.times(expansions.binomials(k) + l, l + k);
    });
    for (std::size_t i = l; i < std::min(l + pack_width<double>, terms); ++i, scale *= ratio)
      inner[i] = Coefficient{lane(total.re, i - l), lane(total.im, i - l)} * scale;
  }
}

/// Writes a cell's multipole, from its particles or from its children's multipoles.
template <Lanes V = Pack<double>>
void gather_multipole(Simd simd, const Expansions& expansions, const Tree& tree, std::size_t number,
                      Coefficient* multipoles) {
  const std::size_t terms = expansions.terms();
  const Cell& cell = tree.cells[number];
  Coefficient* const multipole = multipoles + number * terms;
  if (cell.leaf())
    return LaneExpansions<V>(expansions).particles_to_multipole(tree.particles, cell, multipole);
  std::fill_n(multipole, terms, Coefficient{});
  for (const Index child : {cell.children, cell.children + 1})
    shift_multipole(simd, expansions, multipoles + child * terms, tree.cells[child].disc, multipole,
                    cell.disc);
}
