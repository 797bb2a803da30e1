// Sums a kernel over pairs, a pack of sources at a time.

/// Circulations are scaled to at most two. Far smaller ones would only breed denormals.
template <Real Work, Lanes V>
VORTLET_INLINE V flush_negligible(V gamma) {
  return abs(gamma) > splat<V>(std::same_as<Work, float> ? 1e-20 : 1e-100) ? gamma : V{};
}

template <KernelPolicy Kernel, Lanes V>
VORTLET_INLINE V velocity_of(V z) {
  if constexpr (gaussian_order < Kernel >> 0) {
    return gaussian_velocity<gaussian_order<Kernel>>(z);
  } else if constexpr (std::same_as<Kernel, Singular>) {
    return splat<V>(1) / z;
  } else if constexpr (TakesLanes<Kernel, V>) {
    return Kernel::velocity(z);
  } else {
    return generate<V>([&](std::size_t i) { return Kernel::velocity(double{lane(z, i)}); });
  }
}

struct SourcePack {
  Pack<double> x, y, gamma, inverse_ratio;
};

VORTLET_INLINE SourcePack load_sources(const SourceArrays& sources, std::size_t at, Point<> shift,
                                       bool graded) {
  return {load(&sources.x[at]) + shift.x, load(&sources.y[at]) + shift.y, load(&sources.gamma[at]),
          graded ? load(&sources.inverse_ratio[at]) : splat<Pack<double>>(1)};
}

/// Sums a kernel over a list of sources pair by pair, in the precision Work.
template <KernelPolicy Kernel, Real Work>
class PairSum {
 public:
  /// `length` is ε, or for the singular kernel any length of the problem. In float, everything
  /// must lie within a few times that of `centre`. If sources have an inverse_ratio, `ratio` is the
  /// ratio of spacings to which `length` belongs.
  void start(Point<> centre, double length, std::optional<double> ratio = {}) {
    ratio_ = ratio;
    origin_ = single ? centre : Point<>{};
    scale_ = 1 / (single ? length : exact_scale(length));
    stretch_ = Kernel::smoothed ? 1 / (scale_ * length * scale_ * length) : 1;
  }

  /// Adds sources. As a local variable it stays in registers, which the sum's members would not.
  struct Filler {
    Work *x, *y, *gamma, *inverse_ratio;
    Point<> origin;
    double scale, ratio;
    std::size_t size = 0;

    /// Adds the lanes that `bits` names.
    VORTLET_INLINE void add(const SourcePack& sources, unsigned bits) {
      add_first({selected(sources.x, bits), selected(sources.y, bits),
                 selected(sources.gamma, bits), selected(sources.inverse_ratio, bits)},
                count_of(bits));
    }

    VORTLET_INLINE void add_first(const SourcePack& sources, std::size_t count) {
      Pack<double> strength = flush_negligible<Work>(sources.gamma);
      if (may_vary<Kernel> && inverse_ratio) {
        // The source's part of 1/ε² goes into its circulation.
        store_narrowed(inverse_ratio + size, sources.inverse_ratio * ratio);
        strength *= sources.inverse_ratio * ratio;
      }
      store_narrowed(x + size, (sources.x - origin.x) * scale);
      store_narrowed(y + size, (sources.y - origin.y) * scale);
      store_narrowed(gamma + size, strength);
      size += count;
    }
  };

  /// After start, for at most so many sources.
  VORTLET_INLINE Filler filler(std::size_t most) {
    if (x_.size() < most + 2 * lanes) [[unlikely]]
      grow(most);
    return {x_.data(), y_.data(), gamma_.data(),     ratio_ ? inverse_ratio_.data() : nullptr,
            origin_,   scale_,    ratio_.value_or(1)};
  }

  /// Takes the filler's size, and pads the last pack.
  void finish(std::size_t size) {
    size_ = size;
    for (auto* values : {&x_, &y_, &gamma_}) store(&(*values)[size_], V{});
    if (may_vary<Kernel> && ratio_) store(&inverse_ratio_[size_], splat<V>(1));
  }

  /// Adds Σ Γ·(−y, x)/|x|², smoothed, to the velocity of each target.
  void evaluate(const PairTargets& targets) const {
    if constexpr (may_vary<Kernel>) {
      if (ratio_) return evaluate_tiles<true>(targets);
    }
    evaluate_tiles<false>(targets);
  }

 private:
  using V = Pack<Work>;
  static constexpr bool single = std::same_as<Work, float>;
  static constexpr std::size_t lanes = width_of<V>;
  static constexpr std::size_t block = 4;
  /// A tile of sources stays in the first cache, and its sum is too short for rounding to pile up.
  static constexpr std::size_t tile = 64 * lanes;

  using Values = PackBuffer<Work>;

  VORTLET_NOINLINE void grow(std::size_t most) {
    const std::size_t size = most + most / 2 + 2048;
    x_.resize(size);
    y_.resize(size);
    gamma_.resize(size);
    if (may_vary<Kernel>) inverse_ratio_.resize(size);
  }

  template <bool Varies>
  void evaluate_tiles(const PairTargets& targets) const {
    for (std::size_t first = 0; first < size_; first += tile) {
      for (std::size_t at = 0; at < targets.size; at += block)
        evaluate_block<Varies>(first, targets, at);
    }
  }

  VORTLET_INLINE static std::array<V, block> weights(V gamma, const std::array<V, block>& z) {
    std::array<V, block> weight;
    if constexpr (std::same_as<Kernel, Singular>) {
      // Division limits this kernel, so two targets share one.
      VORTLET_UNROLL
      for (std::size_t t = 0; t < block; t += 2) {
        const V shared = gamma / (z[t] * z[t + 1]);
        weight[t] = shared * z[t + 1];
        weight[t + 1] = shared * z[t];
      }
    } else {
      VORTLET_UNROLL
      for (std::size_t t = 0; t < block; ++t) weight[t] = gamma * velocity_of<Kernel>(z[t]);
    }
    return weight;
  }

  template <bool Varies>
  void evaluate_block(std::size_t first, const PairTargets& targets, std::size_t from) const {
    const auto at_most = [&](std::size_t t) { return std::min(from + t, targets.size - 1); };
    const auto inverse_ratio = [&](std::size_t t) {
      return Varies ? targets.inverse_ratio[at_most(t)] * *ratio_ : 1;
    };
    // It keeps a particle's own term at 0·finite, with no test in the loop.
    const V floor = splat<V>(single ? 1e-20 : 1e-140);
    const V stretch = splat<V>(stretch_);
    std::array<V, block> target_x, target_y, target_inverse_ratio;
    std::array<V, 2 * block> sums{};  // u, then v.
    VORTLET_UNROLL
    for (std::size_t t = 0; t < block; ++t) {
      target_x[t] = splat<V>((targets.x[at_most(t)] - origin_.x) * scale_);
      target_y[t] = splat<V>((targets.y[at_most(t)] - origin_.y) * scale_);
      target_inverse_ratio[t] = splat<V>(inverse_ratio(t));
    }
    const std::size_t end = std::min(size_, first + tile);
    for (std::size_t at = first; at < end; at += lanes) {
      std::array<V, block> dx, dy, z;
      VORTLET_UNROLL
      for (std::size_t t = 0; t < block; ++t) {
        dx[t] = target_x[t] - load(&x_[at]);
        dy[t] = target_y[t] - load(&y_[at]);
        z[t] = dx[t] * dx[t] + (dy[t] * dy[t] + floor);
        if constexpr (Kernel::smoothed && !single) z[t] *= stretch;
        if constexpr (Varies) z[t] *= target_inverse_ratio[t] * load(&inverse_ratio_[at]);
      }
      const std::array<V, block> weight = weights(load(&gamma_[at]), z);
      VORTLET_UNROLL
      for (std::size_t t = 0; t < block; ++t) {
        sums[t] -= weight[t] * dy[t];
        sums[block + t] += weight[t] * dx[t];
      }
    }
    std::array<Work, 2 * block> totals;
    fold_each(
        sums, [&](V a, V b) { return a + b; }, totals.data());
    for (std::size_t t = 0; t < block && from + t < targets.size; ++t) {
      targets.u[from + t] += scale_ * stretch_ * inverse_ratio(t) * totals[t];
      targets.v[from + t] += scale_ * stretch_ * inverse_ratio(t) * totals[block + t];
    }
  }

  Values x_, y_, gamma_, inverse_ratio_;
  std::optional<double> ratio_;
  std::size_t size_ = 0;
  Point<> origin_;
  double scale_ = 1;
  double stretch_ = 1;  // From a squared distance in scaled units to z.
};

/// Leaves all the sources in `holder`, for sum_pairs.
template <KernelPolicy Kernel>
void load_pairs(Simd /*simd*/, const SourceArrays& sources, double length, bool graded,
                KernelScratch& holder) {
  auto& pairs = holder.as<PairSum<Kernel, double>>();
  pairs.start({}, length, graded ? std::optional(1.0) : std::nullopt);
  auto filler = pairs.filler(sources.size());
  for (std::size_t at = 0; at < sources.size(); at += pack_width<double>)
    filler.add_first(load_sources(sources, at, {}, graded),
                     std::min(sources.size() - at, pack_width<double>));
  pairs.finish(filler.size);
}

template <KernelPolicy Kernel>
void sum_pairs(Simd /*simd*/, KernelScratch& holder, const PairTargets& targets) {
  holder.as<PairSum<Kernel, double>>().evaluate(targets);
}
