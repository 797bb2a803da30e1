// Spreads and interpolates with the window, a row of nodes at a time.

/// The first node of a window, and the weights from there on.
struct WindowWeights {
  static constexpr std::size_t lanes = pack_width<double>, packs = MeshWindow::width / lanes;

  std::size_t first;
  std::array<Pack<double>, packs> weights;
};

VORTLET_INLINE WindowWeights weights_at(const MeshWindow& window, double coordinate) {
  using V = Pack<double>;
  const auto below = static_cast<std::int32_t>(coordinate);
  const V t = splat<V>(2 * (coordinate - below) - 1), squared = t * t;
  WindowWeights result{static_cast<std::size_t>(below) + 1 - MeshWindow::width / 2, {}};
  VORTLET_UNROLL
  for (std::size_t pack = 0; pack < result.packs; ++pack) {
    const std::size_t node = pack * result.lanes;
    V even = load(window.powers(MeshWindow::terms - 2) + node),
      odd = load(window.powers(MeshWindow::terms - 1) + node);
    VORTLET_UNROLL
    for (std::size_t n = 4; n <= MeshWindow::terms; n += 2) {
      even = even * squared + load(window.powers(MeshWindow::terms - n) + node);
      odd = odd * squared + load(window.powers(MeshWindow::terms - n + 1) + node);
    }
    result.weights[pack] = even + t * odd;
  }
  return result;
}

/// Adds the circulations, which are the points' first values.
inline void spread_onto(Simd /*simd*/, Mesh& mesh, const MeshWindow& window,
                        const MeshPoints& points) {
  constexpr std::size_t lanes = WindowWeights::lanes;
  double* const plane = mesh.at(Mesh::source_plane, 0);
  const std::size_t pitch = mesh.pitch;
  // Points that follow each other are often neighbours, whose loads would wait for the stores.
  constexpr std::size_t stride = 16;
  for (std::size_t start = 0; start < stride; ++start) {
    for (std::size_t i = start; i < points.size; i += stride) {
      const WindowWeights along = weights_at(window, points.x[i]),
                          across = weights_at(window, points.y[i]);
      std::array<double, MeshWindow::width> amounts;
      for (std::size_t pack = 0; pack < across.packs; ++pack)
        store(&amounts[pack * lanes], across.weights[pack] * points.first[i]);
      double* nodes = plane + across.first * pitch + along.first;
      VORTLET_UNROLL
      for (std::size_t row = 0; row < MeshWindow::width; ++row, nodes += pitch) {
        VORTLET_UNROLL
        for (std::size_t pack = 0; pack < along.packs; ++pack)
          store(nodes + pack * lanes,
                load(nodes + pack * lanes) + amounts[row] * along.weights[pack]);
      }
    }
  }
}

/// Writes u and v to the points' values.
inline void interpolate_from(Simd /*simd*/, Mesh& mesh, const MeshWindow& window,
                             MeshPoints& points) {
  using V = Pack<double>;
  constexpr std::size_t lanes = WindowWeights::lanes;
  const double* const planes = mesh.at(0, 0);
  const std::size_t pitch = mesh.pitch, plane = mesh.plane_size;
  for (std::size_t i = 0; i < points.size; ++i) {
    const WindowWeights along = weights_at(window, points.x[i]),
                        across = weights_at(window, points.y[i]);
    V u{}, v{};
    VORTLET_UNROLL
    for (std::size_t pack = 0; pack < along.packs; ++pack) {
      const double* nodes = planes + across.first * pitch + along.first + pack * lanes;
      V column_u{}, column_v{};
      VORTLET_UNROLL
      for (std::size_t row = 0; row < MeshWindow::width; ++row, nodes += pitch) {
        const double weight = lane(across.weights[row / lanes], row % lanes);
        column_u += weight * load(nodes);
        column_v += weight * load(nodes + plane);
      }
      u += column_u * along.weights[pack];
      v += column_v * along.weights[pack];
    }
    std::array<double, 2> velocity;
    fold_each(
        std::array<V, 2>{u, v}, [&](V a, V b) { return a + b; }, velocity.data());
    points.first[i] = velocity[0];
    points.second[i] = velocity[1];
  }
}
