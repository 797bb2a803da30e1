// The fast Fourier transform in place, by decimation in time.

using Wave = Complex<Pack<double>>;

/// Sets `plus` to a + ib and `minus` to a − ib.
VORTLET_INLINE void add_turned(Wave a, Wave b, Wave& plus, Wave& minus) {
  plus = {a.re - b.im, a.im + b.re};
  minus = {a.re + b.im, a.im - b.re};
}

template <std::size_t Radix>
VORTLET_INLINE void butterfly(const std::array<Wave, Radix>& x, Wave* out, std::size_t stride) {
  using V = Pack<double>;
  if constexpr (Radix == 2) {
    out[0] = x[0] + x[1];
    out[stride] = x[0] - x[1];
  } else if constexpr (Radix == 3) {
    const Wave both = x[1] + x[2];
    out[0] = x[0] + both;
    add_turned(x[0] - both * splat<V>(0.5), (x[1] - x[2]) * splat<V>(std::numbers::sqrt3 / 2),
               out[2 * stride], out[stride]);
  } else if constexpr (Radix == 4) {
    const Wave even = x[0] + x[2], odd = x[1] + x[3];
    out[0] = even + odd;
    out[2 * stride] = even - odd;
    add_turned(x[0] - x[2], x[1] - x[3], out[3 * stride], out[stride]);
  } else {
    const V cos72 = splat<V>((std::numbers::phi - 1) / 2),
            cos144 = splat<V>(-std::numbers::phi / 2);
    const V sin72 = splat<V>(0.951056516295153572), sin144 = splat<V>(0.587785252292473129);
    const Wave outer = x[1] + x[4], inner = x[2] + x[3], outer_odd = x[1] - x[4],
               inner_odd = x[2] - x[3];
    out[0] = x[0] + outer + inner;
    add_turned(x[0] + outer * cos72 + inner * cos144, outer_odd * sin72 + inner_odd * sin144,
               out[4 * stride], out[stride]);
    add_turned(x[0] + outer * cos144 + inner * cos72, outer_odd * sin144 - inner_odd * sin72,
               out[3 * stride], out[2 * stride]);
  }
}

/// Joins every Radix transforms of the length `part` into one.
template <std::size_t Radix>
VORTLET_NOINLINE void join_transforms(const FourierPlan& plan, Span<Wave> data, std::size_t part) {
  const std::size_t step = plan.length() / (Radix * part);
  const Complex<double>* const roots = plan.roots();
  for (std::size_t first = 0; first < data.size(); first += Radix * part) {
    std::array<Wave, Radix> x;
    VORTLET_UNROLL
    for (std::size_t q = 0; q < Radix; ++q) x[q] = data[first + q * part];
    butterfly(x, &data[first], part);
    for (std::size_t j = 1; j < part; ++j) {
      Wave* const own = &data[first + j];
      x[0] = own[0];
      VORTLET_UNROLL
      for (std::size_t q = 1; q < Radix; ++q)
        x[q] = own[q * part] * splat<Pack<double>>(roots[j * q * step]);
      butterfly(x, own, part);
    }
  }
}

/// Long sequences are split until they fit the first cache.
VORTLET_NOINLINE inline void transform(const FourierPlan& plan, Span<Wave> data,
                                       Span<const std::size_t> radices) {
  std::size_t part = 1;
  if (data.size() * sizeof(Wave) > 24 * std::size_t{1024}) {
    part = data.size() / radices[0];
    for (std::size_t q = 0; q < radices[0]; ++q)
      transform(plan, data.subspan(q * part, part), radices.subspan(1));
    radices = radices.first(1);
  }
  for (std::size_t pass = radices.size(); pass-- > 0; part *= radices[pass]) {
    constexpr std::array joins{join_transforms<2>, join_transforms<3>, join_transforms<4>,
                               join_transforms<5>};
    joins[radices[pass] - 2](plan, data, part);
  }
}

inline void transform(const FourierPlan& plan, Wave* data) {
  transform(plan, {data, plan.length()}, plan.radices());
}
