// The stream function and the vorticity on one leaf, a pack at a time.

/// g and ζ at several t, by Clenshaw's recurrence.
template <Lanes V, std::size_t Count>
VORTLET_INLINE std::array<std::array<V, Count>, 2> profile_at(const BlobProfile& profile,
                                                              std::array<V, Count> t) {
  for (V& value : t) value = splat<V>(4) * value - splat<V>(2);
  std::array<std::array<V, Count>, 2> last{}, before{};
  for (std::size_t n = BlobProfile::terms; n-- > 1;) {
    VORTLET_UNROLL
    for (std::size_t i = 0; i < 2 * Count; ++i) {
      V &own = last[i / Count][i % Count], &earlier = before[i / Count][i % Count];
      earlier = replace(
          own, t[i % Count] * own + (profile.coefficient<ScalarOf<V>>(n, i / Count) - earlier));
    }
  }
  VORTLET_UNROLL
  for (std::size_t i = 0; i < 2 * Count; ++i) {
    V& own = last[i / Count][i % Count];
    own = splat<V>(0.5) * (t[i % Count] * own + profile.coefficient<ScalarOf<V>>(0, i / Count)) -
          before[i / Count][i % Count];
  }
  return last;
}

/// Relative to the leaf, in units of its blobs' radius.
template <Real Work>
struct NearbySources {
  Buffer<Work> x, y, gamma, width, inverse_ratio;
};

/// Templated only so that programs that never ask for it do not compile it.
template <Real Narrow = float>
class PotentialWalk {
 public:
  /// By place in the leaf, after run.
  Buffer<double> potential, vorticity;

  void run(const FmmProblem& problem, const BlobProfile& profile, const Cell& leaf) {
    for (auto* values : {&potential, &vorticity})
      values->assign(leaf.size() + pack_width<double>, 0);
    nearby_.clear();
    compact_ = leaf.disc.radius < 64 * problem.accuracy.core_radius * leaf.max_ratio;
    for (const Index root : problem.sources.roots) {
      for (const Point<> shift : problem.images.shifts()) visit(problem, leaf, root, shift);
    }
    compact_ ? add_pairs(problem, profile, leaf, narrow_)
             : add_pairs(problem, profile, leaf, wide_);
  }

 private:
  static constexpr std::size_t block = 4;

  struct Source {
    const Cell* cell;
    Point<> shift;
  };

  void visit(const FmmProblem& problem, const Cell& leaf, Index number, Point<> shift) {
    const Cell& cell = problem.sources.tree.cells[number];
    const FmmAccuracy& accuracy = problem.accuracy;
    const Point<> centre{cell.disc.centre.x + shift.x, cell.disc.centre.y + shift.y};
    const bool separated =
        cell.disc.radius * cell.disc.radius < accuracy.opening_angle * accuracy.opening_angle *
                                                  leaf.box.squared_gap({centre, centre}) &&
        cell.box.shifted(shift).squared_gap(leaf.box) >=
            accuracy.reach * accuracy.reach * cell.max_ratio * leaf.max_ratio;
    if (separated || (cell.leaf() && cell.size() == 0)) {
      add_multipole(
          problem, leaf,
          {{centre, cell.disc.radius}, &problem.sources.multipoles[number * accuracy.terms]});
    } else if (cell.leaf()) {
      nearby_.push_back({&cell, shift});
      compact_ = compact_ && cell.disc.radius < 1e6 * accuracy.core_radius;
    } else {
      for (const Index child : {cell.children, cell.children + 1})
        visit(problem, leaf, child, shift);
    }
  }

  /// a₀ ln|z − c|² − 2 Re Σ (a_k/k) (r/(z − c))^k
  void add_multipole(const FmmProblem& problem, const Cell& leaf, const FarSource& source) {
    using V = Pack<double>;
    const SourceArrays& targets = problem.targets.particles;
    Series scaled;
    for (std::size_t n = 1; n < problem.accuracy.terms; ++n)
      scaled[n] = source.multipole[n] * (2 / static_cast<double>(n));
    for (std::size_t k = 0; k < leaf.size(); k += width_of<V>) {
      const V dx = load(&targets.x[leaf.begin + k]) - source.disc.centre.x,
              dy = load(&targets.y[leaf.begin + k]) - source.disc.centre.y;
      const V squared = dx * dx + dy * dy + 1e-300;
      const Complex<V> ratio = Complex<V>{dx, -dy} * (source.disc.radius / squared);
      Complex<V> series{};
      for (std::size_t n = problem.accuracy.terms; n-- > 1;)
        series = multiply_add(series, ratio, {splat<V>(scaled[n].re), splat<V>(scaled[n].im)});
      store(&potential[k], load(&potential[k]) + source.multipole[0].re * logarithm(squared) -
                               (series * ratio).re);
    }
  }

  template <Real Work>
  std::size_t gather(const FmmProblem& problem, const Cell& leaf, double radius,
                     NearbySources<Work>& list) const {
    const SourceArrays& all = problem.sources.tree.particles;
    std::size_t size = 0;
    for (const Source& source : nearby_) size += source.cell->size();
    for (auto* values : {&list.x, &list.y, &list.gamma}) values->assign(size + pack_width<Work>, 0);
    for (auto* values : {&list.width, &list.inverse_ratio})
      values->assign(size + pack_width<Work>, 1);
    const double scale = 1 / radius;
    for (std::size_t first = 0; const auto& [cell, shift] : nearby_) {
      const Point<> origin{leaf.disc.centre.x - shift.x, leaf.disc.centre.y - shift.y};
      for (std::size_t k = 0; k < cell->size(); ++k) {
        list.x[first + k] = static_cast<Work>((all.x[cell->begin + k] - origin.x) * scale);
        list.y[first + k] = static_cast<Work>((all.y[cell->begin + k] - origin.y) * scale);
        list.gamma[first + k] =
            static_cast<Work>(flush_negligible<Work>(all.gamma[cell->begin + k]));
        if (problem.graded)
          list.inverse_ratio[first + k] =
              static_cast<Work>(all.inverse_ratio[cell->begin + k] * leaf.max_ratio);
      }
      first += cell->size();
    }
    for (std::size_t k = 0; problem.graded && k < size; k += pack_width<Work>)
      store(&list.width[k], Work{1} / load(&list.inverse_ratio[k]));
    return size;
  }

  template <Real Work>
  void add_pairs(const FmmProblem& problem, const BlobProfile& profile, const Cell& leaf,
                 NearbySources<Work>& list) {
    using V = Pack<Work>;
    const double radius = problem.accuracy.core_radius * leaf.max_ratio;
    const std::size_t size = gather(problem, leaf, radius, list);
    const double circulation = std::accumulate(list.gamma.begin(), list.gamma.end(), 0.0);
    const SourceArrays& targets = problem.targets.particles;
    const V squared_reach = splat<V>(
        std::pow(problem.accuracy.reach / problem.accuracy.core_radius, 2) / BlobProfile::c);
    // Several targets at a time hide the latency of the series.
    for (std::size_t first = 0; first < leaf.size(); first += block) {
      std::array<V, block> x, y, core, potentials{}, vorticities{};
      std::array<double, block> inverse_ratio;
      for (std::size_t t = 0; t < block; ++t) {
        const std::size_t i = leaf.begin + std::min(first + t, leaf.size() - 1);
        inverse_ratio[t] = problem.graded ? targets.inverse_ratio[i] * leaf.max_ratio : 1;
        x[t] = splat<V>((targets.x[i] - leaf.disc.centre.x) / radius);
        y[t] = splat<V>((targets.y[i] - leaf.disc.centre.y) / radius);
        core[t] = splat<V>(BlobProfile::c / inverse_ratio[t]);
      }
      for (std::size_t at = 0; at < size; at += width_of<V>) {
        const V gamma = load(&list.gamma[at]), width = load(&list.width[at]);
        std::array<V, block> squared, places;
        V clearance = splat<V>(1);
        VORTLET_UNROLL
        for (std::size_t t = 0; t < block; ++t) {
          const V dx = x[t] - load(&list.x[at]), dy = y[t] - load(&list.y[at]);
          squared[t] = dx * dx + dy * dy;
          clearance = min(clearance, squared[t] - squared_reach * core[t] * width);
        }
        if (least(clearance) <= 0) {
          VORTLET_UNROLL
          for (std::size_t t = 0; t < block; ++t) {
            const V w = squared[t] + core[t] * width;
            places[t] = replace(squared[t], w) / w;
          }
          const auto [rests, blobs] = profile_at(profile, places);
          VORTLET_UNROLL
          for (std::size_t t = 0; t < block; ++t) {
            potentials[t] += gamma * rests[t];
            vorticities[t] += gamma * load(&list.inverse_ratio[at]) * blobs[t];
          }
        }
        VORTLET_UNROLL
        for (std::size_t t = 0; t < block; ++t) potentials[t] += gamma * logarithm(squared[t]);
      }
      for (std::size_t t = 0; t < block && first + t < leaf.size(); ++t) {
        potential[first + t] += sum(potentials[t]) + 2 * circulation * std::log(radius);
        vorticity[first + t] =
            sum(vorticities[t]) * inverse_ratio[t] / (std::numbers::pi * radius * radius);
      }
    }
  }

  Buffer<Source> nearby_;
  bool compact_ = true;  // Whether float resolves the blobs.
  NearbySources<Narrow> narrow_;
  NearbySources<double> wide_;
};

template <Real Narrow = float>
PotentialWalk<Narrow>& potential_walk_in(Simd /*simd*/, KernelScratch& holder) {
  return holder.as<PotentialWalk<Narrow>>();
}
