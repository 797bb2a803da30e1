// Shares of least norm, with a particle in each lane.

/// Lanes with fewer heirs are padded with a preference of zero.
struct RecipientLanes {
  Pack<double> x, y, preference, weight;
};

/// Calls visit(k, factor·x^a y^b) for the monomials up to a degree, in the order 1, x, y, x², ...
template <std::size_t Degree, Callable<std::size_t, Pack<double>> Visit>
VORTLET_INLINE void for_each_monomial(const RecipientLanes& recipient, Pack<double> factor,
                                      Visit visit) {
  std::array<Pack<double>, Degree + 1> row{factor};
  VORTLET_UNROLL
  for (std::size_t n = 0; n <= Degree; ++n) {
    if (n > 0) row[n] = row[n - 1] * recipient.y;
    VORTLET_UNROLL
    for (std::size_t b = 0; b <= n; ++b) {
      if (b < n) row[b] *= recipient.x;
      visit(n * (n + 1) / 2 + b, row[b]);
    }
  }
}

template <std::size_t Degree>
class LeastNorm {
 public:
  /// Returns a bit for each lane whose shares meet the equations and do not amplify much.
  static unsigned weight(Span<RecipientLanes> recipients) {
    const Matrix factors = factorised(recipients);
    for (RecipientLanes& recipient : recipients) recipient.weight = V{};
    Column missing{splat<V>(1)};
    // The normal equations square the condition number, so refine.
    for (int pass = 0; pass < 2; ++pass) {
      const Column multipliers = solved(factors, missing);
      missing = {splat<V>(1)};
      for (RecipientLanes& recipient : recipients) {
        for_each_monomial<Degree>(recipient, recipient.preference, [&](std::size_t k, V value) {
          recipient.weight += value * multipliers[k];
        });
        for_each_monomial<Degree>(recipient, recipient.weight,
                                  [&](std::size_t k, V value) { missing[k] -= value; });
      }
    }
    V error{}, magnitude{};
    for (const V& left : missing) error += abs(left);
    for (const RecipientLanes& recipient : recipients) magnitude += abs(recipient.weight);
    return bits_below(error, splat<V>(1e-10)) & bits_below(magnitude, splat<V>(3));
  }

 private:
  using V = Pack<double>;
  static constexpr std::size_t size = (Degree + 1) * (Degree + 2) / 2;
  using Column = std::array<V, size>;
  using Matrix = std::array<Column, size>;

  /// The Gram matrix as L D Lᵀ, with 1/D on the diagonal.
  static Matrix factorised(Span<const RecipientLanes> recipients) {
    std::array<V, (2 * Degree + 1) * (Degree + 1)> sums{};
    for (const RecipientLanes& recipient : recipients)
      for_each_monomial<2 * Degree>(recipient, recipient.preference,
                                    [&](std::size_t k, V value) { sums[k] += value; });
    Matrix gram;
    for (std::size_t n = 0, i = 0; n <= Degree; ++n) {
      for (std::size_t b = 0; b <= n; ++b, ++i) {
        for (std::size_t m = 0, j = 0; m <= Degree; ++m) {
          for (std::size_t c = 0; c <= m; ++c, ++j)
            gram[i][j] = sums[(n + m) * (n + m + 1) / 2 + b + c];
        }
      }
    }
    for (std::size_t k = 0; k < size; ++k) {
      gram[k][k] = 1.0 / max(gram[k][k], splat<V>(1e-14));
      for (std::size_t i = size; i-- > k + 1;) {
        const V factor = gram[i][k] * gram[k][k];
        for (std::size_t j = k + 1; j <= i; ++j) gram[i][j] -= factor * gram[j][k];
        gram[i][k] = factor;
      }
    }
    return gram;
  }

  static Column solved(const Matrix& factors, Column x) {
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t k = 0; k < i; ++k) x[i] -= factors[i][k] * x[k];
    }
    for (std::size_t i = size; i-- > 0;) {
      x[i] *= factors[i][i];
      for (std::size_t k = i + 1; k < size; ++k) x[i] -= factors[k][i] * x[k];
    }
    return x;
  }
};

/// Heirs lie within `reach`. Returns them in lanes, with offsets in units of that.
inline Span<RecipientLanes> pack_recipients(Span<const Neighbours> recipients, double reach,
                                            KernelScratch& scratch) {
  using V = Pack<double>;
  auto& packed = scratch.as<PackBuffer<RecipientLanes>>();
  std::size_t most = 0;
  for (const Neighbours& own : recipients) most = std::max(most, own.size);
  packed.make_room(most);
  for (std::size_t k = 0; k < most; ++k) {
    const V x = generate<V>([&](std::size_t i) {
                  return k < recipients[i].size ? recipients[i].dx[k] : reach;
                }) /
                reach;
    const V y = generate<V>([&](std::size_t i) {
                  return k < recipients[i].size ? recipients[i].dy[k] : 0;
                }) /
                reach;
    // It fades out at the reach, and a particle that is on a node all but stays there.
    const V fading = (1.0 - x * x - y * y) * (1.0 - x * x - y * y);
    const V faded = fading * fading * fading;
    packed[k] = {x, y, faded / (x * x + y * y + 1e-5), V{}};
  }
  return {packed.data(), most};
}

/// Writes the shares of the particles whose bits are `wanted`, at the highest degree that works:
/// Degree, its half or its quarter.
template <std::size_t Degree>
void share_with_least_norm(Simd /*simd*/, Span<const Neighbours> recipients, double reach,
                           unsigned wanted, Span<Buffer<double>> weights, KernelScratch& scratch) {
  constexpr std::size_t lanes = pack_width<double>;
  for (std::size_t first = 0; first < widest_pack; first += lanes) {
    unsigned open = wanted >> first & first_lanes(lanes);
    if (open == 0) continue;
    const Span<RecipientLanes> packed =
        pack_recipients(recipients.subspan(first, lanes), reach, scratch);
    for (const auto weight : {LeastNorm<Degree>::weight, LeastNorm<Degree / 2>::weight,
                              LeastNorm<Degree / 4>::weight}) {
      const unsigned solved = open != 0 ? weight(packed) & open : 0;
      for (std::size_t i = 0; i < lanes; ++i) {
        for (std::size_t k = 0; (solved >> i & 1) && k < recipients[first + i].size; ++k)
          weights[first + i][k] = lane(packed[k].weight, i);
      }
      open &= ~solved;
    }
  }
}
