// The FMM's downward pass on one subtree.

/// One thread's dual tree traversal, in Dehnen's manner but driven by the targets: each velocity
/// is summed by one thread in a fixed order, and local series live only on the stack.
template <KernelPolicy Kernel>
class Traversal {
 public:
  VORTLET_COLD Traversal() {
    pending_.reserve(4096);
    for (auto* list : {&open_, &separated_, &close_}) list->resize(2048);
    far_.resize(512);
  }

  /// Calls done(leaf, u, v) with 2π times the velocities of each leaf below the cell `subtree`.
  template <Callable<const Cell&, const double*, const double*> Done>
  void run(const FmmProblem& problem, const Cell& subtree, Done done) {
    pending_.clear();
    for (const Index root : problem.sources.roots) {
      for (Index image = 0; image < problem.images.shifts().size(); ++image)
        pending_.push_back({root, image});
    }
    Series local = problem.far_images;
    descend(problem, problem.targets.cells[0], 0, local, subtree, done);
  }

 private:
  struct Source {
    Index cell;
    Index image;
  };

  /// The sources that `target` has yet to take in are pending_[first...].
  template <Callable<const Cell&, const double*, const double*> Done>
  void descend(const FmmProblem& problem, const Cell& target, std::size_t first, Series& local,
               const Cell& subtree, Done& done) {
    const std::size_t handed_on = pending_.size();
    LaneExpansions<>(problem.expansions)
        .multipoles_to_local(sort_sources(problem, target, first), local, target.disc);
    if (target.leaf()) {
      evaluate_leaf(problem, target, local, Span(pending_).subspan(handed_on));
      done(target, u_.data(), v_.data());
    } else {
      for (const Cell& child : Span(problem.targets.cells).subspan(target.children, 2)) {
        if (child.end <= subtree.begin || child.begin >= subtree.end) continue;
        Series inherited;
        shift_local(Simd{}, problem.expansions, local, target.disc, inherited, child.disc);
        descend(problem, child, handed_on, inherited, subtree, done);
      }
    }
    pending_.resize(handed_on);
  }

  static FarSource far_source(const FmmProblem& problem, Source source) {
    const Disc& disc = problem.sources.tree.cells[source.cell].disc;
    const Point<> shift = problem.images.shifts()[source.image];
    return {{{disc.centre.x + shift.x, disc.centre.y + shift.y}, disc.radius},
            &problem.sources.multipoles[source.cell * problem.expansions.terms()]};
  }

  /// Returns the separated sources, opens those larger than the target, and hands on the rest.
  Span<const FarSource> sort_sources(const FmmProblem& problem, const Cell& target,
                                     std::size_t first) {
    const double squared_angle = problem.accuracy.opening_angle * problem.accuracy.opening_angle;
    const double squared_reach = problem.accuracy.reach * problem.accuracy.reach * target.max_ratio;
    const double opening_radius = target.leaf() ? 0 : target.disc.radius;
    std::size_t open = pending_.size() - first;
    open_.make_room(open);
    std::copy_n(pending_.begin() + static_cast<std::ptrdiff_t>(first), open, open_.begin());
    std::size_t separated = 0;
    std::size_t close = 0;
    for (std::size_t next = 0; next < open;) {
      for (auto* list : {&open_, &separated_, &close_}) list->make_room(3 * open);
      // No branch could predict the outcome, so each source is written to every list and only the
      // right one grows.
      for (const std::size_t end = open; next < end; ++next) {
        const Source source = open_[next];
        const Cell& cell = problem.sources.tree.cells[source.cell];
        const Point<> shift = problem.images.shifts()[source.image];
        const double dx = cell.disc.centre.x + shift.x - target.disc.centre.x;
        const double dy = cell.disc.centre.y + shift.y - target.disc.centre.y;
        const double radii = cell.disc.radius + target.disc.radius;
        std::size_t is_far = radii * radii < squared_angle * (dx * dx + dy * dy);
        if (Kernel::smoothed)
          is_far &= cell.box.shifted(shift).squared_gap(target.box) >=
                    (may_vary<Kernel> ? squared_reach * cell.max_ratio : squared_reach);
        const std::size_t opens = !is_far & !cell.leaf() & (cell.disc.radius >= opening_radius);
        separated_[separated] = close_[close] = source;
        open_[open] = {cell.children, source.image};
        open_[open + 1] = {cell.children + 1, source.image};
        separated += is_far;
        open += 2 * opens;
        close += 1 - is_far - opens;
      }
    }
    pending_.append(Span(close_.data(), close));
    far_.make_room(separated);
    for (std::size_t k = 0; k < separated; ++k) far_[k] = far_source(problem, separated_[k]);
    return {far_.data(), separated};
  }

  void evaluate_leaf(const FmmProblem& problem, const Cell& leaf, const Series& local,
                     Span<const Source> nearby) {
    u_.make_room(leaf.size() + 2 * pack_width<double> + 64);
    v_.make_room(leaf.size() + 2 * pack_width<double> + 64);
    LaneExpansions<>(problem.expansions)
        .local_to_particles(local, problem.targets.particles, leaf, u_.data(), v_.data());
    bool has_pairs = false;
    double widest_source = 0;
    for (const Source source : nearby) {
      const Cell& cell = problem.sources.tree.cells[source.cell];
      if (cell.size() == 0) [[unlikely]] {
        LaneExpansions<>(problem.expansions)
            .multipole_to_particles(far_source(problem, source), problem.targets.particles, leaf,
                                    u_.data(), v_.data());
      } else {
        has_pairs = true;
        widest_source = std::max(widest_source, cell.disc.radius);
      }
    }
    if (has_pairs) add_pairs(problem, leaf, nearby, widest_source);
  }

  /// Float must resolve the distances that count, and must not overflow on the sources.
  void add_pairs(const FmmProblem& problem, const Cell& leaf, Span<const Source> nearby,
                 double widest_source) {
    const double core_radius = problem.accuracy.core_radius * leaf.max_ratio;
    const double length = std::max(core_radius, leaf.disc.radius);
    const bool single = problem.accuracy.single_precision && widest_source < 1e6 * length;
    const double extent =
        std::max(problem.targets.cells[0].disc.radius, problem.sources.tree.cells[0].disc.radius);
    if constexpr (Kernel::smoothed) {
      if (single && leaf.disc.radius < 4 * core_radius)
        return sum_split(close_singles_, core_radius, point_singles_, length, problem, leaf,
                         nearby);
    } else {
      if (single)
        return sum_split(close_doubles_, extent, point_singles_, length, problem, leaf, nearby);
    }
    sum_split(close_doubles_, Kernel::smoothed ? core_radius : extent, point_doubles_,
              std::max(extent, core_radius), problem, leaf, nearby);
  }

  /// Most sources are far enough from the whole leaf to be point vortices, and for float.
  template <Real CloseWork, Real PointWork>
  VORTLET_NOINLINE void sum_split(PairSum<Kernel, CloseWork>& close, double close_length,
                                  PairSum<Singular, PointWork>& points, double point_length,
                                  const FmmProblem& problem, const Cell& leaf,
                                  Span<const Source> nearby) {
    using V = Pack<double>;
    const bool graded = may_vary<Kernel> && problem.graded;
    close.start(leaf.disc.centre, close_length,
                graded ? std::optional<double>(leaf.max_ratio) : std::nullopt);
    points.start(leaf.disc.centre, point_length);
    const Point<> centre = leaf.disc.centre, half{leaf.box.sides().x / 2, leaf.box.sides().y / 2};
    const double squared_reach = problem.accuracy.reach * problem.accuracy.reach * leaf.max_ratio;
    const double least_gap = leaf.disc.radius * leaf.disc.radius / 16;
    std::size_t most = 0;
    for (const Source source : nearby) most += problem.sources.tree.cells[source.cell].size();
    auto as_close = close.filler(most);
    auto as_points = points.filler(most);
    const SourceArrays& sources = problem.sources.tree.particles;
    for (const Source source : nearby) {
      const Cell& cell = problem.sources.tree.cells[source.cell];
      const Point<> shift = problem.images.shifts()[source.image];
      const bool all_clear = cell.box.shifted(shift).squared_gap(leaf.box) >
                             std::max(least_gap, squared_reach * cell.max_ratio);
      for (std::size_t at = cell.begin, end = cell.end; at < end; at += width_of<V>) {
        const SourcePack pack = load_sources(sources, at, shift, graded);
        if (all_clear) {
          as_points.add_first(pack, std::min(end - at, width_of<V>));
          continue;
        }
        const V dx = max(abs(pack.x - centre.x) - half.x, V{}),
                dy = max(abs(pack.y - centre.y) - half.y, V{});
        const V gap = dx * dx + dy * dy;
        const unsigned present = first_lanes(end - at);
        const unsigned clear =
            bits_below(V{}, min(gap - least_gap, gap * pack.inverse_ratio - squared_reach)) &
            present;
        as_points.add(pack, clear);
        as_close.add(pack, clear ^ present);
      }
    }
    const SourceArrays& all = problem.targets.particles;
    const PairTargets targets{leaf.size(),        &all.x[leaf.begin],
                              &all.y[leaf.begin], graded ? &all.inverse_ratio[leaf.begin] : nullptr,
                              u_.data(),          v_.data()};
    close.finish(as_close.size);
    points.finish(as_points.size);
    close.evaluate(targets);
    points.evaluate(targets);
  }

  Buffer<Source> pending_, open_, separated_, close_;
  Buffer<FarSource> far_;
  Buffer<double> u_, v_;
  PairSum<Kernel, float> close_singles_;
  PairSum<Kernel, double> close_doubles_;
  PairSum<Singular, float> point_singles_;
  PairSum<Singular, double> point_doubles_;
};

template <KernelPolicy Kernel, Callable<const Cell&, const double*, const double*> Done>
void traverse(Simd /*simd*/, const FmmProblem& problem, const Cell& subtree, KernelScratch& scratch,
              Done done) {
  scratch.as<Traversal<Kernel>>().run(problem, subtree, done);
}
