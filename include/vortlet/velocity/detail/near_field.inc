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
  Pack<double> x, y, gamma, sharpness;
};

VORTLET_INLINE SourcePack load_sources(const SourceArrays& sources, std::size_t at, Point<> shift,
                                       bool graded) {
  return {load(&sources.x[at]) + shift.x, load(&sources.y[at]) + shift.y, load(&sources.gamma[at]),
          graded ? load(&sources.sharpness[at]) : splat<Pack<double>>(1)};
}

/// Sums a kernel over a list of sources pair by pair, in the precision Work.
template <KernelPolicy Kernel, Real Work>
class PairSum {
 public:
  /// `length` is ε, or for the singular kernel any length of the problem. In float, everything
  /// must lie within a few times that of `centre`. If sources have a sharpness, `ratio` is the
  /// ratio of spacings to which `length` belongs.
  void start(Point<> centre, double length, std::optional<double> ratio = {}) {
    size_ = 0;
    ratio_ = ratio;
    origin_ = single ? centre : Point<>{};
    scale_ = 1 / (single ? length : exact_scale(length));
    stretch_ = Kernel::smoothed ? 1 / (scale_ * length * scale_ * length) : 1;
  }

  /// Call it before the sources are added.
  VORTLET_INLINE void expect(std::size_t more) {
    if (x_.size() < size_ + more + 2 * lanes) [[unlikely]]
      grow(more);
  }

  /// Adds the lanes that `bits` names.
  VORTLET_INLINE void add(const SourcePack& sources, unsigned bits) {
    Pack<double> gamma = flush_negligible<Work>(sources.gamma);
    if (may_vary<Kernel> && ratio_) {
      // The source's part of 1/ε² goes into its circulation.
      const Pack<double> sharpness = sources.sharpness * *ratio_;
      put(sharpness_, sharpness, bits);
      gamma *= sharpness;
    }
    put(x_, (sources.x - origin_.x) * scale_, bits);
    put(y_, (sources.y - origin_.y) * scale_, bits);
    put(gamma_, gamma, bits);
    size_ += count_of(bits);
  }

  /// Pads the last pack. Call it after the last add.
  void finish() {
    if (size_ == 0) return;
    for (auto* values : {&x_, &y_, &gamma_}) store(&(*values)[size_], V{});
    if (may_vary<Kernel> && ratio_) store(&sharpness_[size_], splat<V>(1));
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

  using Values = std::vector<Work, WithinPage<Work>>;

  VORTLET_NOINLINE void grow(std::size_t more) {
    for (Values* values : {&x_, &y_, &gamma_, &sharpness_})
      values->resize(may_vary<Kernel> || values != &sharpness_ ? 2 * (size_ + more) + 2048 : 0);
  }

  template <bool Varies>
  void evaluate_tiles(const PairTargets& targets) const {
    for (std::size_t first = 0; first < size_; first += tile) {
      for (std::size_t at = 0; at < targets.size; at += block)
        evaluate_block<Varies>(first, targets, at);
    }
  }

  VORTLET_INLINE void put(Values& values, Pack<double> pack, unsigned bits) const {
    store_narrowed(&values[size_], selected(pack, bits));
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
    const auto sharpness = [&](std::size_t t) {
      return Varies ? targets.sharpness[at_most(t)] * *ratio_ : 1;
    };
    // It keeps a particle's own term at 0·finite, with no test in the loop.
    const V floor = splat<V>(single ? 1e-20 : 1e-140);
    const V stretch = splat<V>(stretch_);
    std::array<V, block> target_x, target_y, target_sharpness;
    std::array<V, 2 * block> sums{};  // u, then v.
    VORTLET_UNROLL
    for (std::size_t t = 0; t < block; ++t) {
      target_x[t] = splat<V>((targets.x[at_most(t)] - origin_.x) * scale_);
      target_y[t] = splat<V>((targets.y[at_most(t)] - origin_.y) * scale_);
      target_sharpness[t] = splat<V>(sharpness(t));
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
        if constexpr (Varies) z[t] *= target_sharpness[t] * load(&sharpness_[at]);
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
      targets.u[from + t] += scale_ * stretch_ * sharpness(t) * totals[t];
      targets.v[from + t] += scale_ * stretch_ * sharpness(t) * totals[block + t];
    }
  }

  Values x_, y_, gamma_, sharpness_;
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
  pairs.expect(sources.size());
  for (std::size_t at = 0; at < sources.size(); at += pack_width<double>)
    pairs.add(load_sources(sources, at, {}, graded), first_lanes(sources.size() - at));
  pairs.finish();
}

template <KernelPolicy Kernel>
void sum_pairs(Simd /*simd*/, KernelScratch& holder, const PairTargets& targets) {
  holder.as<PairSum<Kernel, double>>().evaluate(targets);
}
