// The passes of the convolution, each with a column or a row in every lane.

class MeshPasses {
 public:
  VORTLET_NOINLINE MeshPasses(Mesh& mesh, KernelScratch& scratch)
      : mesh_(mesh), x_(mesh.x.plan), y_(mesh.y.plan) {
    auto& waves = scratch.as<PackBuffer<Wave>>();
    const std::size_t length = std::max(x_.length(), y_.length());
    if (waves.size() < 2 * length) waves.resize(3 * length);
    work_ = waves.data();
    other_ = work_ + length;
  }

  /// Two packs of real columns share one complex transform.
  void transform_columns(std::size_t column) {
    const std::size_t length = y_.length(), nodes = mesh_.y.nodes, pitch = mesh_.pitch;
    const double* const from = mesh_.at(Mesh::source_plane, 0, column);
    for (std::size_t row = 0; row < length; ++row)
      work_[y_.place(row)] =
          row < nodes ? Wave{load(from + row * pitch), load(from + row * pitch + lanes)} : Wave{};
    transform(y_, work_);
    double *const re = mesh_.at(0, 0, column), *const im = mesh_.at(1, 0, column);
    for (std::size_t k = 0; k < MeshAxis::padded(mesh_.y.waves()); ++k) {
      const Wave a = work_[k] * splat<V>(0.5), b = work_[k == 0 ? 0 : length - k] * splat<V>(0.5);
      store(re + k * pitch, a.re + b.re);
      store(im + k * pitch, a.im - b.im);
      store(re + k * pitch + lanes, a.im + b.im);
      store(im + k * pitch + lanes, b.re - a.re);
    }
  }

  /// Transforms a pack of rows, multiplies by the kernel, and transforms each component back.
  void convolve_rows(std::size_t row) {
    const std::size_t length = x_.length(), waves = mesh_.x.waves();
    load_rows(row, mesh_.x.nodes);
    for (std::size_t column = mesh_.x.nodes; column < length; ++column)
      work_[x_.place(column)] = Wave{};
    transform(x_, work_);
    for (std::size_t component = 0; component < 2; ++component) {
      const std::size_t first = kernel_place(row, component);
      for (std::size_t k = 0; k < waves; ++k) {
        const V gain = load_kernel(first + k * lanes), mirrored = component == 0 ? gain : -gain;
        const Wave a = work_[k], b = work_[k == 0 ? 0 : length - k];
        other_[x_.place(k)] = {-mirrored * b.im, mirrored * b.re};
        other_[x_.opposite_place(k)] = {-gain * a.im, gain * a.re};
      }
      transform(x_, other_);
      store_rows(2 * component, row);
    }
  }

  /// One complex transform gives u + iv.
  void restore_columns(std::size_t column) {
    const std::size_t nodes = mesh_.y.nodes, waves = mesh_.y.waves(), pitch = mesh_.pitch,
                      plane = mesh_.plane_size;
    double* const values = mesh_.at(0, 0, column);
    for (std::size_t k = 0; k < waves; ++k) {
      const double* const at = values + k * pitch;
      const Wave u{load(at), load(at + plane)}, v{load(at + 2 * plane), load(at + 3 * plane)};
      work_[y_.place(k)] = {u.re + v.im, v.re - u.im};
      work_[y_.opposite_place(k)] = {u.re - v.im, v.re + u.im};
    }
    transform(y_, work_);
    for (std::size_t row = 0; row < nodes; ++row) {
      store(values + row * pitch, work_[row].re);
      store(values + row * pitch + plane, work_[row].im);
    }
  }

  /// The kernel's u is odd in y and its v even, so the transform of their sum keeps them apart.
  template <int Order>
  void transform_kernel_columns(std::size_t column) {
    const double cell = mesh_.cell;
    const double per_area = mesh_.cut_off > 0 ? 1 / (mesh_.cut_off * mesh_.cut_off) : 0;
    const V own_x = load(&mesh_.x.taper[column]);
    const V dx = lane_numbers<V>() + static_cast<double>(column);
    const std::size_t images_in_x = least(own_x) < 1 ? 2 : 1;
    for (std::size_t row = 0; row < mesh_.y.waves(); ++row) {
      const double own_y = mesh_.y.taper[row];
      V u{}, v{};
      for (std::size_t j = 0; j < (own_y < 1 ? 2U : 1U); ++j) {
        for (std::size_t i = 0; i < images_in_x; ++i) {
          const V x = (dx - static_cast<double>(i * x_.length())) * cell;
          const double y = (static_cast<double>(row) - static_cast<double>(j * y_.length())) * cell;
          const V z = x * x + (y * y + 1e-140);
          V weight = gaussian_velocity<Order>(z);
          if (per_area > 0) weight -= per_area * gaussian_velocity<2>(per_area * z);
          weight *= (i == 0 ? own_x : 1.0 - own_x) * (j == 0 ? own_y : 1 - own_y);
          u -= weight * y;
          v += weight * x;
        }
      }
      work_[y_.opposite_place(row)] = {v - u, V{}};
      work_[y_.place(row)] = {v + u, V{}};
    }
    transform(y_, work_);
    for (std::size_t k = 0; k < MeshAxis::padded(mesh_.y.waves()); ++k) {
      store(mesh_.at(0, k, column), work_[k].re);
      store(mesh_.at(1, k, column), work_[k].im);
    }
  }

  /// In x it is the other way round. The parities are then exact, which keeps the impulse.
  void transform_kernel_rows(std::size_t row) {
    const std::size_t length = x_.length(), waves = mesh_.x.waves();
    load_rows(row, waves);
    for (std::size_t column = 1; column + 1 < waves; ++column)
      work_[x_.opposite_place(column)] = {-work_[x_.place(column)].re, work_[x_.place(column)].im};
    transform(x_, work_);
    const V deconvolution = load(&mesh_.y.deconvolution[row]) / 2.0;
    for (std::size_t k = 0; k < waves; ++k) {
      const V a = work_[k].im, b = work_[k == 0 ? 0 : length - k].im,
              factor = deconvolution * mesh_.x.deconvolution[k];
      store_kernel(kernel_place(row, 0) + k * lanes, factor * (a + b));
      store_kernel(kernel_place(row, 1) + k * lanes, factor * (a - b));
    }
  }

 private:
  using V = Pack<double>;
  static constexpr std::size_t lanes = width_of<V>;
  using Square = std::array<V, lanes>;

  [[nodiscard]] std::size_t kernel_place(std::size_t row, std::size_t component) const {
    return (2 * row + component * lanes) * mesh_.x.waves();
  }

  [[nodiscard]] VORTLET_INLINE V load_kernel(std::size_t place) const {
    const V value = load_widened(mesh_.kernel.data() + place);
    return mesh_.precise ? value + load_widened(mesh_.kernel_rest.data() + place) : value;
  }

  VORTLET_INLINE void store_kernel(std::size_t place, V value) {
    store_narrowed(mesh_.kernel.data() + place, value);
    if (mesh_.precise)
      store_narrowed(mesh_.kernel_rest.data() + place,
                     value - load_widened(mesh_.kernel.data() + place));
  }

  /// It may write a few places past the nodes.
  VORTLET_NOINLINE void load_rows(std::size_t row, std::size_t nodes) {
    const std::size_t pitch = mesh_.pitch, plane = mesh_.plane_size;
    const double* const from = mesh_.at(0, row);
    for (std::size_t column = 0; column < nodes; column += lanes) {
      Square re, im;
      VORTLET_UNROLL
      for (std::size_t i = 0; i < lanes; ++i) {
        re[i] = load(from + i * pitch + column);
        im[i] = load(from + i * pitch + column + plane);
      }
      transpose(re);
      transpose(im);
      VORTLET_UNROLL
      for (std::size_t i = 0; i < lanes; ++i) work_[x_.place(column + i)] = {re[i], im[i]};
    }
  }

  VORTLET_NOINLINE void store_rows(std::size_t first_plane, std::size_t row) {
    const std::size_t pitch = mesh_.pitch, plane = mesh_.plane_size, nodes = mesh_.x.nodes;
    double* const to = mesh_.at(first_plane, row);
    for (std::size_t column = 0; column < nodes; column += lanes) {
      Square re, im;
      VORTLET_UNROLL
      for (std::size_t i = 0; i < lanes; ++i) {
        re[i] = other_[column + i].re;
        im[i] = other_[column + i].im;
      }
      transpose(re);
      transpose(im);
      VORTLET_UNROLL
      for (std::size_t i = 0; i < lanes; ++i) {
        store(to + i * pitch + column, re[i]);
        store(to + i * pitch + column + plane, im[i]);
      }
    }
  }

  Mesh& mesh_;
  const FourierPlan &x_, &y_;
  Wave *work_, *other_;
};

/// Calls the pass on each pack, or each two, of the columns or the rows.
VORTLET_NOINLINE inline void run_pass(Mesh& mesh, std::size_t count, std::size_t packs,
                                      PerThread<KernelScratch>& scratch,
                                      void (MeshPasses::*pass)(std::size_t)) {
  // Threads share no cache line.
  const std::size_t step = packs * pack_width<double>, block = std::max(step, widest_pack);
  scratch.run(chunk_count(count, block), [&](std::size_t task, KernelScratch& own) {
    MeshPasses passes(mesh, own);
    for (std::size_t first = task * block; first < (task + 1) * block; first += step)
      (passes.*pass)(first);
  });
}

template <int Order>
void tabulate_kernel(Simd /*simd*/, Mesh& mesh, PerThread<KernelScratch>& scratch) {
  run_pass(mesh, mesh.x.waves(), 1, scratch, &MeshPasses::transform_kernel_columns<Order>);
  run_pass(mesh, mesh.y.waves(), 1, scratch, &MeshPasses::transform_kernel_rows);
}

inline void convolve(Simd /*simd*/, Mesh& mesh, PerThread<KernelScratch>& scratch) {
  run_pass(mesh, mesh.x.nodes, 2, scratch, &MeshPasses::transform_columns);
  run_pass(mesh, mesh.y.waves(), 1, scratch, &MeshPasses::convolve_rows);
  run_pass(mesh, mesh.x.nodes, 1, scratch, &MeshPasses::restore_columns);
}
